#include "cli/command.h"

#include "base/text.h"

#include <string.h>

bool command_wants_json, command_wants_help;

static const struct option common[] = {
	OPTION_FLAG("json", 0, &command_wants_json,
		    "report as JSON on standard output, failures too"),
	OPTION("help", 'h', NULL, "show this help", option_flag, &command_wants_help,
	       .not_in_jobs = true),
	{ 0 },
};

const struct option *command_options(const struct command *command)
{
	static struct option table[3];
	const struct option *own = command->options;

	if (!own)
		return common;

	/* After a section, the common options would seem to belong to it. */
	const bool has_sections = options_heading(own, options_at(own, 0));

	table[0].group = has_sections ? common : own;
	table[1].group = has_sections ? own : common;
	return table;
}

bool command_is_in(const struct command *command, const char *group)
{
	return text_starts_with(command->name, group) && command->name[strlen(group)] == ' ';
}

const struct command *command_find(char *const *words, size_t count, size_t *used)
{
	for (const struct command *const *c = commands; count && *c; c++) {
		const char *name = (*c)->name;
		const size_t first = strcspn(name, " ");

		if (strlen(words[0]) != first || strncmp(words[0], name, first) != 0)
			continue;
		*used = name[first] ? 2 : 1;
		if (*used == 1 || (count > 1 && !strcmp(words[1], name + first + 1)))
			return *c;
	}
	return NULL;
}

enum status command_check_operands(const struct command *command, struct cli *cli)
{
	struct error *err = &cli->error;
	size_t n = 0;

	if (command->has_operands && command->has_operands())
		return STATUS_OK;
	for (const char *word = command->operands; *word; n++) {
		const size_t length = strcspn(word, " ");

		if (n >= cli->count && *word != '[')
			return error_set(err, STATUS_USAGE, "%s: %.*s is missing", command->name,
					 (int)strcspn(word, " ."), word);
		word += length + (word[length] == ' ');
	}
	if (cli->count > n && !strstr(command->operands, "..."))
		return error_set(err, STATUS_USAGE, "%s: unexpected operand '%s'", command->name,
				 cli->operands[n]);
	return commands_check_order(command, cli);
}
