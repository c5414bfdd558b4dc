#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/print/csv.h"
#include "station/listing.h"
#include "station/moment.h"
#include "station/open.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define ROW "%-20s %-11s %-10s %-13s %s %s%s%s"

/* Counts of units, not of rows. */
struct tally {
	uint64_t results[RESULT_COUNT];
	uint64_t first_tries, first_passes;
};

/* Rows are printed as they come: a ledger may have millions. */
struct listing {
	struct cli *cli;
	void (*head)(const struct cli *cli);
	sql_row *row;
	bool headed;
	uint64_t rows;
	struct tally total;
	int64_t unit; /* the first id of the unit that was seen last */
	json_t *groups; /* for --by: each name's place in @tallies */
	json_t *stations; /* and the stations that were seen, as keys */
	struct tally *tallies;
	bool out_of_memory;
};

static struct attempt_filter filter;
static const char *date, *since, *until;
static struct number_option result, format, by;

static enum status parse_date(const struct option *option, const char *text, struct error *err)
{
	if (strlen(text) == 10 && text[4] == '-' &&
	    moment_read(text, 0, false, (char[MOMENT_SIZE]){ 0 }))
		return option_text(option, text, err);
	return error_set(err, STATUS_USAGE, "--%s takes a date as YYYY-MM-DD, not '%s'",
			 option->name, text);
}

static enum status parse_time(const struct option *option, const char *text, struct error *err)
{
	if (moment_read(text, time(NULL), false, (char[MOMENT_SIZE]){ 0 }))
		return option_text(option, text, err);
	error_set(err, STATUS_USAGE,
		  "--%s takes a date as YYYY-MM-DD, a time as HH:MM, or both, not '%s'",
		  option->name, text);
	return error_hint(
		err,
		"a time is in UTC, unless an offset such as +01:00 or the word 'local' follows it");
}

/* DDC2026 or DDC-2026, as backups are named; or the code alone, as --product of edit takes it. */
static enum status parse_product(const struct option *option, const char *text, struct error *err)
{
	static char product[PRODUCT_SIZE];
	const char *code = strlen(text) > 3 ? text + 3 + (strchr("-: ", text[3]) != NULL) : "";
	uint32_t number;

	*(const char **)option->to = product;
	if (text_to_u32(text, UINT16_MAX, &number)) {
		snprintf(product, sizeof(product), "%04X", number);
		return STATUS_OK;
	}
	if (strlen(code) != 4 || strspn(code, "0123456789abcdefABCDEF") != 4)
		return error_set(err, STATUS_USAGE,
				 "--product takes a maker and code, as DDC2026, or a code alone, "
				 "as 0x2026; not '%s'",
				 text);
	snprintf(product, sizeof(product), "%.3s%s", text, code);
	for (char *c = product; *c; c++)
		*c = (char)toupper((uint8_t)*c);
	return STATUS_OK;
}

static const char *result_name(size_t n)
{
	if (n < RESULT_COUNT)
		return result_names[n];
	return n == RESULT_COUNT ? "shipped" : NULL;
}

static const char *group_name(size_t n)
{
	return (const char *const[]){ "station", "target", "day", NULL }[n];
}

static const char *format_name(size_t n)
{
	return (const char *const[]){ "csv", "json", NULL }[n];
}

static const struct option filter_options[] = {
	OPTION_TEXT("serial", 0, "SERIAL", &filter.serial,
		    "only this serial number, text or label"),
	OPTION("product", 0, "PRODUCT", "only this product, as DDC2026 or 0x2026", parse_product,
	       &filter.product, ),
	OPTION_TEXT("station", 0, "TEXT", &filter.station, "only this station"),
	OPTION_TEXT("revision", 0, "TEXT", &filter.revision, "only this revision of a job"),
	OPTION_TEXT("operator", 0, "TEXT", &filter.operator_name, "only this operator"),
	OPTION_TEXT("order", 0, "TEXT", &filter.work_order, "only this work order"),
	OPTION("date", 0, "DATE", "only this day, as YYYY-MM-DD in UTC", parse_date, &date, ),
	OPTION("since", 0, "TIME",
	       "only from this day or time on, as '2026-12-01 06:00'; UTC by default", parse_time,
	       &since, ),
	OPTION("until", 0, "TIME", "only up to and including this day or time", parse_time,
	       &until, ),
	OPTION("result", 0, "RESULT",
	       "only pass, known, reissue, fail, interrupted, audit-pass, audit-fail or shipped",
	       option_choice, &result, .choice = result_name),
	OPTION_FLAG("hook-failed", 0, &filter.hook_failed,
		    "only where the after hook failed or never finished"),
	{ 0 },
};

