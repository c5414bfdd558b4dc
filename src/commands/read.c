#include "core/read.h"
#include "commands/apply/kernel.h"
#include "commands/input/connect.h"
#include "commands/input/source.h"
#include "commands/print/output.h"
#include "target/target.h"

static struct number_option size;

static const struct option options[] = {
	OPTION_GROUP(output_group),
	OPTION_GROUP(raw_group),
	OPTION_NUMBER("size", "BYTES", &size, EDID_BLOCK, EDID_MAX_SIZE,
		      "with --raw, how much to read: a multiple of 128"),
	OPTION_GROUP(target_group),
	{ 0 },
};

static enum status run(struct cli *cli)
{
	const char *name = cli->operands[0];
	struct target target;
	struct edid edid;

	if (size.value % EDID_BLOCK || (size.given && !source_is_raw()))
		return error_set(&cli->error, STATUS_USAGE,
				 "--size goes with --raw, and takes a multiple of 128");
	if (connect_open(cli, name, TARGET_I2C, &target))
		return cli->error.status;
	kernel_note_override(name, &target.info);

	const enum status status =
		source_is_raw() ? read_raw(&target.device, size.value, &edid, &cli->error) :
				  read_edid(&target.device, &edid, &cli->error);

	return output_deliver(cli, &edid, connect_close(cli, name, &target, status));
}

const struct command command_read = {
	.name = "read",
	.operands = "TARGET",
	.options = options,
	.summary = "Read an EDID from the chip",
	.example = "read /dev/i2c-3 -o edid.bin",
	.run = run,
};
