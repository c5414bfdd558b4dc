#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/prompted_write.h"
#include "commands/input/connect.h"
#include "commands/input/source.h"
#include "core/lock.h"
#include "core/write.h"

static const char *path;

static const struct option options[] = {
	OPTION_FILE("expect", 0, &path, "go on only if the chip holds this EDID"),
	OPTION_GROUP(prompted_write_group),
	OPTION_GROUP(source_group),
	{ 0 },
};

static enum status run(struct cli *cli)
{
	static struct write_job job;
	static struct source expected;

	if ((path && source_file(cli, path, &expected)) ||
	    lock_plan(&job, connect_options()->chip, path ? &expected.load.edid : NULL,
		      &cli->error))
		return cli->error.status;

	const enum status status = prompted_write_run(cli, cli->operands[0], NULL, &job);

	report_set(cli->report, "lock_proven", json_boolean(job.lock_proven));
	if (status == STATUS_PROTECTED)
		tell("note: a chip that is locked already, with WP low, looks just the same");
	else if (!status && job.lock_proven)
		tell("the lock is proven: with WP low, a write has no effect");
	else if (!status && !job.dry_run)
		tell("the lock is unproven: testing it needs the wp line. The lock holds only "
		     "while WP is low");
	return status;
}

const struct command command_lock_fuse = {
	.name = "lock-fuse",
	.operands = "TARGET",
	.options = options,
	.summary = "Write a 24LCS21's checksum, which sets its fuse for good",
	.example = "lock-fuse gpio:gpiochip0,scl=0,sda=1,vclk=2,wp=3 --chip 24lcs21",
	.run = run,
};
