#include "cli/terminal.h"

#include "base/log_file.h"
#include "base/text.h"
#include "transport/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PROGRESS_EVERY_NS (200 * MS)

static bool yes;
const struct option terminal_options[] = {
	OPTION_FLAG("yes", 'y', &yes, "do not ask; needed where there is no terminal"),
	{ 0 },
};

static atomic_bool interrupted;
static bool progress_shown, input_is_used_up;

static void clear_progress(void)
{
	if (!progress_shown)
		return;
	fputs("\r\033[K", stderr);
	fflush(stderr);
	progress_shown = false;
}

static PRINTF(2, 0) void put_line(FILE *out, const char *format, va_list args)
{
	char *line;

	clear_progress();
	if (vasprintf(&line, format, args) < 0)
		return;
	flockfile(out);
	text_put_safe(out, line);
	fputc('\n', out);
	funlockfile(out);
	if (out == stderr)
		log_file_add_line("said: ", line);
	free(line);
}

int terminal_flush(void)
{
	static atomic_int first;

	if (fflush(stdout) && !first)
		first = errno;
	if (first)
		return first;
	return ferror(stdout) ? EIO : 0;
}

void say(const struct cli *cli, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (!cli->json)
		put_line(stdout, format, args);
	va_end(args);
}

void tell(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	terminal_flush();
	put_line(stderr, format, args);
	va_end(args);
}

void terminal_hint(const struct error *err)
{
	const char *label = "hint:", *line = err->hint;

	/* A command is alone on its line, since an interactive zsh takes no comment after it. */
	if (*line && err->command_length) {
		tell("%s %.*s", label, (int)err->command_length, line);
		label = "     ";
		line += err->command_length + 1;
	}
	for (; *line; label = "     ") {
		const size_t length = strcspn(line, "\n");

		tell("%s %.*s", label, (int)length, line);
		line += length + (line[length] == '\n');
	}
}

void terminal_error(const struct error *err)
{
	tell("ddctool: %s", err->cause);
	terminal_hint(err);
}

void terminal_input_is_used_up(void)
{
	input_is_used_up = true;
}

bool terminal_can_ask(void)
{
	const bool has_person = input_is_used_up && isatty(STDERR_FILENO);
	const int terminal = has_person ? open("/dev/tty", O_RDONLY | O_CLOEXEC) : -1;

	if (terminal >= 0) {
		dup2(terminal, STDIN_FILENO);
		close(terminal);
		clearerr(stdin);
	}
	input_is_used_up = false;
	return isatty(STDIN_FILENO);
}

void terminal_ask(const char *question, char *answer, size_t size)
{
	clear_progress();
	fprintf(stderr, "%s ", question);
	fflush(stderr);
	if (interrupted || !fgets(answer, (int)size, stdin)) {
		fputc('\n', stderr);
		answer[0] = '\0';
	}
	answer[strcspn(answer, "\r\n")] = '\0';
}

void terminal_ask_within(const char *question, uint32_t seconds, char *answer, size_t size)
{
	/*
	 * The timeout must run out: neither Ctrl-Z nor a read in the background may stop the
	 * process.
	 */
	signal(SIGTSTP, SIG_IGN);
	signal(SIGTTIN, SIG_IGN);
	alarm(seconds);
	terminal_ask(question, answer, size);
	alarm(0);
}

bool terminal_agrees(const char *answer)
{
	return !strcasecmp(answer, "y") || !strcasecmp(answer, "yes");
}

enum status terminal_confirm(struct cli *cli, const char *question)
{
	char answer[64];

	if (yes)
		return STATUS_OK;
	if (!terminal_can_ask()) {
		error_set_unchanged(&cli->error, STATUS_REFUSED, "not confirmed");
		return error_hint(&cli->error, "there is no terminal to ask on: pass --yes");
	}
	terminal_ask(question, answer, sizeof(answer));
	if (terminal_agrees(answer))
		return STATUS_OK;
	return error_set_unchanged(&cli->error, STATUS_REFUSED, "not confirmed");
}

static PRINTF(2, 3) void show_progress(bool done, const char *format, ...)
{
	static uint64_t due;
	const uint64_t now = clock_now(clock_host());
	va_list args;

	if (due && now >= due && isatty(STDERR_FILENO)) {
		va_start(args, format);
		vfprintf(stderr, format, args);
		va_end(args);
		fflush(stderr);
		progress_shown = true;
	}
	if (now >= due)
		due = now + PROGRESS_EVERY_NS;
	if (done)
		clear_progress();
}

void terminal_progress(const char *step, size_t done, size_t total)
{
	show_progress(
		done >= total, "\r%s: %zu of %zu bytes%s\033[K", step, done, total,
		interrupted ?
			"; finishing the write first, so that the chip is not left half written" :
			"");
}

void terminal_bar(const char *step, double share)
{
	show_progress(share >= 1, "\r%s [%-30.*s] %3.0f %%\033[K", step, (int)(30 * share),
		      "##############################", 100 * share);
}

static void note_signal(int number)
{
	(void)number;
	interrupted = true;
}

static void handle_signals(void (*handler)(int))
{
	static const int numbers[] = {
		SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2
	};
	/* Without SA_RESTART, so that a question is given up. */
	const struct sigaction action = { .sa_handler = handler };

	for (size_t i = 0; i < COUNT_OF(numbers); i++) {
		struct sigaction before;

		/* nohup has asked for SIGHUP to be ignored. */
		if (!sigaction(numbers[i], &action, &before) && numbers[i] == SIGHUP &&
		    before.sa_handler == SIG_IGN)
			sigaction(SIGHUP, &before, NULL);
	}
}

void terminal_catch_signals(void)
{
	handle_signals(note_signal);
}

void terminal_release_signals(void)
{
	handle_signals(SIG_DFL);
}

bool terminal_interrupted(void)
{
	return interrupted;
}

bool terminal_yes(void)
{
	return yes;
}