static const struct option export_options[] = {
	OPTION_GROUP(filter_options),
	OPTION("format", 'f', "csv|json", "the format; csv by default", option_choice, &format,
	       .choice = format_name),
	{ 0 },
};

static int64_t unit_of(const char *const *columns)
{
	return strtoll(columns[columns[COLUMN_FIRST_ID] ? COLUMN_FIRST_ID : COLUMN_ID], NULL, 10);
}

static void count(struct tally *tally, const char *const *columns)
{
	const enum result ended = result_from_name(columns[COLUMN_RESULT]);

	if (ended < RESULT_COUNT)
		tally->results[ended]++;
	if (!columns[COLUMN_FIRST_TRY])
		return;
	tally->first_tries++;
	tally->first_passes += ended == RESULT_PASS;
}

static void take_row(void *context, const char *const *columns)
{
	struct listing *listing = context;

	listing->row(listing, columns);
	listing->rows++;

	const int64_t unit = unit_of(columns);

	if (unit != listing->unit)
		count(&listing->total, columns);
	listing->unit = unit;
}

static enum status list(struct listing *listing)
{
	struct cli *cli = listing->cli;
	struct ledger ledger = { .place.where = cli->operands[0] };
	static char from[MOMENT_SIZE], to[MOMENT_SIZE];
	const time_t now = time(NULL);

	if (date)
		since = until = date;
	filter.since = since && moment_read(since, now, false, from) ? from : NULL;
	filter.until = until && moment_read(until, now, true, to) ? to : NULL;
	if (filter.since && filter.until && strcmp(from, to) > 0) {
		/* If --since is the later time of day, as for a night shift, it means yesterday. */
		if (moment_is_time_of_day(since) && moment_is_time_of_day(until))
			moment_read(since, now - MOMENT_DAY_S, false, from);
		else
			tell("warning: --since is later than --until, so nothing is listed");
	}
	filter.shipped = result.given && result.value == RESULT_COUNT;
	filter.result = result.given && !filter.shipped ? result_names[result.value] : NULL;
	if (ledger_open(&ledger, &cli->error))
		return cli->error.status;
	if (listing->head)
		listing->head(cli);
	listing->headed = true;

	uint64_t unplaced = 0;
	const enum status status =
		listing_each(&ledger, &filter, take_row, listing, &unplaced, &cli->error);

	report_count(cli->report, "unknown_product", unplaced);
	if (unplaced)
		tell("warning: %" PRIu64
		     " old attempts that did not pass have no known product and are "
		     "left out, so the yield may be too high",
		     unplaced);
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
		c[i] = text_or(columns[i], "-");
	say(((struct listing *)context)->cli, ROW, c[COLUMN_TIME], c[COLUMN_RESULT],
	    c[COLUMN_SERIAL], c[COLUMN_SERIAL_TEXT], c[COLUMN_STATION], c[COLUMN_TARGET],
	    message ? ": " : "", text_or(message, ""));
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

static void csv_row(void *context, const char *const *columns)
{
	(void)context;
	for (enum column i = 0; i < COLUMN_COUNT; i++) {
		if (columns[i])
			(column_is_number(i) ? csv_number : csv_text)(columns[i]);
		putchar_unlocked(i + 1 < COLUMN_COUNT ? ',' : '\n');
	}
}

static enum column grouped_by(void)
{
	return (const enum column[]){ COLUMN_STATION, COLUMN_TARGET, COLUMN_TIME }[by.value];
}

/* NULL if memory runs out. */
static struct tally *tally_of(struct listing *listing, const char *name)
{
	const json_t *place = json_object_get(listing->groups, name);
	const size_t size = json_object_size(listing->groups);

