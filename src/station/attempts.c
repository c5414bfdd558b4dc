#include "station/attempts.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#define PAGE_ROWS 1000

const char *const result_names[RESULT_COUNT] = { "pass", "known", "fail", "interrupted" };

const char *const column_names[COLUMN_COUNT] = {
	"id",		"time",	       "station",   "target",	   "chip",    "serial",
	"serial_text",	"result",      "exit_code", "duration_ms", "message", "template_sha256",
	"bytes_before", "bytes_after",
};

bool column_is_number(enum column column)
{
	return column == COLUMN_ID || column == COLUMN_SERIAL || column == COLUMN_EXIT_CODE ||
	       column == COLUMN_DURATION;
}

static const char *or_null(const char *text)
{
	return text && *text ? text : NULL;
}

enum status attempts_begin(const struct ledger *ledger, struct attempt *a, struct error *err)
{
	char *station = text_to_utf8(a->station), *target = text_to_utf8(a->target);
	char *before = text_hex(a->before->bytes, a->before->size);
	struct ledger_numbers id = { .wanted = 1 };
	char time[24], number[12];
	struct tm tm;

	strftime(time, sizeof(time), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&a->began, &tm));

	const struct sql_query query = {
		.text = "INSERT INTO attempts (time, station, target, chip, serial, serial_text, "
			"result,"
			" template_sha256, unit_sha256, bytes_before)"
			" VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) RETURNING id",
		SQL_VALUES(time, station, target, a->chip, serial_number_text(&a->serial, number),
			   or_null(a->serial.text), result_names[RESULT_INTERRUPTED],
			   a->template_sha256, or_null(a->unit_sha256), or_null(before)),
		.row = ledger_numbers,
		.context = &id,
	};
	const enum status status = station && target && before ? ledger_run(ledger, &query, err) :
								 error_no_memory(err);

	a->id = id.value[0];
	free(station);
	free(target);
	free(before);
	return status;
}

enum status attempts_finish(const struct ledger *ledger, struct attempt *a, struct error *err)
{
	if (!a->id && attempts_begin(ledger, a, err))
		return err->status;

	char *message = text_to_utf8(a->message),
	     *after = text_hex(a->after->bytes, a->after->size);
	char id[24], code[12], duration[24];
	const struct sql_query query = {
		.text = "UPDATE attempts SET result = $2, exit_code = $3, duration_ms = $4, "
			"message = $5,"
			" bytes_after = $6 WHERE id = $1",
		SQL_VALUES(id, result_names[a->result], code, duration, or_null(message),
			   or_null(after)),
	};

	snprintf(id, sizeof(id), "%lld", (long long)a->id);
	snprintf(code, sizeof(code), "%u", a->status);
	snprintf(duration, sizeof(duration), "%llu", (unsigned long long)a->duration_ms);

	const enum status status =
		message && after ? ledger_run(ledger, &query, err) : error_no_memory(err);

	free(message);
	free(after);
	return status;
}

struct page {
	sql_row *visit;
	void *context;
	char last_id[24];
	size_t rows;
};

static void visit_row(void *context, const char *const *columns)
{
	struct page *page = context;

	page->visit(page->context, columns);
	snprintf(page->last_id, sizeof(page->last_id), "%s", columns[COLUMN_ID]);
	page->rows++;
}

/* In pages, so that memory stays small and no lock is held while a slow reader reads. */
enum status attempts_each(const struct ledger *ledger, const struct attempt_filter *filter,
			  sql_row *visit, void *context, struct error *err)
{
	struct page page = { visit, context, "0", 0 };
	struct serial serial = { 0 };
	char text[1024] = "SELECT id", number[12];
	char *wanted = text_to_utf8(filter->serial ? filter->serial : "");

	serial.numbered = filter->serial && text_to_u32(filter->serial, UINT32_MAX, &serial.number);
	for (size_t i = 1; i < COLUMN_COUNT; i++)
		snprintf(strchr(text, 0), 32, ", %s", column_names[i]);
	snprintf(strchr(text, 0), 512,
		 " FROM attempts WHERE id > CAST($1 AS bigint) AND substr(time, 1, 10) BETWEEN $2 "
		 "AND $3"
		 " AND result LIKE $4%s ORDER BY id LIMIT %d",
		 filter->serial ? " AND (serial = CAST($5 AS bigint) OR serial_text = $6)" : "",
		 PAGE_ROWS);

	char from[sizeof(page.last_id)];
	struct sql_query query = {
		.text = text,
		SQL_VALUES(from, filter->since ? filter->since : "0000-01-01",
			   filter->until ? filter->until : "9999-12-31",
			   filter->result ? filter->result : "%",
			   serial_number_text(&serial, number), wanted),
		.row = visit_row,
		.context = &page,
	};
	enum status status;
	query.count -= filter->serial ? 0 : 2;
	do {
		memcpy(from, page.last_id, sizeof(from));
		page.rows = 0;
		status = ledger_run(ledger, &query, err);
	} while (!status && page.rows == PAGE_ROWS);
	free(wanted);
	return status;
}
