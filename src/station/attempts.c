#include "station/attempts.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#define PAGE_ROWS 1000
#define PAGE_SPAN 50000

const char *const result_names[RESULT_COUNT] = { "pass", "known", "fail", "interrupted",
						 "reissue" };

const char *const column_names[COLUMN_COUNT] = {
	"id",		"time",	       "station",   "target",	   "chip",     "serial",
	"serial_text",	"result",      "exit_code", "duration_ms", "message",  "template_sha256",
	"bytes_before", "bytes_after", "product",   "input",	   "first_id", "label",
	"reissue",
};

bool column_is_number(enum column column)
{
	return column == COLUMN_ID || column == COLUMN_SERIAL || column == COLUMN_EXIT_CODE ||
	       column == COLUMN_DURATION || column == COLUMN_INPUT || column == COLUMN_FIRST_ID ||
	       column == COLUMN_REISSUE;
}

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
			"message = $5,"
			" bytes_after = $6 WHERE id = $1",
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

struct page {
	const struct attempt_filter *filter;
	sql_row *visit;
	void *context;
	int64_t last_id, highest;
	size_t rows;
};

static void visit_row(void *context, const char *const *columns)
{
	struct page *page = context;
	const char *row[COLUMN_COUNT], *wanted = page->filter->product,
				       *result = columns[COLUMN_RESULT];
	char product[PRODUCT_SIZE];
	uint8_t start[EDID_SERIAL];

	memcpy(row, columns, sizeof(row));
	/* A row of schema 1 has its product only in what was written. */
	if (!row[COLUMN_PRODUCT] && (!strcmp(result, "pass") || !strcmp(result, "known")) &&
	    text_from_hex(row[COLUMN_AFTER], start, sizeof(start)) == sizeof(start))
		row[COLUMN_PRODUCT] = serial_product(start, product);
	if (!wanted || (row[COLUMN_PRODUCT] && text_ends_with(row[COLUMN_PRODUCT], wanted)))
		page->visit(page->context, row);
	page->last_id = strtoll(columns[COLUMN_ID], NULL, 10);
	page->rows++;
}

static enum status find_highest(const struct ledger *ledger, void *context, struct error *err)
{
	return ledger_ask(ledger, (struct sql_query){ .text = "SELECT max(id) FROM attempts" },
			  &((struct page *)context)->highest, err);
}

static enum status read_page(const struct ledger *ledger, void *context, struct error *err)
{
	struct page *page = context;
	const struct attempt_filter *filter = page->filter;
	/* A serial has an index; other filters read every row, so each call takes on a bounded
	 * number. */
	const int64_t end = filter->serial ? page->highest : page->last_id + PAGE_SPAN;
	struct serial serial = { 0 };
	char text[1024] = "SELECT id", number[12], from[24], to[24];
	char *wanted = text_to_utf8(filter->serial ? filter->serial : "");

	serial.numbered = filter->serial && text_to_u32(filter->serial, UINT32_MAX, &serial.number);
	for (size_t i = 1; i < COLUMN_COUNT; i++)
		snprintf(strchr(text, 0), 32, ", %s",
			 i >= COLUMN_PRODUCT && ledger->version < 2 ? "NULL" : column_names[i]);
	snprintf(strchr(text, 0), 512,
		 " FROM attempts WHERE id > CAST($1 AS bigint) AND id <= CAST($2 AS bigint)"
		 " AND substr(time, 1, 10) BETWEEN $3 AND $4 AND result LIKE $5%s ORDER BY id "
		 "LIMIT %d",
		 filter->serial ? " AND (serial = CAST($6 AS bigint) OR serial_text = $7)" : "",
		 PAGE_ROWS);

	struct sql_query query = {
		.text = text,
		SQL_VALUES(number_text(page->last_id, from), number_text(end, to),
			   filter->since ? filter->since : "0000-01-01",
			   filter->until ? filter->until : "9999-12-31",
			   filter->result ? filter->result : "%",
			   serial_number_text(&serial, number), wanted),
		.row = visit_row,
		.context = page,
	};

	query.count -= filter->serial ? 0 : 2;
	page->rows = 0;

	const enum status status = ledger_run(ledger, &query, err);

	if (!status && page->rows < PAGE_ROWS)
		page->last_id = end;
	free(wanted);
	return status;
}

/* In pages, so that memory stays small and no lock is held while a slow reader reads. */
enum status attempts_each(struct ledger *ledger, const struct attempt_filter *filter,
			  sql_row *visit, void *context, struct error *err)
{
	struct page page = { filter, visit, context, 0, 0, 0 };
	enum status status = ledger_persist(ledger, find_highest, &page, err);

	while (!status && page.last_id < page.highest)
		status = ledger_persist(ledger, read_page, &page, err);
	return status;
}
