#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "station/attempts.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define OPTS_FILTER (OPT(SERIAL_FILTER) | OPT(DATE) | OPT(SINCE) | OPT(UNTIL) | OPT(RESULT))
#define ROW "%-20s %-11s %-10s %-13s %s %s%s%s"

/* Rows are printed as they come: a ledger may have millions. */
struct listing {
	struct cli *cli;
	void (*head)(const struct cli *cli);
	sql_row *row;
	bool headed;
	uint64_t rows, results[RESULT_COUNT];
};

static bool is_date(const char *text)
{
	struct tm tm = { 0 };
	const char *end = strlen(text) == 10 ? strptime(text, "%Y-%m-%d", &tm) : NULL;
	const int day = tm.tm_mday;

	return end && !*end && !strchr(text, ' ') && timegm(&tm) != -1 && tm.tm_mday == day;
}

static enum status parse_filter(struct cli *cli, struct attempt_filter *filter)
{
	const char *const *option = cli->args.option;

	*filter = (struct attempt_filter){ option[OPT_SERIAL_FILTER], option[OPT_SINCE],
					   option[OPT_UNTIL], NULL };
	if (option[OPT_DATE])
		filter->since = filter->until = option[OPT_DATE];
	for (enum option_id id = OPT_DATE; id <= OPT_UNTIL; id++)
		if (option[id] && !is_date(option[id]))
			return error_set(&cli->error, STATUS_USAGE,
					 "--%s takes a date as YYYY-MM-DD, not '%s'",
					 option_table[id].name, option[id]);
	for (size_t i = 0; option[OPT_RESULT] && i < RESULT_COUNT; i++)
		if (!strcasecmp(option[OPT_RESULT], result_names[i]))
			filter->result = result_names[i];
	if (option[OPT_RESULT] && !filter->result)
		return error_set(&cli->error, STATUS_USAGE,
				 "--result takes pass, known, fail or interrupted, not '%s'",
				 option[OPT_RESULT]);
	return STATUS_OK;
}

static void take_row(void *context, const char *const *columns)
{
	struct listing *listing = context;

	listing->row(listing, columns);
	listing->rows++;
	for (size_t i = 0; i < RESULT_COUNT; i++)
		listing->results[i] += !strcmp(columns[COLUMN_RESULT], result_names[i]);
}

static enum status list(struct listing *listing)
{
	struct cli *cli = listing->cli;
	struct attempt_filter filter;
	struct ledger ledger;

	if (parse_filter(cli, &filter) ||
	    ledger_open(&ledger, cli->args.operands[0], false, &cli->error))
		return cli->error.status;
	listing->head(cli);
	listing->headed = true;

	const enum status status = attempts_each(&ledger, &filter, take_row, listing, &cli->error);

	ledger_close(&ledger);
	return status;
}

static void text_head(const struct cli *cli)
{
	say(cli, ROW, "TIME", "RESULT", "SERIAL", "TEXT", "STATION", "TARGET", "", "");
}

static void text_row(void *context, const char *const *columns)
{
	const char *c[COLUMN_COUNT], *message = columns[COLUMN_MESSAGE];

	for (size_t i = 0; i < COLUMN_COUNT; i++)
		c[i] = columns[i] ? columns[i] : "-";
	say(((struct listing *)context)->cli, ROW, c[COLUMN_TIME], c[COLUMN_RESULT],
	    c[COLUMN_SERIAL], c[COLUMN_SERIAL_TEXT], c[COLUMN_STATION], c[COLUMN_TARGET],
	    message ? ": " : "", message ? message : "");
}

static void json_head(const struct cli *cli)
{
	fputs(cli->json ? "{\"attempts\": [" : "[", stdout);
}

