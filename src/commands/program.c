#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/kernel.h"
#include "commands/apply/prompted_write.h"
#include "commands/input/connect.h"
#include "commands/input/source.h"
#include "commands/print/describe.h"
#include "commands/station/fixtures.h"
#include "commands/station/hooks.h"
#include "commands/station/operator.h"
#include "commands/station/templates.h"
#include "edit/identity.h"
#include "station/open.h"
#include "target/open_bus.h"

#include <stdlib.h>
#include <string.h>

static struct station station;

static struct text_list more_templates;
static bool no_create;
static struct number_option date_week, date_year;

static enum status parse_range(const struct option *option, const char *text, struct error *err)
{
	struct order *order = option->to;
	const size_t length = strcspn(text, "-");
	char first[24];

	snprintf(first, sizeof(first), "%.*s", (int)length, text);

	const bool has_numbers = text[length] && length < sizeof(first) &&
				 text_to_u32(first, UINT32_MAX, &order->first) &&
				 text_to_u32(text + length + 1, UINT32_MAX, &order->last);

	order->has_range = has_numbers && order->first <= order->last;
	if (order->has_range)
		return STATUS_OK;
	return error_set(err, STATUS_USAGE,
			 "--serials takes FIRST-LAST, rising and up to 4294967295, not '%s'", text);
}

/* The text's length depends on other options, so order_check() checks the pattern again. */
static enum status parse_pattern(const struct option *option, const char *text, struct error *err)
{
	*(const char **)option->to = text;
	if (!strstr(text, "{serial") && !strstr(text, "{scan}"))
		return error_set(
			err, STATUS_USAGE,
			"the pattern '%s' has no {serial}, so every unit would get the same text",
			text);
	return stamp_text(&(struct serial){ .numbered = true }, text, "0", stamp_today(), err);
}

static const struct option options[] = {
	FIXTURE_OPTIONS(station),
	OPTION_FLAG("no-create", 0, &no_create, "fail if that ledger does not exist yet"),
	OPTION("input", 0, "FILE", "the template of a further input; targets then come in groups",
	       option_texts, &more_templates, .repeats = true),
	OPTION("serials", 0, "FIRST-LAST", "the range that serial numbers come from", parse_range,
	       &station.order, ),
	OPTION("serial-text", 0, "PATTERN", "the serial text, as MN{year}{week}{serial:06}",
	       parse_pattern, &station.order.pattern, ),
	OPTION_FLAG("serials-per-product", 0, &station.order.per_product,
		    "count serial numbers for each EDID maker and product code"),
	OPTION_FLAG("downgrade", 0, &station.order.downgrade,
		    "take a unit back to the job's revision from a later one"),
	OPTION_FLAG("new-serial", 0, &station.order.new_serial,
		    "give a new serial even to a unit that has passed"),
	OPTION_FLAG("reissue", 0, &station.order.reissue,
		    "with --scan, give a reworked unit the serial that it had"),
	OPTION_FLAG("ddc1", 0, &station.order.inspect_ddc1,
		    "also inspect each unit over DDC1; needs vclk and vcc"),
	OPTION_FLAG("check-protection", 0, &station.order.check_protection,
		    "fail a unit unless each chip then refuses a write"),
	OPTION_GROUP(save_wait_group),
	OPTION_GROUP(hook_group),
	OPTION_NUMBER("week", "N", &date_week, 0, UINT8_MAX,
		      "the week, 1 to 54; 0 for none, 255 for a model year"),
	OPTION_NUMBER("year", "N", &date_year, EDIT_FIRST_YEAR, EDIT_LAST_YEAR,
		      "the year, 1990 to 2245"),
	OPTION_GROUP(dry_run_group),
	OPTION_GROUP(terminal_options),
	OPTION_GROUP(fuse_group),
	OPTION_GROUP(source_group),
	{ 0 },
};

static enum status settle_order(struct cli *cli)
{
	struct order *order = &station.order;
	bool reads_stdin = !job_is_given() && !strcmp(cli->operands[0], "-");

	order->count = job_is_given() ? job_get()->input_count : 1 + more_templates.count;
	for (size_t n = 0; n < more_templates.count; n++)
		reads_stdin |= !strcmp(more_templates.texts[n], "-");
	/* With no range, a job's serials can only come from its labels. */
	order->scan |=
		connect_options()->dry_run && job_is_given() && order->label && !order->has_range;

	const struct {
		bool is_made;
		const char *text;
	} mistakes[] = {
		{ order->scan && reads_stdin, "with --scan, standard input is the scanner's" },
		{ !order->scan && order->reissue, "--reissue goes with --scan" },
		{ !order->scan && !order->has_range, "program needs --serials or --scan" },
		{ job_is_given() && more_templates.count,
		  "with --job, the templates are the job's inputs, and not --input's" },
	};

