#include "cli/help.h"
#include "cli/report.h"
#include "cli/terminal.h"

#include <string.h>

static bool is_help(const char *word)
{
	return !strcmp(word, "help") || !strcmp(word, "--help") || !strcmp(word, "-h");
}

static enum status run(struct cli *cli, const struct command *command, char **words, size_t count)
{
	struct error *err = &cli->error;

	cli->operands = words;
	cli->count = count;
	report_set(cli->report, "command", json_string(command->name));
	if (options_parse(command_options(command), words, &cli->count, &command_wants_help,
			  &cli->given, err) ||
	    (!command_wants_help && command_check_operands(command, cli)))
		return err->hint[0] ? err->status :
				      error_hint(err, "see 'ddctool %s --help'", command->name);
	cli->json = command_wants_json && !command_wants_help;
	if (!command_wants_help)
		return command->run(cli);
	help_command(command);
	return STATUS_OK;
}

/* Whether some command takes the word after @word for its value. */
static bool needs_value(const char *word)
{
	const struct option *option = NULL;

	for (const struct command *const *c = commands; *c && !option; c++)
		option = options_find((*c)->options, word);
	return option && option->value && !options_value_in(word);
}

/* Moves the words that name the command in front of the options that stand before them. */
static void bring_command_forward(char **words, size_t count)
{
	size_t placed = 0;

	for (size_t i = 0; i < count && placed < 2 && strcmp(words[i], "--") != 0; i++) {
		char *word = words[i];

		if (word[0] != '-') {
			memmove(words + placed + 1, words + placed, (i - placed) * sizeof(*words));
			words[placed++] = word;
			if (command_find(words, placed, &(size_t){ 0 }))
				return;
		} else if (needs_value(word)) {
			i++;
		}
	}
}

static enum status show_help(struct cli *cli, char **words, size_t count)
{
	const struct command *command = command_find(words, count, &(size_t){ 0 });

	cli->json = false;
	if (command)
		help_command(command);
	else if (!help_list(count ? words[0] : NULL))
		return help_unknown(words, count, &cli->error);
	return STATUS_OK;
}

enum status command_dispatch(struct cli *cli, char **words, size_t count)
{
	size_t used;

	if (count && !strcmp(words[0], COMPLETE_COMMAND)) {
		complete_words(words + 1, count - 1);
		return STATUS_OK;
	}
	if (count == 2 && !strcmp(words[0], HELP_MANUAL_COMMAND))
		return help_manual(words[1], &cli->error);
	/* Known before parsing, so that a usage error is reported as JSON too. */
	for (size_t i = 0; i < count && strcmp(words[i], "--") != 0; i++)
		cli->json |= !strcmp(words[i], "--json");
	if (!count) {
		error_set(&cli->error, STATUS_USAGE, "a command is missing");
		return error_hint(&cli->error, "try 'ddctool read sim:demo', or 'ddctool --help'");
	}
	if (is_help(words[0]))
		return show_help(cli, words + 1, count - 1);
	if (!strcmp(words[0], "--version") || !strcmp(words[0], "-V")) {
		report_set(cli->report, "version", json_string(DDCTOOL_VERSION));
		say(cli, "ddctool " DDCTOOL_VERSION);
		return STATUS_OK;
	}
	bring_command_forward(words, count);

	const struct command *command = command_find(words, count, &used);

	if (command)
		return run(cli, command, words + used, count - used);
	if (count > 1 && is_help(words[1]))
		return show_help(cli, words, 1);
	return help_unknown(words, count, &cli->error);
}
