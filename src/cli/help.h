/* --help, and what to say of a command that does not exist. */
#pragma once

#include "cli/command.h"

/* Lists the commands whose first word is @group, or all with NULL. False if there is none. */
bool help_list(const char *group);
void help_command(const struct command *command);

/* STATUS_USAGE, with the nearest command as a hint. */
enum status help_unknown(char *const *words, size_t count, struct error *err);