	for (size_t n = 0; n < COUNT_OF(mistakes); n++)
		if (mistakes[n].is_made)
			return error_set(&cli->error, STATUS_USAGE, "%s", mistakes[n].text);
	order->ledger.place.writes = true;
	order->ledger.place.creates = !no_create;
	order_name_station(order);
	order->save_wait_ns = prompted_write_save_wait();
	order->week = number_if_given(&date_week);
	order->year = number_if_given(&date_year);
	return STATUS_OK;
}

static enum status load_templates(struct cli *cli)
{
	struct order *order = &station.order;
	const struct chip *with_fuse = NULL;
	const char *paths[ORDER_MAX_INPUTS];
	char line[160];

	for (size_t n = 0; n < order->count && !job_is_given(); n++)
		paths[n] = n ? more_templates.texts[n - 1] : cli->operands[0];
	if (templates_load(cli, order, job_is_given() ? NULL : paths))
		return cli->error.status;
	for (const struct input *input = order->inputs; input < order->inputs + order->count;
	     input++) {
		with_fuse = input->chip && input->chip->fuse ? input->chip : with_fuse;
		if (!terminal_yes())
			tell("template: %s", report_describe(&input->template, line, sizeof(line)));
	}
	return prompted_write_fuse_policy(cli, with_fuse, &order->fuse) ?
		       cli->error.status :
		       order_check(order, &cli->error);
}

static void note_overrides(void)
{
	for (size_t i = 0; i < station.count; i++) {
		struct bus_list buses;
		struct bus_info bus;

		if (open_bus_find(station.targets[i], &buses, &(struct error){ 0 }))
			continue;
		sysfs_describe_bus(buses.numbers[0], &bus);
		if (kernel_is_overridden(bus.connector))
			tell("note: %s: an override hides this chip from the kernel",
			     station.targets[i]);
	}
}

static void warn_of_any_scan(const struct order *order)
{
	if (order->scan && !order->label && order->pattern && !strstr(order->pattern, "{scan}"))
		order->ledger.notice(
			"warning: with no label pattern, any barcode becomes the serial, and "
			"one that is no number takes the place of serial_text; set 'label' or "
			"--label");
}

/* Around New Year, today's ISO week belongs to another year than today's date does. */
static void warn_of_half_date(const struct order *order)
{
	const struct date today = stamp_today(), date = order_date(order);

	if (!order->week != !order->year && today.year != today.calendar_year)
		tell("warning: today is in ISO week %u of %u, so units are dated week %u of %u; "
		     "give --week and --year together",
		     today.week, today.year, date.week, date.year);
}

static enum status check_clock(struct cli *cli)
{
	if (!order_check_clock(time(NULL), &cli->error))
		return STATUS_OK;
	report_set(cli->report, "reason", json_string(reason_name(REASON_CLOCK)));
	return cli->error.status;
}

static enum status check_revision(struct cli *cli)
{
	enum reason reason = REASON_REVISION;
	enum status status = order_check_revision(&station.order, &cli->error);

	if (!status) {
		reason = REASON_DOWNGRADE;
		status = order_check_replaced(&station.order, &cli->error);
	}
	if (status == STATUS_REFUSED)
		report_set(cli->report, "reason", json_string(reason_name(reason)));
	return status;
}

static enum status run(struct cli *cli)
{
	if (job_load(cli, &command_program))
		return cli->error.status;
	station.job = unit_program;
	operator_attach(&station, cli);
	if (hooks_attach(&station, &cli->error) || settle_order(cli))
		return cli->error.status;
	if (fixtures_settle(cli, &station, !job_is_given()) || check_clock(cli) ||
	    load_templates(cli))
		return cli->error.status;
	warn_of_any_scan(&station.order);
	warn_of_half_date(&station.order);
	if (connect_options()->dry_run)
		return hooks_check(&cli->error) ? cli->error.status : preview_run(cli, &station);
	if (terminal_confirm(cli, "Program each unit without asking again? [y/N]") ||
	    ledger_open(&station.order.ledger, &cli->error) || check_revision(cli) ||
	    order_compare_clock(&station.order, time(NULL), &cli->error))
		return cli->error.status;
	note_overrides();
	return fixtures_run(cli, &station);
}

const struct command command_program = {
	.name = "program",
	.operands = "TEMPLATE TARGET...",
	.options = options,
	.summary = "Program units with unique serials, and keep a ledger",
	.example = "program template.bin 3 4 --ledger line.db --serials 1000-1999 --yes",
	.run = run,
	.has_operands = job_is_given,
};
