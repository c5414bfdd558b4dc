#include "commands/station/operator.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/station/board.h"
#include "commands/station/scanner.h"
#include "commands/station/tty.h"
#include "commands/station/unit_report.h"
#include "station/station.h"

#include <poll.h>
#include <string.h>
#include <unistd.h>

#define GREEN "\033[1;30;42m"
#define RED "\033[1;37;41m"
#define PLAIN "\033[0m"

static const struct station *attached;
static bool has_board;

static bool is_unheard(void)
{
	struct pollfd output = { .fd = STDOUT_FILENO };

	return terminal_flush() ||
	       (poll(&output, 1, 0) > 0 && output.revents & (POLLERR | POLLHUP));
}

static void print_json(const struct outcome *o)
{
	json_t *object = unit_report(attached, o);

	report_print(object, o->status, o->error);
	json_decref(object);
}

static void print_line(const struct cli *cli, const struct outcome *o)
{
	static const struct attempt none;
	const struct attempt *a = o->unit ? &o->unit->slots->attempt : &none;
	const char *verdict = o->status ? "FAIL" : "PASS", *target = slots_name(o->slots);
	char buffer[12], serials[64] = "";
	const char *number = serial_number_text(&a->serial, buffer);

	if (number || a->serial.text[0])
		snprintf(serials, sizeof(serials), " serial=%s text=%s", text_or(number, ""),
			 a->serial.text);
	if (isatty(STDOUT_FILENO))
		printf("%s%s" PLAIN " ", o->status ? RED : GREEN, verdict);
	else
		printf("%s ", verdict);
	if (o->status)
		say(cli, "%s%s exit=%u: %s", target, serials, o->status, o->error->cause);
	else
		say(cli, "%s%s%s", target, serials, unit_report_remark(o->unit));
}

static void print_verdict(const struct cli *cli, const struct outcome *o)
{
	flockfile(stdout);
	if (cli->json)
		print_json(o);
	else
		print_line(cli, o);
	terminal_flush();
	funlockfile(stdout);
	if (o->status)
		terminal_hint(o->error);
}

static void report(void *context, const struct outcome *o)
{
	if (has_board)
		board_report(o);
	else
		print_verdict(context, o);
	for (size_t n = 0; o->unit && n < o->unit->order->count; n++) {
		const struct slot *slot = &o->unit->slots[n];

		if (slot->job.touched_fuse && slot->job.fuse == FUSE_KEEP)
			tell("warning: %s: a garbled write reached byte 7Fh; a fuse is now set",
			     slot->target);
		if (!o->status && slot->earlier_check == REFUSAL_WRITABLE)
			tell("note: %s: " WAS_WRITABLE_MESSAGE, slot->target);
		if (slot->job.maybe_unsaved)
			tell("note: %s: %s write showed no write cycle, so the bytes may not be "
			     "saved yet. %s. Switch the monitor off at the mains, and check it "
			     "with 'ddctool audit'",
			     slot->target, slot->job.writes ? "the" : "an earlier",
			     slot->switched ?
				     "The chip kept its power with vcc off, so nothing was proven" :
				     "Without vcc, nothing was proven");
	}
	if (o->loops && !has_board)
		tell("==== %u passed, %u failed, yield %.1f %% ====", o->passed, o->failed,
		     100.0 * o->passed / (o->passed + o->failed));
}

static void tell_each_input(const struct news *news, const char *what)
{
	const struct slot *slots = news->unit->slots;

	for (uint32_t n = 0; n < ORDER_MAX_INPUTS; n++)
		if (news->inputs >> n & 1)
			tell("%s: input %s, %s, %s", slots_name(slots),
			     attached->order.inputs[n].name, slots[n].target, what);
}

static void event(void *context, const struct news *news)
{
	const char *target = slots_name(news->unit->slots);

	(void)context;
	/* What was typed before the prompt is not this unit's label. */
	if (news->event == STATION_AWAITS_SCAN && scanner_discard_typed())
		tell("%s: discarded what was typed or scanned before this prompt", target);
	if (has_board) {
		board_event(news);
		return;
	}
	switch (news->event) {
	case STATION_AWAITS_UNIT:
		tell("%s: waiting for a unit", target);
		break;
	case STATION_MISSES_INPUTS:
		tell_each_input(news, "is missing: no chip answers there");
		break;
	case STATION_AWAITS_SCAN:
		if (terminal_can_ask() || attached->loop)
			tell("%s: scan the serial", target);
		break;
	case STATION_AWAITS_REMOVAL:
		tell("%s: remove the unit", target);
		break;
	case STATION_UNIT_LEAVES:
		if (news->inputs)
			tell("%s: the unit is leaving, and the verdict above no longer holds",
			     target);
		tell_each_input(news, "is still on the last unit: unplug it");
		break;
	default:
		break;
	}
}

static void warn(void *context, const struct slot *slots, const char *text)
{
	(void)context;
	if (has_board)
		board_warn(slots, text);
	tell("warning: %s: %s", slots_name(slots), text);
}

static void backed_up(const struct backup *backup)
{
	tty_log("to undo: %s%s", backup_sudo(), backup->restore);
}

static void notice(const char *text)
{
	board_keep_notice(text);
	tell("%s", text);
}

void operator_attach(struct station *station, struct cli *cli)
{
	attached = station;
	station->reports_hook = cli->json;
	station->prompts = terminal_can_ask();
	station->warn = warn;
	station->is_unheard = is_unheard;
	station->scan = scanner_read;
	station->has_scan = scanner_has_input;
	station->report = report;
	station->event = event;
	station->context = cli;
	station->order.backed_up = backed_up;
	station->order.ledger.notice = notice;
}

enum status operator_run(struct station *station, struct cli *cli)
{
	has_board = station->order.has_job && station->loop && !cli->json && board_open(station);

	const enum status status = station_run(station, &cli->error);

	if (has_board)
		board_close();
	return status;
}
