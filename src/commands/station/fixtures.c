#include "commands/station/fixtures.h"

#include "cli/terminal.h"
#include "commands/input/connect.h"
#include "commands/station/operator.h"
#include "commands/station/scanner.h"
#include "station/transact.h"
#include "target/distinct.h"
#include "target/target.h"

#include <ctype.h>
#include <string.h>

#define DEFAULT_TIMEOUT_S 60

static struct number_option units, timeout_s = { .value = DEFAULT_TIMEOUT_S };
static bool unattended, watches_scanner;

/* POSIX takes \d for the letter d, so the expression would match less than was meant. */
static void warn_of_escapes(const char *text)
{
	for (const char *at = text; (at = strchr(at, '\\')) && at[1]; at += 2)
		if (isalpha((uint8_t)at[1]) && !strchr("wWsSbB", at[1]))
			tell("warning: --label is a POSIX expression, which has no \\%c and takes "
			     "it for "
			     "the letter %c%s",
			     at[1], at[1], at[1] == 'd' ? "; write [0-9] for a digit" : "");
}

enum status fixtures_parse_label(const struct option *option, const char *text, struct error *err)
{
	static regex_t regex;
	const int ret = regcomp(&regex, text, REG_EXTENDED);
	char why[128];

	warn_of_escapes(text);
	if (!ret) {
		*(const regex_t **)option->to = &regex;
		return STATUS_OK;
	}
	regerror(ret, &regex, why, sizeof(why));
	return error_set(err, STATUS_USAGE, "--label takes an extended regular expression: %s",
			 why);
}

const struct option fixture_group[] = {
	OPTION_NUMBER("count", "N", &units, 1, UINT32_MAX, "with --loop, stop after N units"),
	OPTION_NUMBER("timeout", "SECONDS", &timeout_s, 1, 86400,
		      "give up on a fixture or an input after this; 60 by default"),
	OPTION_FLAG("unattended", 0, &unattended,
		    "with --loop, a signal lets units finish and is exit 0"),
	{ 0 },
};

/* --pins has a set of lines for each target, with '+' between them. */
static enum status parse_fixtures(struct cli *cli, struct station *station, size_t first)
{
	static struct target_options fixtures[JOB_MAX_TARGETS];
	static char *pins;
	const struct job *job = job_get();

	station->targets = cli->operands + first;
	station->count = cli->count - first;
	station->options = fixtures;
	if (!station->count) {
		station->targets = job->targets;
		station->fixtures = job->fixtures;
		station->count = job->target_count;
	}
	if (!station->count)
		return error_set(&cli->error, STATUS_USAGE,
				 "the job has no 'fixtures', and no target is given");
	if (station->count % station->order.count)
		return error_set(&cli->error, STATUS_USAGE,
				 "each unit needs a target for each input: %s",
				 job_is_given() ? "in the order of the job's" :
						  "the template's, and then each --input's");
	if (station->count > JOB_MAX_TARGETS)
		return error_set(&cli->error, STATUS_USAGE, "a station has %d fixtures at most",
				 JOB_MAX_TARGETS);
	*fixtures = *connect_options();
	if (fixtures->trace && (station->count > 1 || station->loop))
		return error_set(&cli->error, STATUS_USAGE, "--trace records a single unit");
	fixtures->progress = NULL;
	if (unattended)
		fixtures->interrupted = NULL;
	pins = fixtures->pins ? strdup(fixtures->pins) : NULL;

	char *rest = pins, *set = NULL;

	for (size_t i = 0; i < station->count; i++) {
		set = strsep(&rest, "+");
		fixtures[i] = fixtures[0];
		fixtures[i].pins = set && *set ? set : NULL;
		if (station->fixtures && !connect_options()->pins)
			fixtures[i].pins = job->pins[i];
		fixtures[i].chip = station->order.inputs[i % station->order.count].chip;
	}
	if (connect_options()->pins && (rest || !set))
		return error_set(
			&cli->error, STATUS_USAGE,
			"--pins needs one set of lines for each target, with '+' between them");
	if (targets_distinct(station->targets, fixtures, station->count, &cli->error))
		return cli->error.status;
	return station->loop && !fixtures->dry_run ?
		       targets_hold(station->targets, fixtures, station->count, &cli->error) :
		       STATUS_OK;
}

