#include "cli/connect.h"
#include "cli/output.h"
#include "core/read.h"

static enum status run(struct cli *cli)
{
	const char *name = cli->args.operands[0];
	const bool raw = cli->args.option[OPT_RAW];
	struct target target;
	struct edid edid;
	uint32_t size = 0;

	if (options_number(&cli->args, OPT_SIZE, EDID_BLOCK, EDID_MAX_SIZE, &size, &cli->error))
		return STATUS_USAGE;
	if (size % EDID_BLOCK || (size && !raw))
		return error_set(&cli->error, STATUS_USAGE,
				 "--size goes with --raw, and takes a multiple of 128");
	if (output_check(cli) || connect_open(cli, name, TARGET_I2C, &target))
		return cli->error.status;

	const enum status status = raw ? read_raw(&target.device, size, &edid, &cli->error) :
					 read_edid(&target.device, &edid, &cli->error);

	return output_deliver(cli, &edid, connect_close(cli, name, &target, status));
}

const struct command command_read = {
	.name = "read",
	.operands = "TARGET",
	.options = OPTS_TARGET | OPTS_OUTPUT | OPT(RAW) | OPT(SIZE),
	.summary = "Read an EDID from the chip",
	.example = "read /dev/i2c-3 -o edid.bin",
	.run = run,
};
