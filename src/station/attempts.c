#include "station/attempts.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

static const char *or_null(const char *text)
{
	return text && *text ? text : NULL;
}

static const char *number_text(int64_t number, char text[24])
{
	snprintf(text, 24, "%lld", (long long)number);
	return text;
}

struct field {
	const char *column, *value;
};

#define MAX_FIELDS 32

/* Inserts a row of @count @fields, each as valid UTF-8. */
static enum status insert(const struct ledger *ledger, const struct field *fields, size_t count,
			  int64_t *id, struct error *err)
{
	char columns[512] = "", places[256] = "", text[1024], *copies[MAX_FIELDS] = { 0 };
	const char *values[MAX_FIELDS];
	size_t used = 0;
	bool whole = true;

	for (const struct field *f = fields; f < fields + count; f++) {
		if (!f->value)
			continue;
		values[used] = copies[used] = text_to_utf8(f->value);
		whole &= values[used++] != NULL;
		snprintf(strchr(columns, 0), 24, ", %s", f->column);
		snprintf(strchr(places, 0), 8, ", $%zu", used);
	}
	snprintf(text, sizeof(text), "INSERT INTO attempts (%s) VALUES (%s) RETURNING id",
		 columns + 2, places + 2);

	const struct sql_query query = { .text = text, .values = values, .count = used };
	const enum status status =
		whole ? ledger_ask(ledger, query, id, err) : error_no_memory(err);

	while (used)
		free(copies[--used]);
	return status;
}

enum status attempts_begin(const struct ledger *ledger, struct attempt *a, struct error *err)
{
	char *before = text_hex(a->before->bytes, a->before->size);
	char time[24], number[12], input[24], first[24];
	const struct field fields[] = {
		{ "time", ledger_time(a->began, time) },
		{ "station", a->station },
		{ "target", a->target },
		{ "chip", a->chip },
		{ "serial", serial_number_text(&a->serial, number) },
		{ "serial_text", or_null(a->serial.text) },
		{ "result", result_names[RESULT_INTERRUPTED] },
		{ "template_sha256", a->template_sha256 },
		{ "unit_sha256", or_null(a->unit_sha256) },
		{ "bytes_before", or_null(before) },
		{ "product", a->product },
		{ "input", number_text(a->input, input) },
		{ "first_id", a->first_id ? number_text(a->first_id, first) : NULL },
		{ "label", or_null(a->label) },
		{ "scan", or_null(a->scan) },
		{ "after_hook", a->awaits_hook ? "pending" : NULL },
		{ "job_product", a->job_product },
		{ "revision", a->revision },
		{ "fixture", a->fixture },
		{ "input_name", a->input_name },
		{ "operator", or_null(a->operator_name) },
		{ "work_order", or_null(a->work_order) },
		{ "serial_scope", or_null(a->serial.scope) },
		{ "reissue", a->reissue ? "1" : "0" },
	};
	const enum status status = before ? insert(ledger, fields, COUNT_OF(fields), &a->id, err) :
					    error_no_memory(err);

	free(before);
	return status;
}

enum status attempts_confirm(const struct ledger *ledger, struct attempt *a, struct error *err)
{
	char *station = text_to_utf8(a->station), *target = text_to_utf8(a->target), id[24],
	     time[24];
	int64_t found = 0;
	const enum status status = ledger_ask(
		ledger,
		(struct sql_query){
			.text = "SELECT id FROM attempts WHERE id = CAST($1 AS bigint) AND time = "
				"$2 AND station = $3 AND target = $4",
			SQL_VALUES(number_text(a->id, id), ledger_time(a->began, time), station,
				   target) },
		&found, err);

	a->id = status ? a->id : found;
	free(station);
	free(target);
	return status;
}

enum status attempts_finish(const struct ledger *ledger, struct attempt *a, struct error *err)
{
	if (!a->id && attempts_begin(ledger, a, err))
		return err->status;

	char *message = text_to_utf8(a->message),
	     *after = text_hex(a->after->bytes, a->after->size);
	char id[24], code[24], duration[24];
	const struct sql_query query = {
		.text = "UPDATE attempts SET result = $2, exit_code = $3, duration_ms = $4, "
			"message = $5, bytes_after = $6, reason = $7, after_hook = $8, "
			"protection = $9 WHERE id = $1",
		SQL_VALUES(number_text(a->id, id), result_names[a->result],
			   number_text(a->status, code),
			   number_text((int64_t)a->duration_ms, duration), or_null(message),
			   or_null(after), reason_name(a->reason),
			   a->awaits_hook ? "pending" : NULL, refusal_name(a->protection)),
	};

	const enum status status =
		message && after ? ledger_run(ledger, &query, err) : error_no_memory(err);

	free(message);
	free(after);
	return status;
}

enum status attempts_note_hook(const struct ledger *ledger, const struct attempt *a,
			       const char *failure, struct error *err)
{
	char *why = text_to_utf8(text_or(failure, "")), id[24],
	     outcome[2 * sizeof(err->cause)] = "ok";

	if (failure)
		snprintf(outcome, sizeof(outcome), "failed: %s", text_or(why, ""));
	free(why);
	return ledger_run(
		ledger,
		&(struct sql_query){ .text = "UPDATE attempts SET after_hook = $2 WHERE id = $1",
				     SQL_VALUES(number_text(a->id, id), outcome) },
		err);
}

enum status attempts_was_unsaved(const struct ledger *ledger, const struct attempt *a,
				 bool *unsaved, struct error *err)
{
	char input[24];
	int64_t found = 0;
	const struct sql_query query = {
		.text = "SELECT CASE WHEN message LIKE '%" UNSAVED_MESSAGE "' THEN 1 ELSE 0 END"
			" FROM attempts WHERE unit_sha256 = $1 AND coalesce(input, 1) = CAST($2 AS "
			"bigint)"
			" AND (exit_code = 0 OR message LIKE '%" UNSAVED_MESSAGE
			"') ORDER BY id DESC LIMIT 1",
		SQL_VALUES(a->unit_sha256, number_text(a->input, input)),
	};
	const enum status status = ledger_ask(ledger, query, &found, err);

	*unsaved = found;
	return status;
}

static void take_time(void *newest, const char *const *columns)
{
	struct tm tm = { 0 };

	if (columns[0] && strptime(columns[0], "%Y-%m-%dT%H:%M:%S", &tm))
		*(time_t *)newest = timegm(&tm);
}

enum status attempts_newest(const struct ledger *ledger, const char *station, time_t *newest,
			    struct error *err)
{
	char *name = text_to_utf8(station);
	const struct sql_query query = {
		.text = "SELECT time FROM attempts WHERE station = $1 ORDER BY time DESC LIMIT 1",
		SQL_VALUES(name),
		.row = take_time,
		.context = newest,
	};

	*newest = 0;

	const enum status status = ledger_run(ledger, &query, err);

	free(name);
	return status;
}
