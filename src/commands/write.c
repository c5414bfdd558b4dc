#include "core/write.h"
#include "commands/apply/kernel.h"
#include "commands/apply/prompted_write.h"
#include "commands/input/connect.h"
#include "commands/input/source.h"
#include "commands/print/flaws.h"
#include "core/undo_guard.h"

static struct undo_guard written;
static bool undoes;

static enum status parse_undo(const struct option *option, const char *text, struct error *err)
{
	undoes = undo_guard_parse(option->to, text);
	if (undoes)
		return STATUS_OK;
	return error_set(err, STATUS_USAGE,
			 "--undo takes the hex digits that the write printed after it, not '%s'",
			 text);
}

static enum status check_unit(struct write_job *job, struct error *err)
{
	return job->force ? STATUS_OK : undo_guard_check(&written, &job->image, &job->old, err);
}

static enum status run(struct cli *cli)
{
	static struct write_job job;
	static struct source source;
	const char *path = cli->operands[1];

	job.raw = source_is_raw();
	job.prepare = undoes ? check_unit : NULL;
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
	/* With --index, the file's name alone would not say which EDID is meant. */
	return prompted_write_run(cli, cli->operands[0], source.load.index ? NULL : path, &job);
}

const struct command command_write = {
	.name = "write",
	.operands = "TARGET FILE",
	.options = OPTIONS(OPTION_GROUP(raw_group), OPTION_GROUP(prompted_write_group),
			   OPTION("undo", 0, "UNIT",
				  "as a write prints it: refuse another monitor's chip", parse_undo,
				  &written, ),
			   OPTION_GROUP(save_wait_group), OPTION_GROUP(reload_group),
			   OPTION_GROUP(fuse_group), OPTION_GROUP(source_group)),
	.summary = "Back a chip up, write an EDID to it and verify it",
	.example = "write /dev/i2c-3 edid.bin",
	.run = run,
};
