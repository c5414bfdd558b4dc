/*
 * A filter becomes the WHERE clause of one query, which is run on one range of ids after another. A
 * column that the ledger's schema lacks is selected as NULL. Two filters also need each row's
 * bytes, and so are finished in C: the product of a row of schema 1, and whether a shipped serial
 * was withdrawn (withdrawn.c).
 */
#include "station/listing.h"

#include "base/text.h"
#include "station/withdrawn.h"

#include <stdlib.h>
#include <string.h>

#define PAGE_ROWS 1000
#define PAGE_SPAN 50000
#define MAX_TEMPLATES 1024

const char *const column_names[COLUMN_COUNT] = {
	"id",		"time",	       "station",   "target",	   "chip",	  "serial",
	"serial_text",	"result",      "exit_code", "duration_ms", "message",	  "template_sha256",
	"bytes_before", "bytes_after", "product",   "input",	   "first_id",	  "label",
	"reissue",	"reason",      "scan",	    "after_hook",  "job_product", "revision",
	"fixture",	"input_name",  "operator",  "order",	   "protection",  "serial_scope",
};

bool column_is_number(enum column column)
{
	switch (column) {
	case COLUMN_ID:
	case COLUMN_SERIAL:
	case COLUMN_EXIT_CODE:
	case COLUMN_DURATION:
	case COLUMN_INPUT:
	case COLUMN_FIRST_ID:
	case COLUMN_REISSUE:
		return true;
	default:
		return false;
	}
}

static bool has_column(const struct ledger *ledger, enum column column)
{
	static const enum column ends[LEDGER_VERSION + 1] = {
		[1] = COLUMN_PRODUCT, [2] = COLUMN_REASON, [3] = COLUMN_COUNT
	};

	return column < ends[ledger->version];
}

/* What stands for @column in a query. */
static const char *column_source(const struct ledger *ledger, enum column column)
{
	if (!has_column(ledger, column))
		return "NULL";
	return column == COLUMN_ORDER ? "work_order" : column_names[column];
}

bool listing_is_blameless(const char *const *row)
{
	const char *code = row[COLUMN_EXIT_CODE], *message = row[COLUMN_MESSAGE];

	if (result_from_name(row[COLUMN_RESULT]) != RESULT_FAIL || !code)
		return false;
	/* Only its message tells a chip that was held back from one that was refused. */
	return !strcmp(code, "0") || (message && strstr(message, HELD_BACK_MESSAGE));
}

struct page {
	const struct attempt_filter *filter;
	sql_row *visit;
	void *context;
	int64_t last_id, highest;
	size_t rows;
	uint64_t *unplaced;
	struct withdrawn withdrawn;
	/* A failure of schema 1 has the product of the units that passed with its template. */
	struct {
		char sha256[SHA256_HEX_SIZE], product[PRODUCT_SIZE];
	} templates[MAX_TEMPLATES];
	size_t template_count;
};

static void take_template(void *context, const char *const *columns)
{
	struct page *page = context;
	uint8_t start[EDID_SERIAL];
	char product[PRODUCT_SIZE];
	const char *name = text_from_hex(columns[2], start, sizeof(start)) == sizeof(start) ?
				   serial_product(start, product) :
				   columns[1];

	if (!name || page->template_count == MAX_TEMPLATES)
		return;
	snprintf(page->templates[page->template_count].sha256, SHA256_HEX_SIZE, "%s", columns[0]);
	snprintf(page->templates[page->template_count++].product, PRODUCT_SIZE, "%s", name);
}

static enum status find_templates(const struct ledger *ledger, void *context, struct error *err)
{
	char text[256];

	((struct page *)context)->template_count = 0;
	snprintf(text, sizeof(text),
		 "SELECT template_sha256, %s, min(CASE WHEN " SQL_PASSED
		 " THEN substr(bytes_after, 1, 24) END) "
		 "FROM attempts GROUP BY template_sha256",
		 ledger->version < 2 ? "NULL" : "min(product)");
	return ledger_run(
		ledger,
		&(struct sql_query){ .text = text, .row = take_template, .context = context }, err);
}

static bool has_product(const struct page *page, const char *const *row)
{
	const enum result result = result_from_name(row[COLUMN_RESULT]);
	const char *product = row[COLUMN_PRODUCT];

	for (size_t n = 0; n < page->template_count && !product && *row[COLUMN_TEMPLATE]; n++)
		if (!strcmp(page->templates[n].sha256, row[COLUMN_TEMPLATE]))
			product = page->templates[n].product;
	*page->unplaced += !product && result != RESULT_AUDIT_PASS && result != RESULT_AUDIT_FAIL;
	return product && text_ends_with(product, page->filter->product);
}

