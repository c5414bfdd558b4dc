#include "commands/station/unit_report.h"

#include "cli/report.h"

static json_t *time_report(time_t when)
{
	char text[24];

	return json_string(ledger_time(when, text));
}

json_t *unit_report_start(const struct station *station, const struct slot *slots,
			  const char *label)
{
	const struct order *order = &station->order;
	json_t *object = json_object(), *inputs = json_array();

	for (size_t n = 0; n < order->count; n++)
		json_array_append_new(
			inputs,
			json_pack("{s:o, s:o}", "target", report_text(slots[n].target),
				  "input_name",
				  report_text(order->has_job ? order->inputs[n].name : NULL)));
	report_set(object, "command",
		   json_string(station->job == unit_program ? "program" : "audit"));
	report_set(object, "station", report_text(order->station));
	report_set(object, "target", report_text(slots->target));
	report_set(object, "label", report_text(label));
	report_set(object, "product", report_text(order->inputs->product));
	report_set(object, "job_product", report_text(order->revision.product));
	report_set(object, "revision", report_text(order->revision.name));
	report_set(object, "fixture", report_text(slots->fixture));
	report_set(object, "operator", report_text(order->operator_name));
	report_set(object, "order", report_text(order->work_order));
	report_set(object, "time", time_report(time(NULL)));
	report_set(object, "inputs", inputs);
	return object;
}

static void add_chip(json_t *object, const struct slot *slot)
{
	report_set(object, "attempt",
		   slot->attempt.id ? json_integer(slot->attempt.id) : json_null());
	report_count(object, "write_cycles", slot->job.writes);
	report_set(object, "wrote_7f", json_boolean(slot->job.touched_fuse));
	report_set(object, "maybe_unsaved", json_boolean(slot->job.maybe_unsaved));
	report_set(object, "protection", report_text(refusal_name(slot->attempt.protection)));
	report_set(object, "backup", report_text(slot->backup.path));
	report_set(object, "log", report_text(slot->backup.log));
	report_set(object, "restore_command", report_text(slot->backup.restore));
}

/* A unit is protected only if all its chips are. */
static enum refusal protection_of(const struct unit *unit)
{
	enum refusal worst = REFUSAL_PROTECTED;

	for (size_t n = 0; n < unit->order->count && worst != REFUSAL_WRITABLE; n++) {
		const enum refusal found = unit->slots[n].attempt.protection;

		if (found != REFUSAL_PROTECTED && (found || worst == REFUSAL_PROTECTED))
			worst = found;
	}
	return worst;
}

const char *unit_report_remark(const struct unit *unit)
{
	if (!unit)
		return "";
	if (unit->is_unlocked)
		return " (" UNLOCKED_MESSAGE ")";
	if (unit->lock_is_unknown)
		return " (" LOCK_UNKNOWN_MESSAGE ")";
	if (unit->slots->attempt.result == RESULT_KNOWN)
		return " (known)";
	return unit->slots->attempt.reissue ? " (reissue)" : "";
}

static bool was_found_writable(const struct unit *unit)
{
	for (size_t n = 0; n < unit->order->count; n++)
		if (unit->slots[n].earlier_check == REFUSAL_WRITABLE)
			return true;
	return false;
}

static void add_hook(json_t *object, const struct outcome *o)
{
	const char *result = o->hook_error ? "failed" : "ok";

	report_set(object, "after_hook", report_text(o->hook_ran ? result : NULL));
	report_set(object, "after_hook_error",
		   report_text(o->hook_error ? o->hook_error->cause : NULL));
}

json_t *unit_report(const struct station *station, const struct outcome *o)
{
	static const struct slot none;
	const struct unit *unit = o->unit;
	const struct slot *first = unit ? unit->slots : &none;
	const struct attempt *a = &first->attempt;
	json_t *object = unit_report_start(station, o->slots, unit ? unit->scan : NULL);
	json_t *inputs = json_object_get(object, "inputs");

	report_set(object, "result", json_string(o->status ? "fail" : "pass"));
	report_set(object, "reason", report_text(reason_name(o->reason)));
	report_set(object, "serial",
		   a->serial.numbered ? json_integer(a->serial.number) : json_null());
	report_set(object, "serial_text", report_text(a->serial.text));
	report_set(object, "known", json_boolean(unit && unit->allotment.known));
	report_set(object, "reissue", json_boolean(a->reissue));
	report_set(object, "not_locked", json_boolean(unit && unit->is_unlocked));
	report_set(object, "lock_unknown", json_boolean(unit && unit->lock_is_unknown));
	report_set(object, "was_writable", json_boolean(unit && was_found_writable(unit)));
	report_count(object, "duration_ms", a->duration_ms);
	report_count(object, "passed", o->passed);
	report_count(object, "failed", o->failed);
	add_chip(object, first);
	add_hook(object, o);
	if (unit)
		report_set(object, "protection", report_text(refusal_name(protection_of(unit))));
	if (a->began)
		report_set(object, "time", time_report(a->began));
	if (a->product)
		report_set(object, "product", report_text(a->product));
	if (!unit)
		json_array_clear(inputs);
	for (size_t n = 0; unit && n < unit->order->count; n++) {
		add_chip(json_array_get(inputs, n), &unit->slots[n]);
		if (unit->slots[n].backup.log[0] && json_is_null(json_object_get(object, "log")))
			report_set(object, "log", report_text(unit->slots[n].backup.log));
		report_count(json_array_get(inputs, n), "exit_code", unit->slots[n].status);
	}
	return object;
}
