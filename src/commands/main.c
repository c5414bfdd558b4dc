#include "base/log_file.h"
#include "cli/report.h"
#include "cli/terminal.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

/*
 * If standard error were closed, a bus could get its descriptor, and messages would go to the chip.
 */
static bool fill_standard_streams(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDONLY) != fd)
			return false;
	return true;
}

static void close_log(enum status status)
{
	char code[16];

	snprintf(code, sizeof(code), "%d", (int)status);
	log_file_add_line("exit code: ", code);

	const int ret = log_file_close();

	if (ret)
		tell("warning: the log is incomplete: %s", strerror(-ret));
}

int main(int argc, char **argv)
{
	static struct cli cli;

	if (!fill_standard_streams())
		return STATUS_FAILED;
	/* A closed pipe or a full quota must not end the process in mid-write. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	/* By default the kernel may add 50 us to each sleep, and so to each page. */
	prctl(PR_SET_TIMERSLACK, 1UL);
	/* Whole lines, so that the messages of stations that share a log do not mix. */
	setvbuf(stderr, NULL, _IOLBF, 0);
	cli.report = json_object();

	const size_t count = argc ? (size_t)argc - 1 : 0;

	log_file_note_run(DDCTOOL_VERSION, argv + 1, count);

	enum status status = command_dispatch(&cli, argv + 1, count);

	if (status)
		terminal_error(&cli.error);
	if (cli.json && cli.report)
		report_print(cli.report, status, &cli.error);
	json_decref(cli.report);
	if (terminal_flush() && status < STATUS_PROTECTED) {
		status = error_set(&cli.error, STATUS_FAILED, "cannot write to standard output: %s",
				   strerror(terminal_flush()));
		terminal_error(&cli.error);
	}
	close_log(status);
	return (int)status;
}
