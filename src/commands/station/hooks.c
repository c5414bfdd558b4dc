#include "commands/station/hooks.h"

#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/station/unit_report.h"
#include "station/hook.h"

#include <stdlib.h>
#include <string.h>

#define HOOK_S 10

static const struct {
	const char *name;
	enum station_event event;
} events[] = {
	{ "missing", STATION_MISSES_INPUTS },
	{ "leaving", STATION_UNIT_LEAVES },
	{ "gone", STATION_UNIT_GONE },
	{ "end", STATION_ENDS },
};

static const char *program;
static uint32_t wanted; /* bit n: events[n] */
static const struct station *attached;

static const char *event_name(size_t n)
{
	return n < COUNT_OF(events) ? events[n].name : NULL;
}

static enum status parse_events(const struct option *option, const char *text, struct error *err)
{
	for (const char *at = text + strspn(text, ", "); *at; at += strspn(at, ", ")) {
		const size_t length = strcspn(at, ", ");
		size_t n = 0;

		while (event_name(n) && (strlen(event_name(n)) != length ||
					 strncasecmp(at, event_name(n), length) != 0))
			n++;
		if (!event_name(n))
			return error_set(
				err, STATUS_USAGE,
				"--hook-events takes missing, leaving, gone or end, not '%.*s'",
				(int)length, at);
		*(uint32_t *)option->to |= 1U << n;
		at += length;
	}
	return STATUS_OK;
}

const struct option hook_group[] = {
	OPTION("hook", 0, "PROGRAM", "run PROGRAM before and after each unit, with its JSON",
	       option_text, &program, .path = OPTION_PATH_PROGRAM),
	OPTION("hook-events", 0, "LIST", "also run it for these: missing, leaving, gone, end",
	       parse_events, &wanted, .choice = event_name),
	{ 0 },
};

/* Takes over @object. */
static enum status run_hook(const char *event, json_t *object, struct error *err)
{
	char *text = json_dumps(object, JSON_ENSURE_ASCII), *line = NULL;
	const enum status status =
		!text || asprintf(&line, "%s\n", text) < 0 ?
			error_no_memory(err) :
			hook_run(program, event, line,
				 (uint32_t)min_u64(HOOK_S, attached->timeout_ns / SECOND), err);

	json_decref(object);
	free(text);
	free(line);
	return status;
}

static enum status before(const struct unit *unit, struct error *err)
{
	if (!run_hook("before", unit_report_start(attached, unit->slots, unit->scan), err))
		return STATUS_OK;
	return error_add_unchanged(err);
}

static enum status after(const struct outcome *o, struct error *err)
{
	json_t *object = unit_report(attached, o);

	report_finish(object, o->status, o->error);
	if (!run_hook("after", object, err))
		return STATUS_OK;
	tell("warning: %s: %s; the verdict stands", slots_name(o->slots), err->cause);
	return err->status;
}

static void notify(const struct news *news)
{
	const struct slot *slots = news->unit->slots;
	struct error err;

	for (size_t n = 0; n < COUNT_OF(events); n++) {
		if (events[n].event != news->event || !(wanted >> n & 1))
			continue;

		json_t *object = unit_report_start(attached, slots, NULL), *numbers = json_array();

		for (uint32_t input = 0; input < ORDER_MAX_INPUTS; input++)
			if (news->inputs >> input & 1)
				json_array_append_new(numbers, json_integer(input + 1));
		report_set(object, "waits_for", numbers);
		if (run_hook(events[n].name, object, &err))
			tell("warning: %s: %s", slots_name(slots), err.cause);
	}
}

enum status hooks_attach(struct station *station, struct error *err)
{
	if (wanted && !program)
		return error_set(err, STATUS_USAGE, "--hook-events goes with --hook");
	if (!program)
		return STATUS_OK;
	attached = station;
	station->before = before;
	station->after = after;
	station->notify = notify;
	return STATUS_OK;
}

enum status hooks_check(struct error *err)
{
	return program ? hook_check(program, err) : STATUS_OK;
}