static void describe_inputs(const struct cli *cli, struct order *order)
{
	static const char *const numbers[ORDER_MAX_INPUTS] = { "1", "2", "3", "4",
							       "5", "6", "7", "8" };
	const bool chip_typed =
		options_were_given(&cli->given, options_find(target_group, "--chip"));
	const struct job *job = job_get();

	order->has_job = job_is_given();
	order->revision.product = job->product;
	order->revision.name = job->revision;
	order->revision.replaces = job->replaces;
	for (size_t n = 0; n < order->count; n++) {
		struct input *input = &order->inputs[n];

		input->name = order->has_job ? job->inputs[n].name : numbers[n];
		input->chip = connect_chips()->chips[connect_chips()->count > 1 ? n : 0];
		if (job->inputs[n].chip && !chip_typed)
			input->chip = job->inputs[n].chip;
	}
}

static bool was_typed(const struct cli *cli, const struct command *command, const char *name)
{
	return options_were_given(&cli->given, options_find(command_options(command), name));
}

/* A job's keys for --scan and --loop are ignored in a run without those options. */
static void pass_over_idle_keys(const struct cli *cli, struct station *station)
{
	const struct command *command =
		station->job == unit_program ? &command_program : &command_audit;

	if (!station->order.scan && !was_typed(cli, command, "--label"))
		station->order.label = NULL;
	units.given &= station->loop || was_typed(cli, command, "--count");
	unattended &= station->loop || was_typed(cli, command, "--unattended");
}

static const char *find_mistake(const struct station *station)
{
	if (!station->order.ledger.place.where)
		return "this command needs --ledger";
	if (units.given && !station->loop)
		return "--count goes with --loop";
	if (station->order.label && !station->order.scan)
		return "--label goes with --scan";
	if (station->order.count > ORDER_MAX_INPUTS)
		return "a unit has 8 inputs at most";
	if (connect_chips()->count > 1 && connect_chips()->count != station->order.count)
		return "--chip takes one part, or one for each input with '+' between them";
	if (unattended && !station->loop)
		return "--unattended goes with --loop";
	return NULL;
}

enum status fixtures_settle(struct cli *cli, struct station *station, size_t first)
{
	struct order *order = &station->order;

	pass_over_idle_keys(cli, station);

	const char *mistake = find_mistake(station);

	if (mistake)
		return error_set(&cli->error, STATUS_USAGE, "%s", mistake);

	describe_inputs(cli, order);
	pthread_mutex_init(&order->ledger_lock, NULL);
	order->ledger.patience_s = timeout_s.value;
	station->max_units = units.value;
	station->timeout_ns = timeout_s.value * SECOND;
	return parse_fixtures(cli, station, first);
}

static bool is_closing(void)
{
	return terminal_interrupted() || (watches_scanner && scanner_is_gone());
}

enum status fixtures_run(struct cli *cli, struct station *station)
{
	struct order *order = &station->order;

	order->lets_go = station->loop && !ledger_is_url(order->ledger.place.where);
	if (order->ledger.place.writes && transact_anchor(order, &cli->error))
		return cli->error.status;
	if (order->lets_go)
		ledger_close(&order->ledger);
	json_decref(cli->report);
	cli->report = NULL;
	terminal_catch_signals();
	watches_scanner =
		station->loop && station->order.scan && (station->order.has_job || unattended);
	station->is_closing = is_closing;

	const enum status status = operator_run(station, cli);

	if (order->is_lost)
		return status;
	/* Exit 7 keeps systemd from restarting the service. */
	if (unattended && station->has_halted)
		return error_reword(&cli->error, STATUS_REFUSED, "%s", cli->error.cause);
	/* Each unit has had its verdict, and a service that was told to stop has not failed. */
	if (terminal_interrupted())
		return unattended ? STATUS_OK : status;
	if (watches_scanner && scanner_is_gone())
		return error_set(&cli->error, STATUS_NO_DEVICE, "the scanner has gone away");
	return status;
}