static void visit_row(void *context, const char *const *columns)
{
	struct page *page = context;
	const enum result result = result_from_name(columns[COLUMN_RESULT]);
	const char *row[COLUMN_FIRST_TRY + 1];
	char product[PRODUCT_SIZE];
	uint8_t start[EDID_SERIAL];

	memcpy(row, columns, sizeof(row));
	/* A row of schema 1 has its product only in what was written. */
	if (!row[COLUMN_PRODUCT] && (result == RESULT_PASS || result == RESULT_KNOWN) &&
	    text_from_hex(row[COLUMN_AFTER], start, sizeof(start)) == sizeof(start))
		row[COLUMN_PRODUCT] = serial_product(start, product);
	page->last_id = strtoll(columns[COLUMN_ID], NULL, 10);
	page->rows++;
	if (withdrawn_since(&page->withdrawn, row[COLUMN_SERIAL], row[COLUMN_SERIAL_TEXT],
			    row[COLUMN_SERIAL_SCOPE], page->last_id))
		return;
	if (!page->filter->product || has_product(page, row))
		page->visit(page->context, row);
}

static enum status find_highest(const struct ledger *ledger, void *context, struct error *err)
{
	return ledger_ask(ledger, (struct sql_query){ .text = "SELECT max(id) FROM attempts" },
			  &((struct page *)context)->highest, err);
}

/* Adds the condition that no later good record has the same @column on the same input. */
static void add_latest(char *text, const struct ledger *ledger, const char *column, bool by_scope)
{
	/* A later revision may have dropped this input. */
	static const char *const same_inputs[LEDGER_VERSION + 1] = {
		[1] = "",
		[2] = " AND coalesce(later.input, 1) = coalesce(attempts.input, 1)",
		[3] = " AND (coalesce(later.input, 1) = coalesce(attempts.input, 1) OR "
		      "later.revision <> attempts.revision)",
	};
	const char *same_input = same_inputs[ledger->version];
	const char *same_scope = by_scope ? " AND coalesce(later.serial_scope, '') = "
					    "coalesce(attempts.serial_scope, '')" :
					    "";

	snprintf(strchr(text, 0), 512,
		 " AND NOT EXISTS (SELECT 1 FROM attempts later WHERE later.%1$s = attempts.%1$s"
		 " AND later.id + 0 > attempts.id AND later." SQL_PASSED "%2$s%3$s)",
		 column, same_input, same_scope);
}

/*
 * Adds the condition that the serial number is $10, or that the text, label or scan is $11. It is
 * written so that their indexes apply.
 */
static void add_serial(char *text, const struct ledger *ledger)
{
	static const enum column scanned[] = { COLUMN_LABEL, COLUMN_SCAN };

	snprintf(strchr(text, 0), 64, " AND (serial = CAST($10 AS bigint) OR serial_text = $11");
	for (size_t n = 0; n < COUNT_OF(scanned); n++)
		if (has_column(ledger, scanned[n]))
			snprintf(strchr(text, 0), 96,
				 " OR (substr(%1$s, 1, 200) = substr($11, 1, 200) AND %1$s = $11)",
				 column_names[scanned[n]]);
	snprintf(strchr(text, 0), 2, ")");
}

/* Adds the condition that a row is a real try: no audit, wrong scan or wrong job. */
static void add_is_try(char *text, const struct ledger *ledger)
{
	/* Stations before schema 3 give no reason, so their message must tell. */
	snprintf(strchr(text, 0), 640,
		 "result NOT LIKE 'audit-%%' AND coalesce(%1$s, '') NOT IN ('bad-scan', "
		 "'wrong-label', 'label-taken', 'downgrade', 'other-product')"
		 " AND NOT (%2$s IS NOT NULL AND coalesce(%1$s, '') = 'serial-taken')"
		 " AND NOT (%1$s IS NULL AND unit_sha256 IS NULL AND coalesce(exit_code, 0) = 7"
		 " AND (coalesce(message, '') LIKE '%%label%%' OR coalesce(message, '') LIKE "
		 "'%%scanned%%'"
		 " OR coalesce(message, '') LIKE '%%another serial%%' OR coalesce(message, '') "
		 "LIKE '%%already given%%'))",
		 column_source(ledger, COLUMN_REASON), column_source(ledger, COLUMN_LABEL));
}

/*
 * Adds the condition that no earlier unit's row matches @same. The caller closes the parenthesis.
 */
static void add_none_before(char *text, const struct ledger *ledger, const char *same)
{
	snprintf(strchr(text, 0), 400,
		 " AND NOT EXISTS (SELECT 1 FROM attempts earlier WHERE %s AND earlier.id + 0 < %s",
		 same,
		 ledger->version < 2 ? "attempts.id" : "coalesce(attempts.first_id, attempts.id)");
}

