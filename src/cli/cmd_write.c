#include "cli/connect.h"
#include "cli/dialogue.h"
#include "cli/source.h"

static enum status run(struct cli *cli)
{
	static struct write_job job;
	static struct source source;
	const char *path = cli->args.operands[1];
	struct target_options options;

	job.raw = source.load.raw = cli->args.option[OPT_RAW];
	job.dry_run = cli->args.option[OPT_DRY_RUN];
	if (connect_options(cli, TARGET_I2C, &options) || source_file(cli, path, &source))
		return cli->error.status;
	if (source_validate(cli, &source, &source.load.edid))
		return error_hint(&cli->error, "%s%s--raw writes the bytes as they are",
				  cli->error.hint, cli->error.hint[0] ? "; " : "");
	if (dialogue_fuse_policy(cli, options.chip, &job.fuse))
		return cli->error.status;
	edid_set(&job.image, source.load.edid.bytes, source.load.edid.size);
	if (write_check(&job, options.chip, &cli->error))
		return cli->error.status;
	return dialogue_run(cli, cli->args.operands[0], &job);
}

const struct command command_write = {
	.name = "write",
	.operands = "TARGET FILE",
	.options = OPTS_SOURCE | OPTS_FUSE | OPT(YES) | OPT(DRY_RUN) | OPT(BACKUP) | OPT(RAW),
	.summary = "Back a chip up, write an EDID to it and verify it",
	.example = "write /dev/i2c-3 edid.bin",
	.run = run,
};