	if (place)
		return &listing->tallies[json_integer_value(place)];

	struct tally *more = reallocarray(listing->tallies, size + 1, sizeof(*more));

	if (!more)
		return NULL;
	listing->tallies = more;
	more[size] = (struct tally){ 0 };
	report_count(listing->groups, name, size);
	return &more[size];
}

/* Each station has targets of its own, so their key is a JSON array of both names. */
static char *key_of(enum column column, const char *const *columns)
{
	if (column != COLUMN_TARGET)
		return text_to_utf8(columns[column]);

	json_t *pair = json_pack("[o, o]", report_text(columns[column]),
				 report_text(columns[COLUMN_STATION]));
	char *key = json_dumps(pair, 0);

	json_decref(pair);
	return key;
}

static void group_row(void *context, const char *const *columns)
{
	struct listing *listing = context;
	const enum column column = grouped_by();
	char *name = key_of(column, columns);

	json_object_set_new_nocheck(listing->stations, columns[COLUMN_STATION], json_true());
	if (name && column == COLUMN_TIME)
		name[strcspn(name, "T")] = '\0';
	/* Each of a unit's chips has a target of its own. */
	if (name && (column == COLUMN_TARGET || unit_of(columns) != listing->unit)) {
		struct tally *tally = tally_of(listing, name);

		listing->out_of_memory |= !tally;
		if (tally && (column != COLUMN_TARGET || !listing_is_blameless(columns)))
			count(tally, columns);
	}
	free(name);
}

static void show_first_tries(const struct cli *cli, json_t *object, const char *name,
			     const struct tally *t)
{
	const double yield = t->first_tries ? (double)t->first_passes / (double)t->first_tries : 0;

	report_count(object, "first_tries", t->first_tries);
	report_count(object, "first_passes", t->first_passes);
	report_set(object, "first_pass_yield", t->first_tries ? json_real(yield) : json_null());
	if (t->first_tries)
		say(cli, "%s%sfirst tries: %" PRIu64 " of %" PRIu64 " good (%.1f %%)", name,
		    *name ? ": " : "", t->first_passes, t->first_tries, 100 * yield);
}

static void show_audits(const struct cli *cli, json_t *object, const char *name, const uint64_t *n)
{
	report_count(object, "audit_pass", n[RESULT_AUDIT_PASS]);
	report_count(object, "audit_fail", n[RESULT_AUDIT_FAIL]);
	if (n[RESULT_AUDIT_PASS] || n[RESULT_AUDIT_FAIL])
		say(cli, "%s%saudits: %" PRIu64 " good, %" PRIu64 " bad", name, *name ? ": " : "",
		    n[RESULT_AUDIT_PASS], n[RESULT_AUDIT_FAIL]);
}

/* Reports the counts and their yields in @object, and says them after @name, which may be "". */
static void show_yield(const struct cli *cli, json_t *object, const char *name,
		       const struct tally *tally)
{
	const uint64_t *n = tally->results;
	const uint64_t tried = n[RESULT_PASS] + n[RESULT_FAIL] + n[RESULT_INTERRUPTED];
	const double yield = tried ? (double)n[RESULT_PASS] / (double)tried : 0;
	char reissued[48] = "", share[32] = "";

	/* A group with no tries gets no yield, since 0 % would look like a failure. */
	if (tried || !*name)
		snprintf(share, sizeof(share), "; yield %.1f %%", 100 * yield);
	if (n[RESULT_REISSUE])
		snprintf(reissued, sizeof(reissued), ", %" PRIu64 " reissued", n[RESULT_REISSUE]);
	show_audits(cli, object, name, n);
	show_first_tries(cli, object, name, tally);
	for (size_t i = 0; i <= RESULT_REISSUE; i++)
		report_count(object, result_names[i], n[i]);
	report_set(object, "yield", tried ? json_real(yield) : json_null());
	say(cli,
	    "%s%s%" PRIu64 " passed, %" PRIu64 " failed, %" PRIu64 " interrupted, %" PRIu64
	    " known%s%s",
	    name, *name ? ": " : "", n[RESULT_PASS], n[RESULT_FAIL], n[RESULT_INTERRUPTED],
	    n[RESULT_KNOWN], reissued, share);
}

static json_t *show_target(const struct cli *cli, const char *key, const struct tally *tally,
			   bool names_station)
{
	json_t *pair = json_loads(key, 0, NULL);
	json_t *target = json_array_get(pair, 0), *station = json_array_get(pair, 1);
	json_t *group = json_pack("{s:O?, s:O?}", "target", target, "station", station);
	char name[1024];

	snprintf(name, sizeof(name), "%s", text_or(json_string_value(target), "-"));
	if (names_station)
		text_append(name, sizeof(name), " on %s", text_or(json_string_value(station), "-"));
	show_yield(cli, group, name, tally);
	json_decref(pair);
	return group;
}

static void show_groups(struct cli *cli, struct listing *l)
{
	json_t *list = json_array(), *place;
	const char *name;

	json_object_foreach (l->groups, name, place) {
		if (!l->tallies)
			break;

		const struct tally *tally = &l->tallies[json_integer_value(place)];

		if (grouped_by() == COLUMN_TARGET) {
			json_array_append_new(list, show_target(cli, name, tally,
								json_object_size(l->stations) > 1));
			continue;
		}

		json_t *group = json_pack("{s:s}", group_name(by.value), name);

		show_yield(cli, group, name, tally);
		json_array_append_new(list, group);
	}
	report_set(cli->report, "groups", list);
	json_decref(l->groups);
	json_decref(l->stations);
	free(l->tallies);
}

static enum status run_list(struct cli *cli)
{
	struct listing l = { cli, text_head, .row = text_row };