/* Adds COLUMN_FIRST_TRY. An earlier try is known by its serial or its label. */
static void add_first_try(char *text, const struct ledger *ledger)
{
	snprintf(strchr(text, 0), 80, ", CASE WHEN result IN ('pass', 'fail', 'interrupted') AND ");
	add_is_try(text, ledger);
	add_none_before(text, ledger, "earlier.serial_text = attempts.serial_text");
	snprintf(strchr(text, 0), 2, ")");
	add_none_before(text, ledger, "earlier.serial = attempts.serial");
	/* Only schema 3 has scopes, and an index of labels. */
	if (ledger->version >= 3) {
		snprintf(strchr(text, 0), 96,
			 " AND coalesce(earlier.serial_scope, '') = "
			 "coalesce(attempts.serial_scope, ''))");
		add_none_before(
			text, ledger,
			"substr(earlier.label, 1, 200) = substr(attempts.label, 1, 200) AND "
			"earlier.label = attempts.label"
			" AND coalesce(earlier.product, '') = coalesce(attempts.product, '')");
		snprintf(strchr(text, 0), 8, " AND ");
		add_is_try(text, ledger);
	}
	snprintf(strchr(text, 0), 16, ") THEN 1 END");
}

static enum status read_page(const struct ledger *ledger, void *context, struct error *err)
{
	struct page *page = context;
	const struct attempt_filter *filter = page->filter;
	/* Schema 2 has labels, but no index of them. */
	const bool indexed = filter->serial && ledger->version != 2;
	/* Without an index every row is read, so each query covers a limited range of ids. */
	const int64_t end = indexed ? page->highest : page->last_id + PAGE_SPAN;
	struct serial serial = { 0 };
	char text[6144] = "SELECT id", number[12], from[24], to[24];
	char *wanted = text_to_utf8(text_or(filter->serial, ""));
	/* The values $6 to $9. */
	const struct {
		enum column column;
		const char *text;
	} equals[] = { { COLUMN_STATION, filter->station },
		       { COLUMN_REVISION, filter->revision },
		       { COLUMN_OPERATOR, filter->operator_name },
		       { COLUMN_ORDER, filter->work_order } };
	char *texts[COUNT_OF(equals)];

	snprintf(from, sizeof(from), "%lld", (long long)page->last_id);
	snprintf(to, sizeof(to), "%lld", (long long)end);
	serial.numbered = filter->serial && text_to_u32(filter->serial, UINT32_MAX, &serial.number);
	for (enum column i = COLUMN_TIME; i < COLUMN_COUNT; i++)
		snprintf(strchr(text, 0), 32, ", %s", column_source(ledger, i));
	if (filter->marks_first_tries)
		add_first_try(text, ledger);
	else
		snprintf(strchr(text, 0), 8, ", NULL");
	snprintf(strchr(text, 0), 512,
		 " FROM attempts WHERE id > CAST($1 AS bigint) AND id <= CAST($2 AS bigint)"
		 " AND substr(time, 1, 19) BETWEEN $3 AND $4 AND result LIKE $5%s",
		 filter->shipped ? " AND " SQL_PASSED : "");
	for (size_t n = 0; n < COUNT_OF(equals); n++) {
		texts[n] = equals[n].text ? text_to_utf8(equals[n].text) : NULL;
		snprintf(strchr(text, 0), 80,
			 " AND (CAST($%1$zu AS text) IS NULL OR %2$s = $%1$zu)", n + 6,
			 column_source(ledger, equals[n].column));
	}
	if (filter->serial)
		add_serial(text, ledger);
	if (filter->hook_failed)
		snprintf(strchr(text, 0), 32, " AND %s <> 'ok'",
			 column_source(ledger, COLUMN_AFTER_HOOK));
	if (filter->shipped) {
		add_latest(text, ledger, "serial", has_column(ledger, COLUMN_SERIAL_SCOPE));
		add_latest(text, ledger, "serial_text", false);
	}
	snprintf(strchr(text, 0), 32, " ORDER BY id LIMIT %d", PAGE_ROWS);

	struct sql_query query = {
		.text = text,
		SQL_VALUES(from, to, text_or(filter->since, "0000-01-01"),
			   text_or(filter->until, "9999-12-31T23:59:59"),
			   text_or(filter->result, "%"), texts[0], texts[1], texts[2], texts[3],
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
	for (size_t n = 0; n < COUNT_OF(texts); n++)
		free(texts[n]);
	return status;
}

/* In pages, so that memory stays small and no lock is held while a slow reader reads. */
enum status listing_each(struct ledger *ledger, const struct attempt_filter *filter, sql_row *visit,
			 void *context, uint64_t *unplaced, struct error *err)
{
	struct page page = { .filter = filter, .visit = visit, .context = context };
	enum status status = ledger_persist(ledger, find_highest, &page, err);

	page.unplaced = unplaced;
	if (!status && filter->product)
		status = ledger_persist(ledger, find_templates, &page, err);
	if (!status && filter->shipped)
		status = withdrawn_find(ledger, page.highest, &page.withdrawn, err);
	while (!status && page.last_id < page.highest)
		status = ledger_persist(ledger, read_page, &page, err);
	withdrawn_free(&page.withdrawn);
	return status;
}
