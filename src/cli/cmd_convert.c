#include "cli/output.h"
#include "cli/source.h"

static enum status run(struct cli *cli)
{
	static struct source source;

	source.load.raw = cli->args.option[OPT_RAW];
	if (output_check(cli) || source_any(cli, 0, &source))
		return cli->error.status;
	if (output_is(cli, source.name) && !cli->args.option[OPT_FORMAT] &&
	    (source.load.place.embedded || source.load.dropped))
		return error_set(
			&cli->error, STATUS_REFUSED,
			"%s holds more than this EDID, which would replace it; nothing changed",
			source.name);
	return output_deliver(cli, &source.load.edid,
			      source_validate(cli, &source, &source.load.edid));
}

const struct command command_convert = {
	.name = "convert",
	.operands = "SOURCE",
	.options = OPTS_SOURCE | OPTS_OUTPUT | OPT(RAW),
	.summary = "Turn an EDID in any form into another",
	.example = "convert Xorg.0.log -o edid.bin",
	.run = run,
};
