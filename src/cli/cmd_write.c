#include "cli/change.h"
#include "cli/connect.h"
#include "cli/source.h"

static enum status run(struct cli *cli)
{
	static struct write_job job;
	const char *path = cli->args.operands[1];
	struct target_options options;

	job.raw = cli->args.option[OPT_RAW];
	job.dry_run = cli->args.option[OPT_DRY_RUN];
	if (connect_options(cli, TARGET_I2C, &options) ||
	    source_file(cli, path, job.raw, &job.image) ||
	    change_fuse_policy(cli, options.chip, &job.fuse))
		return cli->error.status;
	if (write_check(&job, options.chip, &cli->error))
		return error_prefix(&cli->error, path);
	return change_run(cli, cli->args.operands[0], &job);
}

const struct command command_write = {
	.name = "write",
	.operands = "TARGET FILE",
	.options = OPTS_TARGET | OPTS_FUSE | OPT(YES) | OPT(DRY_RUN) | OPT(BACKUP) | OPT(RAW),
	.summary = "Back a chip up, write an EDID to it and verify it",
	.example = "write /dev/i2c-3 edid.bin",
	.run = run,
};
