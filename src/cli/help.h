/* What the tables tell users: --help, the manual, completions, and the nearest command. */
#pragma once

#include "cli/command.h"

/* Lists the commands whose first word is @group, or all with NULL. False if there is none. */
bool help_list(const char *group);
void help_command(const struct command *command);

/* STATUS_USAGE, with the nearest command as a hint. */
enum status help_unknown(char *const *words, size_t count, struct error *err);

/* The word on which the build calls ddctool. It is no command for users. */
#define HELP_MANUAL_COMMAND "__manual"

/*
 * Prints the man page @path with the line after ".SH OPTIONS" or ".SH COMMANDS" made from the
 * tables.
 */
enum status help_manual(const char *path, struct error *err);

/* The word on which the scripts in completions/ call ddctool. It is no command for users. */
#define COMPLETE_COMMAND "__complete"

/*
 * Prints a line for each word that the last of @words may become. A line ":files" says that a
 * file's name would do too.
 */
void complete_words(char *const *words, size_t count);
