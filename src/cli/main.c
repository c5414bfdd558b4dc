#include "cli/complete.h"
#include "cli/help.h"
#include "cli/report.h"
#include "cli/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static bool is_help(const char *word)
{
	return !strcmp(word, "help") || options_find(word, OPT(HELP)) == OPT_HELP;
}

static enum status run(struct cli *cli, const struct command *command, char **words, size_t count)
{
	struct error *err = &cli->error;
	const bool parsed =
		!options_parse(words, count, command->options | OPTS_ALWAYS, &cli->args, err);

	if (parsed && cli->args.option[OPT_HELP]) {
		cli->json = false;
		help_command(command);
		return STATUS_OK;
	}
	if (!parsed || command_check_operands(command, &cli->args, err))
		return error_hint(err, "see 'ddctool %s --help'", command->name);
	cli->json = cli->args.option[OPT_JSON];
	report_set(cli->report, "command", json_string(command->name));
	return command->run(cli);
}

/* Moves the words that name the command in front of the options that stand before them. */
static void bring_command_forward(char **words, size_t count)
{
	size_t placed = 0;

	for (size_t i = 0; i < count && placed < 2 && strcmp(words[i], "--") != 0; i++) {
		char *word = words[i];
		const enum option_id id = options_find(word, ~0ULL);

		if (word[0] != '-') {
			memmove(words + placed + 1, words + placed, (i - placed) * sizeof(*words));
			words[placed++] = word;
			if (command_find(words, placed, &(size_t){ 0 }))
				return;
		} else if (id != OPT_COUNT && option_table[id].value && !options_value_in(word)) {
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

static enum status dispatch(struct cli *cli, char **words, size_t count)
{
	size_t used;

	if (count && !strcmp(words[0], COMPLETE_COMMAND)) {
		complete_words(words + 1, count - 1);
		return STATUS_OK;
	}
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

/* If standard error were closed, a bus could be opened in its place, and messages go to the chip.
 */
static bool fill_standard_streams(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDONLY) != fd)
			return false;
	return true;
}

int main(int argc, char **argv)
{
	static struct cli cli;

	if (!fill_standard_streams())
		return STATUS_FAILED;
	/* A closed pipe or a full quota must not end the process in mid-write. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	/* Whole lines, so that the messages of stations that share a log do not mix. */
	setvbuf(stderr, NULL, _IOLBF, 0);
	cli.report = json_object();

	enum status status = dispatch(&cli, argv + 1, argc ? (size_t)argc - 1 : 0);

	if (status)
		terminal_error(&cli.error);
	if (cli.json && cli.report)
		report_print(cli.report, status, &cli.error);
	json_decref(cli.report);
	if ((fflush(stdout) || ferror(stdout)) && status < STATUS_PROTECTED) {
		status = error_set(&cli.error, STATUS_FAILED, "cannot write to standard output: %s",
				   strerror(errno));
		terminal_error(&cli.error);
	}
	return (int)status;
}
