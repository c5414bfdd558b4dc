#include "commands/shared/operator.h"

#include "cli/report.h"
#include "cli/terminal.h"

#include <poll.h>
#include <string.h>
#include <unistd.h>

#define GREEN "\033[1;30;42m"
#define RED "\033[1;37;41m"
#define PLAIN "\033[0m"

/* Unbuffered, so that a signal is noticed and no line is taken that no unit needs. */
static bool read_char(char *c)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };

	while (!terminal_interrupted())
		if (poll(&input, 1, 100) > 0)
			return read(STDIN_FILENO, c, 1) == 1;
	return false;
}

static bool scan(void *context, const char *target, char line[STATION_SCAN_SIZE])
{
	size_t length = 0;
	char c;

	(void)context;
	if (terminal_can_ask())
		tell("%s: scan the serial", target);
	while (read_char(&c) && !(length && (c == '\r' || c == '\n'))) {
		/* A NUL must spoil the serial, and not shorten it. */
		if (!c)
			c = '\x7f';
		if (length < STATION_SCAN_SIZE - 1 && (length || !strchr(" \t\r\n", c)))
			line[length++] = c;
		/* A list of serials that was saved on Windows starts with a byte-order mark. */
		if (length == 3 && !memcmp(line, "\xef\xbb\xbf", 3))
			length = 0;
	}
	while (length && (line[length - 1] == ' ' || line[length - 1] == '\t'))
		length--;
	line[length] = '\0';
	return length && !terminal_interrupted();
}

static void print_json(const struct outcome *o)
{
	static const struct attempt none;
	const struct unit *unit = o->unit;
	const struct attempt *a = unit ? &unit->attempt : &none;
	json_t *object = json_pack(
		"{s:s, s:o, s:s, s:o, s:o, s:b, s:o, s:I, s:i, s:b, s:o, s:o, s:i, s:i}", "command",
		"program", "target", report_text(o->target), "result", o->status ? "fail" : "pass",
		"serial", a->serial.numbered ? json_integer(a->serial.number) : json_null(),
		"serial_text", report_text(a->serial.text), "known", unit && unit->known, "attempt",
		a->id ? json_integer(a->id) : json_null(), "duration_ms",
		(json_int_t)a->duration_ms, "write_cycles", unit ? (int)unit->job.writes : 0,
		"wrote_7f", unit && unit->job.touched_fuse, "backup",
		report_text(unit ? unit->backup.path : NULL), "restore_command",
		report_text(unit ? unit->backup.restore : NULL), "passed", (int)o->passed, "failed",
		(int)o->failed);

	report_print(object, o->status, o->error);
	json_decref(object);
}

static void print_line(const struct cli *cli, const struct outcome *o)
{
	const struct attempt *a = o->unit ? &o->unit->attempt : NULL;
	const bool colour = isatty(STDOUT_FILENO);
	char buffer[12], serials[64] = "";
	const char *number = a ? serial_number_text(&a->serial, buffer) : NULL;

	if (number || (a && a->serial.text[0]))
		snprintf(serials, sizeof(serials), " serial=%s text=%s", number ? number : "",
			 a->serial.text);
	printf("%s%s%s ",
	       !colour	 ? "" :
	       o->status ? RED :
			   GREEN,
	       o->status ? "FAIL" : "PASS", colour ? PLAIN : "");
	if (o->status)
		say(cli, "%s%s exit=%u: %s", o->target, serials, o->status, o->error->cause);
	else
		say(cli, "%s%s%s", o->target, serials,
		    a && a->result == RESULT_KNOWN ? " (known)" : "");
}

static void report(void *context, const struct outcome *o)
{
	const struct cli *cli = context;

	flockfile(stdout);
	if (cli->json)
		print_json(o);
	else
		print_line(cli, o);
	fflush(stdout);
	funlockfile(stdout);
	if (o->status && o->error->hint[0])
		tell("hint: %s", o->error->hint);
	if (o->unit && o->unit->job.touched_fuse && o->unit->job.fuse == FUSE_KEEP)
		tell("warning: %s: a garbled write reached byte 7Fh; a fuse is now set", o->target);
	if (o->loops)
		tell("==== %u passed, %u failed, yield %.1f %% ====", o->passed, o->failed,
		     100.0 * o->passed / (o->passed + o->failed));
}

static void event(void *context, const char *target, enum station_event what)
{
	(void)context;
	tell("%s: %s", target,
	     what == STATION_AWAITS_UNIT ? "waiting for a unit" : "remove the unit");
}

static void backed_up(const struct backup *backup)
{
	tell("to undo: %s", backup->restore);
}

void operator_attach(struct station *station, struct cli *cli)
{
	station->scan = scan;
	station->report = report;
	station->event = event;
	station->context = cli;
	station->order.backed_up = backed_up;
}
