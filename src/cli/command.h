/* The command table, which the parser, the help and the completions all work from. */
#pragma once

#include "cli/options.h"
#include "forms/windows.h"

#include <jansson.h>

/* One run of a command. */
struct cli {
	struct arguments args;
	struct error error;
	json_t *report; /* fields for --json; main prints them, unless this is NULL by then */
	bool json;
	char key[WINDOWS_KEY_SIZE]; /* that the source had in a registry file, or "" */
};

struct command {
	const char *name; /* one word or two */
	const char *operands; /* as the help shows them: "[X]" is optional, "X..." repeats */
	uint64_t options;
	const char *summary;
	const char *example;
	enum status (*run)(struct cli *cli);
};

/* Ends with NULL. */
extern const struct command *const commands[];

extern const struct command command_list, command_chips, command_read, command_write,
	command_verify, command_probe, command_dump_ddc1, command_lock_fuse, command_stv0502_get,
	command_stv0502_set, command_stv0502_reset, command_info, command_diff, command_convert,
	command_edit, command_program, command_ledger_list, command_ledger_export,
	command_tda9102_calc, command_tda9102_design, command_tda9102_check;

/* Whether @command has two words, and the first is @group. */
bool command_is_in(const struct command *command, const char *group);

/* The command that @words start with, or NULL. *@used is how many of them name it. */
const struct command *command_find(char *const *words, size_t count, size_t *used);

/* STATUS_USAGE unless @count operands suit the command. */
enum status command_check_operands(const struct command *command, const struct arguments *args,
				   struct error *err);
