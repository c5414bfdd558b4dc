#include "cli/command.h"

#include "base/text.h"

#include <string.h>

const struct command *const commands[] = {
	&command_list,		&command_chips,
	&command_probe,		&command_read,
	&command_write,		&command_verify,
	&command_dump_ddc1,	&command_lock_fuse,
	&command_stv0502_get,	&command_stv0502_set,
	&command_stv0502_reset, &command_info,
	&command_diff,		&command_convert,
	&command_edit,		&command_program,
	&command_ledger_list,	&command_ledger_export,
	&command_tda9102_calc,	&command_tda9102_design,
	&command_tda9102_check, NULL,
};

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

enum status command_check_operands(const struct command *command, const struct arguments *args,
				   struct error *err)
{
	size_t n = 0;

	for (const char *word = command->operands; *word; n++) {
		const size_t length = strcspn(word, " ");

		if (n >= args->count && *word != '[')
			return error_set(err, STATUS_USAGE, "%s: %.*s is missing", command->name,
					 (int)strcspn(word, " ."), word);
		word += length + (word[length] == ' ');
	}
	if (args->count > n && !strstr(command->operands, "..."))
		return error_set(err, STATUS_USAGE, "%s: unexpected operand '%s'", command->name,
				 args->operands[n]);
	return STATUS_OK;
}
