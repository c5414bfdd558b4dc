#include "station/attempts.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

const char *const result_names[RESULT_COUNT] = { "pass", "known", "fail", "interrupted",
						 "reissue" };

static const char *or_null(const char *text)
{
	return text && *text ? text : NULL;
}

static const char *time_text(const struct attempt *a, char text[24])
{
	struct tm tm;

	strftime(text, 24, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&a->began, &tm));
	return text;
}

static const char *number_text(int64_t number, char text[24])
{
	snprintf(text, 24, "%lld", (long long)number);
	return text;
}

enum status attempts_begin(const struct ledger *ledger, struct attempt *a, struct error *err)
{
	char *station = text_to_utf8(a->station), *target = text_to_utf8(a->target),
	     *label = text_to_utf8(a->label ? a->label : "");
	char *before = text_hex(a->before->bytes, a->before->size);
	char time[24], number[12], input[24], first[24];
	const struct sql_query query = {
		.text = "INSERT INTO attempts (time, station, target, chip, serial, serial_text, "
			"result,"
			" template_sha256, unit_sha256, bytes_before, product, input, first_id, "
			"label, reissue)"
			" VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, "
			"$15) RETURNING id",
		SQL_VALUES(time_text(a, time), station, target, a->chip,
			   serial_number_text(&a->serial, number), or_null(a->serial.text),
			   result_names[RESULT_INTERRUPTED], a->template_sha256,
			   or_null(a->unit_sha256), or_null(before), a->product,
			   number_text(a->input, input),
			   a->first_id ? number_text(a->first_id, first) : NULL, or_null(label),
			   a->reissue ? "1" : "0"),
	};
	const enum status status = station && target && before && label ?
					   ledger_ask(ledger, query, &a->id, err) :
					   error_no_memory(err);

	free(station);
	free(target);
	free(before);
	free(label);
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
			SQL_VALUES(number_text(a->id, id), time_text(a, time), station, target) },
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
			"message = $5, bytes_after = $6 WHERE id = $1",
		SQL_VALUES(number_text(a->id, id), result_names[a->result],
			   number_text(a->status, code),
			   number_text((int64_t)a->duration_ms, duration), or_null(message),
			   or_null(after)),
	};

	const enum status status =
		message && after ? ledger_run(ledger, &query, err) : error_no_memory(err);

	free(message);
	free(after);
	return status;
}
