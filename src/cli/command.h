/*
 * What a command declares. The parser, the help, the manual and the completions all work from it.
 */
#pragma once

#include "cli/options.h"

#include <jansson.h>

/* One run of a command. */
struct cli {
	char **operands;
	size_t count;
	struct options_given given;
	struct error error;
	json_t *report; /* fields for --json; printed at the end, unless this is NULL by then */
	bool json;
};

/* What has been typed of the word. Its first @kept characters, as in "--chip=", stay. */
struct typed {
	const char *text;
	size_t kept;
};

/* Prints the word if what has been typed can become it. */
void offer(const struct typed *typed, const char *format, ...) PRINTF(2, 3);

struct command {
	const char *name; /* one word or two */
	const char *operands; /* as the help shows them: "[X]" is optional, "X..." repeats */
	const struct option *options; /* may be NULL */
	const char *summary;
	const char *example;
	enum status (*run)(struct cli *cli);
	/* Whether an option stands for the operands, which are then not checked. May be NULL. */
	bool (*has_operands)(void);
	/* Completes an operand whose name starts @kind. May be NULL. */
	void (*offer)(struct typed *typed, const char *kind);
};

/* All commands, defined in commands/table.c. The list ends with NULL. */
extern const struct command *const commands[];
extern const struct command_job {
	const struct command *first; /* the commands up to the next job's first belong to it */
	const char *title;
} command_jobs[];
extern const char commands_epilogue[];

/* A section of a man page that the build fills in from a table. The list ends with { 0 }. */
extern const struct manual_list {
	const char *heading; /* its whole line */
	/* Calls @put for each entry. With a NULL @text, @term is a subheading. */
	void (*each)(void (*put)(const char *term, const char *text));
} manual_lists[];

void commands_offer(struct typed *typed, const char *kind);

/*
 * STATUS_USAGE if a file stands where @command takes a target, and a target where it takes a file.
 */
enum status commands_check_order(const struct command *command, struct cli *cli);

/* Set by --json and --help, which every command has. */
extern bool command_wants_json, command_wants_help;

/* @command's own options and the common ones. The table is valid until the next call. */
const struct option *command_options(const struct command *command);

/* Whether @command has two words, and the first is @group. */
bool command_is_in(const struct command *command, const char *group);

/* The command that @words start with, or NULL. *@used is how many of them name it. */
const struct command *command_find(char *const *words, size_t count, size_t *used);

/* STATUS_USAGE unless the operands suit the command. */
enum status command_check_operands(const struct command *command, struct cli *cli);

/* Runs the command that @words name, or shows what they ask for. */
enum status command_dispatch(struct cli *cli, char **words, size_t count);