static void json_row(void *context, const char *const *columns)
{
	const struct listing *listing = context;
	json_t *object = json_object();

	for (enum column i = 0; i < COLUMN_COUNT; i++)
		report_set(object, column_names[i],
			   columns[i] && column_is_number(i) ?
				   json_integer(strtoll(columns[i], NULL, 10)) :
				   report_text(columns[i]));
	if (listing->rows)
		fputs(listing->cli->json ? ", " : ",\n", stdout);
	json_dumpf(object, stdout, JSON_ENSURE_ASCII);
	json_decref(object);
}

static void csv_head(const struct cli *cli)
{
	(void)cli;
	for (size_t i = 0; i < COLUMN_COUNT; i++)
		printf("%s%c", column_names[i], i + 1 < COLUMN_COUNT ? ',' : '\n');
}

/* Quoted, and with a ' before what a spreadsheet would take for a formula. */
static void csv_text(const char *text)
{
	char *copy = strdup(text), *rest = copy;

	fputs(*text && strchr("=+-@'", text[strspn(text, " ")]) ? "\"'" : "\"", stdout);
	for (const char *part; (part = strsep(&rest, "\""));) {
		text_put_safe(stdout, part);
		fputs(rest ? "\"\"" : "\"", stdout);
	}
	free(copy);
}

static void csv_row(void *context, const char *const *columns)
{
	(void)context;
	for (enum column i = 0; i < COLUMN_COUNT; i++) {
		if (columns[i] && column_is_number(i))
			printf("%lld", strtoll(columns[i], NULL, 10));
		else if (columns[i])
			csv_text(columns[i]);
		putchar(i + 1 < COLUMN_COUNT ? ',' : '\n');
	}
}

static enum status run_list(struct cli *cli)
{
	struct listing l = {
		cli,  cli->json ? json_head : text_head, cli->json ? json_row : text_row, false, 0,
		{ 0 }
	};
	const enum status status = list(&l);
	const uint64_t *n = l.results, tried = l.rows - n[RESULT_KNOWN];
	const double yield = tried ? (double)n[RESULT_PASS] / (double)tried : 0;

	if (!l.headed)
		return status;
	for (size_t i = 0; i < RESULT_COUNT; i++)
		report_count(cli->report, result_names[i], n[i]);
	report_set(cli->report, "yield", tried ? json_real(yield) : json_null());
	say(cli,
	    "%" PRIu64 " passed, %" PRIu64 " failed, %" PRIu64 " interrupted, %" PRIu64
	    " known; yield %.1f %%",
	    n[RESULT_PASS], n[RESULT_FAIL], n[RESULT_INTERRUPTED], n[RESULT_KNOWN], 100 * yield);
	if (cli->json) {
		fputs("], ", stdout);
		report_print_rest(cli->report, status, &cli->error);
		cli->json = false;
	}
	return status;
}

static enum status run_export(struct cli *cli)
{
	const char *format = cli->args.option[OPT_TABLE_FORMAT];
	const bool json = format && !strcmp(format, "json");
	struct listing l = { cli,  json ? json_head : csv_head, json ? json_row : csv_row, false, 0,
			     { 0 } };

	if (format && !json && (cli->json || strcmp(format, "csv") != 0))
		return error_set(&cli->error, STATUS_USAGE,
				 "--format takes json, or csv without --json; not '%s'", format);
	if (cli->json)
		return run_list(cli);

	const enum status status = list(&l);

	if (json && !status)
		puts("]");
	return status;
}

const struct command command_ledger_list = {
	.name = "ledger list",
	.operands = "LEDGER",
	.options = OPTS_FILTER,
	.summary = "List a ledger's attempts and their yield",
	.example = "ledger list line.db --since 2026-12-01 --result fail",
	.run = run_list,
};

const struct command command_ledger_export = {
	.name = "ledger export",
	.operands = "LEDGER",
	.options = OPTS_FILTER | OPT(TABLE_FORMAT),
	.summary = "Write a ledger's attempts out as CSV or JSON",
	.example = "ledger export line.db --format csv",
	.run = run_export,
};
