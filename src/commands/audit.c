#include "commands/input/connect.h"
#include "commands/input/source.h"
#include "commands/station/fixtures.h"
#include "commands/station/operator.h"
#include "commands/station/templates.h"
#include "station/open.h"
#include "station/unit.h"

static struct station station;

static enum status run(struct cli *cli)
{
	struct order *order = &station.order;

	if (job_load(cli, &command_audit))
		return cli->error.status;
	if (order->ledger.place.where && cli->count &&
	    source_check_order(cli, order->ledger.place.where, "audit",
			       "--ledger LEDGER TARGET..."))
		return cli->error.status;
	order->count = job_is_given() ? job_get()->input_count : cli->count;
	order->ledger.place.writes = order->records;
	order->check_protection = job_get()->checks_protection;
	order_name_station(order);
	station.job = unit_audit;
	operator_attach(&station, cli);
	if (fixtures_settle(cli, &station, 0))
		return cli->error.status;
	if (job_is_given() && templates_load(cli, order, NULL))
		return cli->error.status;
	if (ledger_open(&order->ledger, &cli->error) || order_check_revision(order, &cli->error))
		return cli->error.status;
	if (!order->records)
		ledger_close(&order->ledger);
	return fixtures_run(cli, &station);
}

const struct command command_audit = {
	.name = "audit",
	.operands = "TARGET...",
	.options = OPTIONS(
		FIXTURE_OPTIONS(station),
		OPTION_FLAG("keep-fuse", 0, &station.order.unlocked,
			    "pass a unit whose checksum lock-fuse has yet to write"),
		OPTION_FLAG("record", 0, &station.order.records, "keep each verdict in the ledger"),
		OPTION_GROUP(target_group)),
	.summary = "Check that a unit's chips hold what the ledger passed",
	.example = "audit --ledger line.db 3 4",
	.run = run,
	.has_operands = job_is_given,
};
