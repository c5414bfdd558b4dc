#include "cli/output.h"
#include "cli/source.h"

static enum status run(struct cli *cli)
{
	static struct load load;

	load.raw = cli->args.option[OPT_RAW];
	if (output_check(cli) || source_any(cli, 0, &load))
		return cli->error.status;
	return output_deliver(cli, &load.edid, source_validate(cli, cli->args.operands[0], &load));
}

const struct command command_convert = {
	.name = "convert",
	.operands = "SOURCE",
	.options = OPTS_SOURCE | OPTS_OUTPUT | OPT(RAW),
	.summary = "Turn an EDID in any form into another",
	.example = "convert Xorg.0.log -o edid.bin",
	.run = run,
};
