#include "core/write.h"
#include "commands/apply/kernel.h"
#include "commands/apply/prompted_write.h"
#include "commands/input/connect.h"
#include "commands/input/source.h"
#include "commands/print/flaws.h"

static enum status run(struct cli *cli)
{
	static struct write_job job;
	static struct source source;
	const char *path = cli->operands[1];

	job.raw = source_is_raw();
	job.dry_run = connect_options()->dry_run;
	if (source_file(cli, path, &source))
		return cli->error.status;
	if (source_validate(cli, &source, &source.load.edid))
		return error_hint(&cli->error, "%s%s--raw writes the bytes as they are",
				  cli->error.hint, cli->error.hint[0] ? "; " : "");
	if (!job.raw)
		flaws_warn(cli, source.name, &source.load.edid);
	if (prompted_write_fuse_policy(cli, connect_options()->chip, &job.fuse))
		return cli->error.status;
	edid_set(&job.image, source.load.edid.bytes, source.load.edid.size);
	if (write_check(&job, connect_options()->chip, &cli->error))
		return cli->error.status;
	/* The name alone does not stand for one of several EDIDs in a file. */
	return prompted_write_run(cli, cli->operands[0], source.load.index ? NULL : path, &job);
}

const struct command command_write = {
	.name = "write",
	.operands = "TARGET FILE",
	.options = OPTIONS(OPTION_GROUP(raw_group), OPTION_GROUP(prompted_write_group),
			   OPTION_GROUP(reload_group), OPTION_GROUP(fuse_group),
			   OPTION_GROUP(source_group)),
	.summary = "Back a chip up, write an EDID to it and verify it",
	.example = "write /dev/i2c-3 edid.bin",
	.run = run,
};