	if (by.given)
		l = (struct listing){ cli, cli->json ? json_head : NULL, .row = group_row,
				      .groups = json_object(), .stations = json_object() };
	else if (cli->json)
		l = (struct listing){ cli, json_head, .row = json_row };

	filter.marks_first_tries = true;

	enum status status = list(&l);

	if (!status && l.out_of_memory)
		status = error_no_memory(&cli->error);
	if (by.given)
		show_groups(cli, &l);
	if (!l.headed)
		return status;
	show_yield(cli, cli->report, "", &l.total);
	if (cli->json) {
		fputs("], ", stdout);
		report_print_rest(cli->report, status, &cli->error);
		cli->json = false;
	}
	return status;
}

static enum status run_export(struct cli *cli)
{
	const bool json = format.value;
	struct listing l = { cli, csv_head, .row = csv_row };

	if (json)
		l = (struct listing){ cli, json_head, .row = json_row };
	if (format.given && !json && cli->json)
		return error_set(&cli->error, STATUS_USAGE,
				 "--format csv and --json cannot be used together");
	if (cli->json)
		return run_list(cli);
	csv_begin();

	const enum status status = list(&l);

	if (json && !status)
		puts("]");
	return status;
}

const struct command command_ledger_list = {
	.name = "ledger list",
	.operands = "LEDGER",
	.options = OPTIONS(OPTION_GROUP(filter_options),
			   OPTION("by", 0, "KEY", "the yield of each station, target or day",
				  option_choice, &by, .choice = group_name)),
	.summary = "List a ledger's attempts and their yield",
	.example = "ledger list line.db --since 2026-12-01 --result fail",
	.run = run_list,
};

const struct command command_ledger_export = {
	.name = "ledger export",
	.operands = "LEDGER",
	.options = export_options,
	.summary = "Write a ledger's attempts out as CSV or JSON",
	.example = "ledger export line.db --format csv",
	.run = run_export,
};
