#include "commands/line/operator.h"

#include "cli/report.h"
#include "cli/terminal.h"
#include "station/hook.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#define SCANNER_PAUSE_MS 100
#define GREEN "\033[1;30;42m"
#define RED "\033[1;37;41m"
#define PLAIN "\033[0m"
#define HOOK_S 10

static const char *operator_hook;
static const struct station *attached;

static bool is_unheard(void)
{
	struct pollfd output = { .fd = STDOUT_FILENO };

	return terminal_flush() ||
	       (poll(&output, 1, 0) > 0 && output.revents & (POLLERR | POLLHUP));
}

/* Unbuffered, so that a signal is noticed and no line is taken that no unit needs. */
static bool read_char(char *c)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };

	while (!terminal_interrupted() && !(attached->loop && is_unheard()))
		if (poll(&input, 1, 100) > 0)
			return read(STDIN_FILENO, c, 1) == 1;
	return false;
}

/* What was typed before the prompt, even half a line, belongs to no unit that is here now. */
static void discard_typed(const char *target)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	struct termios usual, raw;
	bool any = false;
	char c;

	if (tcgetattr(STDIN_FILENO, &usual))
		return;
	raw = usual;
	raw.c_lflag &= ~(tcflag_t)ICANON;
	raw.c_cc[VMIN] = 1;
	raw.c_cc[VTIME] = 0;
	tcsetattr(STDIN_FILENO, TCSANOW, &raw);
	/* A scanner may be in the midst of a label. */
	while (poll(&input, 1, any ? SCANNER_PAUSE_MS : 0) > 0 && read(STDIN_FILENO, &c, 1) == 1)
		any |= c > ' ';
	tcsetattr(STDIN_FILENO, TCSANOW, &usual);
	if (any)
		tell("%s: discarded what was typed or scanned before this prompt", target);
}

static bool scan(void *context, const char *target, char line[STATION_SCAN_SIZE])
{
	size_t length = 0;
	char c;

	(void)context;
	if (terminal_can_ask()) {
		discard_typed(target);
		tell("%s: scan the serial", target);
	}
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

static json_t *chip_report(const struct slot *slot)
{
	static const struct slot none;

	slot = slot ? slot : &none;
	return json_pack("{s:o, s:i, s:b, s:b, s:o, s:o}", "attempt",
			 slot->attempt.id ? json_integer(slot->attempt.id) : json_null(),
			 "write_cycles", (int)slot->job.writes, "wrote_7f", slot->job.touched_fuse,
			 "maybe_unsaved", slot->job.maybe_unsaved, "backup",
			 report_text(slot->backup.path), "restore_command",
			 report_text(slot->backup.restore));
}

static json_t *unit_report(const struct outcome *o)
{
	static const struct attempt none;
	const struct unit *unit = o->unit;
	const struct attempt *a = unit ? &unit->slots->attempt : &none;
	json_t *inputs = json_array(),
	       *object = json_pack(
		       "{s:s, s:o, s:s, s:o, s:o, s:b, s:b, s:I, s:i, s:i}", "command",
		       attached->job == unit_program ? "program" : "audit", "target",
		       report_text(o->target), "result", o->status ? "fail" : "pass", "serial",
		       a->serial.numbered ? json_integer(a->serial.number) : json_null(),
		       "serial_text", report_text(a->serial.text), "known",
		       unit && unit->allotment.known, "reissue", a->reissue, "duration_ms",
		       (json_int_t)a->duration_ms, "passed", (int)o->passed, "failed",
		       (int)o->failed);

	json_object_update_new(object, chip_report(unit ? unit->slots : NULL));
	for (size_t n = 0; unit && n < unit->order->count; n++) {
		json_t *chip = chip_report(&unit->slots[n]);

		report_set(chip, "target", report_text(unit->slots[n].target));
		report_count(chip, "exit_code", unit->slots[n].status);
		json_array_append_new(inputs, chip);
	}
	report_set(object, "inputs", inputs);
	report_set(object, "label", report_text(unit ? unit->scan : NULL));
	report_set(object, "station", report_text(attached->order.station));
	return object;
}

static void print_json(const struct outcome *o)
{
	json_t *object = unit_report(o);

	report_print(object, o->status, o->error);
	json_decref(object);
}

/* Takes over @object. */
static enum status run_hook(const char *event, json_t *object, struct error *err)
{
	char *text = json_dumps(object, JSON_ENSURE_ASCII), *line = NULL;
	const enum status status =
		!text || asprintf(&line, "%s\n", text) < 0 ?
			error_no_memory(err) :
			hook_run(operator_hook, event, line,
				 (uint32_t)min_size(HOOK_S, attached->timeout_ns / SECOND), err);

	json_decref(object);
	free(text);
	free(line);
	return status;
}

static enum status before(const struct unit *unit, struct error *err)
{
	json_t *inputs = json_array();

	for (size_t n = 0; n < unit->order->count; n++)
		json_array_append_new(
			inputs, json_pack("{s:o}", "target", report_text(unit->slots[n].target)));
	if (!run_hook("before",
		      json_pack("{s:s, s:o, s:o, s:o, s:s, s:o}", "command", "program", "station",
				report_text(unit->order->station), "target",
				report_text(unit->slots->target), "label", report_text(unit->scan),
				"product", unit->order->inputs->product, "inputs", inputs),
		      err))
		return STATUS_OK;
	return error_reword(err, err->status, "%s; nothing changed", err->cause);
}

static void after(const struct outcome *o)
{
	json_t *object = unit_report(o);
	struct error err;

	report_finish(object, o->status, o->error);
	if (run_hook("after", object, &err))
		tell("warning: %s: %s; the verdict stands", o->target, err.cause);
}

static void print_line(const struct cli *cli, const struct outcome *o)
{
	const struct attempt *a = o->unit ? &o->unit->slots->attempt : NULL;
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
		    a && a->result == RESULT_KNOWN ? " (known)" :
		    a && a->reissue		   ? " (reissue)" :
						     "");
}

static void report(void *context, const struct outcome *o)
{
	const struct cli *cli = context;

	flockfile(stdout);
	if (cli->json)
		print_json(o);
	else
		print_line(cli, o);
	terminal_flush();
	funlockfile(stdout);
	if (o->status && o->error->hint[0])
		tell("hint: %s", o->error->hint);
	for (size_t n = 0; o->unit && n < o->unit->order->count; n++) {
		const struct slot *slot = &o->unit->slots[n];

		if (slot->job.touched_fuse && slot->job.fuse == FUSE_KEEP)
			tell("warning: %s: a garbled write reached byte 7Fh; a fuse is now set",
			     slot->target);
		if (slot->job.maybe_unsaved)
			tell("note: %s: the write showed no write cycle, so the bytes may not be "
			     "saved "
			     "yet. %s. Switch the monitor off at the mains, and check it with "
			     "'ddctool audit'",
			     slot->target,
			     slot->switched ?
				     "The chip kept its power with vcc off, so nothing was proven" :
				     "Without vcc, nothing was proven");
	}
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

static void notice(const char *text)
{
	tell("%s", text);
}

void operator_attach(struct station *station, struct cli *cli, const char *hook)
{
	attached = station;
	operator_hook = hook;
	station->before = operator_hook ? before : NULL;
	station->after = operator_hook ? after : NULL;
	station->is_unheard = is_unheard;
	station->scan = scan;
	station->report = report;
	station->event = event;
	station->context = cli;
	station->order.backed_up = backed_up;
	station->order.ledger.notice = notice;
}
