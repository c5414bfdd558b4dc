#include "base/text.h"
#include "cli/connect.h"
#include "cli/dialogue.h"
#include "cli/operator.h"
#include "cli/report.h"
#include "cli/source.h"
#include "cli/terminal.h"
#include "edid/edit.h"
#include "target/distinct.h"

#include <string.h>
#include <unistd.h>

#define MOST_TARGETS 256
#define DEFAULT_TIMEOUT_S 60

static enum status parse_range(struct cli *cli, struct order *order)
{
	const char *text = cli->args.option[OPT_SERIALS];
	char first[24];

	order->has_range = text;
	if (!text)
		return order->scan ? STATUS_OK :
				     error_set(&cli->error, STATUS_USAGE,
					       "program needs --serials or --scan");

	const size_t length = strcspn(text, "-");

	snprintf(first, sizeof(first), "%.*s", (int)length, text);
	if (text[length] && length < sizeof(first) &&
	    text_to_u32(first, UINT32_MAX, &order->first) &&
	    text_to_u32(text + length + 1, UINT32_MAX, &order->last) && order->first <= order->last)
		return STATUS_OK;
	return error_set(&cli->error, STATUS_USAGE,
			 "--serials takes FIRST-LAST, rising and up to 4294967295, not '%s'", text);
}

static enum status parse_order(struct cli *cli, struct station *station)
{
	static uint32_t week, year;
	static char host[256];
	const struct arguments *args = &cli->args;
	const char *const *option = args->option;
	struct order *order = &station->order;
	uint32_t timeout_s = DEFAULT_TIMEOUT_S;

	gethostname(host, sizeof(host) - 1);
	order->station = option[OPT_STATION] ? option[OPT_STATION] : host;
	order->pattern = option[OPT_PATTERN];
	order->week = option[OPT_WEEK] ? &week : NULL;
	order->year = option[OPT_YEAR] ? &year : NULL;
	order->scan = option[OPT_SCAN];
	order->new_serial = option[OPT_NEW_SERIAL];
	order->inspect_ddc1 = option[OPT_DDC1];
	station->loop = option[OPT_LOOP];
	if (!option[OPT_LEDGER])
		return error_set(&cli->error, STATUS_USAGE, "program needs --ledger");
	if (option[OPT_UNITS] && !station->loop)
		return error_set(&cli->error, STATUS_USAGE, "--count goes with --loop");
	if (order->scan && !strcmp(args->operands[0], "-"))
		return error_set(&cli->error, STATUS_USAGE,
				 "with --scan, standard input is the scanner's");
	if (parse_range(cli, order) ||
	    options_number(args, OPT_WEEK, 0, UINT8_MAX, &week, &cli->error) ||
	    options_number(args, OPT_YEAR, EDIT_FIRST_YEAR, EDIT_LAST_YEAR, &year, &cli->error) ||
	    options_number(args, OPT_UNITS, 1, UINT32_MAX, &station->most_units, &cli->error) ||
	    options_number(args, OPT_TIMEOUT, 1, 86400, &timeout_s, &cli->error))
		return STATUS_USAGE;
	station->timeout_ns = timeout_s * SECOND;
	return STATUS_OK;
}

/* --pins has a set of lines for each target, with '+' between them. */
static enum status parse_fixtures(struct cli *cli, struct station *station)
{
	static struct target_options options[MOST_TARGETS];
	static char *pins;

	station->targets = cli->args.operands + 1;
	station->count = cli->args.count - 1;
	station->options = options;
	if (station->count > MOST_TARGETS)
		return error_set(&cli->error, STATUS_USAGE, "a station has %d fixtures at most",
				 MOST_TARGETS);
	if (connect_options(cli, TARGET_I2C, options))
		return cli->error.status;
	if (options->trace && (station->count > 1 || station->loop))
		return error_set(&cli->error, STATUS_USAGE, "--trace records a single unit");
	options->progress = NULL;
	pins = options->pins ? strdup(options->pins) : NULL;

	char *rest = pins;

	for (size_t i = 0; i < station->count; i++) {
		options[i] = options[0];
		options[i].pins = strsep(&rest, "+");
	}
	if (cli->args.option[OPT_PINS] && (rest || !options[station->count - 1].pins))
		return error_set(
			&cli->error, STATUS_USAGE,
			"--pins needs one set of lines for each target, with '+' between them");
	return targets_distinct(station->targets, options, station->count, &cli->error);
}

static enum status load_template(struct cli *cli, struct station *station)
{
	static struct source source;
	const char *path = cli->args.operands[0];
	const struct chip *chip = station->options->chip;
	struct order *order = &station->order;
	char line[160];

	if (source_file(cli, path, &source) || source_validate(cli, &source, &source.load.edid) ||
	    dialogue_fuse_policy(cli, chip, &order->fuse))
		return cli->error.status;
	edid_set(&order->template, source.load.edid.bytes, source.load.edid.size);
	if (order_check(order, chip, &cli->error))
		return cli->error.status;
	if (!cli->args.option[OPT_YES])
		tell("template: %s", report_describe(&order->template, line, sizeof(line)));
	return STATUS_OK;
}

static enum status run(struct cli *cli)
{
	static struct station station;

	pthread_mutex_init(&station.order.ledger_lock, NULL);
	if (parse_order(cli, &station) || parse_fixtures(cli, &station) ||
	    load_template(cli, &station) ||
	    terminal_confirm(cli, "Program each unit without asking again? [y/N]") ||
	    ledger_open(&station.order.ledger, cli->args.option[OPT_LEDGER], true, &cli->error))
		return cli->error.status;
	/* From here on, each unit has a report of its own. */
	json_decref(cli->report);
	cli->report = NULL;
	terminal_catch_signals();
	operator_attach(&station, cli);
	return station_run(&station, &cli->error);
}

const struct command command_program = {
	.name = "program",
	.operands = "TEMPLATE TARGET...",
	.options = OPTS_SOURCE | OPTS_FUSE | OPT(YES) | OPT(LEDGER) | OPT(SERIALS) | OPT(PATTERN) |
		   OPT(WEEK) | OPT(YEAR) | OPT(SCAN) | OPT(LOOP) | OPT(UNITS) | OPT(NEW_SERIAL) |
		   OPT(DDC1) | OPT(STATION) | OPT(TIMEOUT),
	.summary = "Program units with unique serials, and keep a ledger",
	.example = "program template.bin 3 4 --ledger line.db --serials 1000-1999 --yes",
	.run = run,
};
