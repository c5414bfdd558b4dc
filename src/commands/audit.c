#include "station/audit.h"
#include "commands/shared.h"
#include "commands/shared/fixtures.h"
#include "commands/shared/operator.h"
#include "station/open.h"

static enum status run(struct cli *cli)
{
	station.order.count = cli->count;
	station.job = unit_audit;
	operator_attach(&station, cli);
	if (fixtures_settle(cli, 0) || ledger_open(&station.order.ledger, &cli->error))
		return cli->error.status;
	ledger_close(&station.order.ledger);
	return fixtures_run(cli);
}

const struct command command_audit = {
	.name = "audit",
	.operands = "TARGET...",
	.options = OPTIONS(OPTION_GROUP(fixture_group), OPTION_GROUP(target_group)),
	.summary = "Check that a unit's chips hold what the ledger passed",
	.example = "audit --ledger line.db 3 4",
	.run = run,
};
