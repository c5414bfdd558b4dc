#include "commands/input/source.h"
#include "commands/print/output.h"

#include <string.h>

static enum status run(struct cli *cli)
{
	static struct source source;

	if (source_any(cli, 0, &source))
		return cli->error.status;
	/* A YAML file that is converted onto itself must not lose its comments. */
	if (source.load.is_yaml && output_is(source.name) && output_allows(FORMAT_YAML))
		return output_deliver_image(cli, &source, &source.load.edid,
					    source_validate(cli, &source, &source.load.edid));
	if (output_is(source.name) && !output_has_format() &&
	    (source.load.place.embedded || source.load.dropped))
		return error_set_unchanged(&cli->error, STATUS_REFUSED,
					   "%s holds more than this EDID, and writing the EDID "
					   "there would lose the rest",
					   source.name);
	return output_deliver(cli, &source.load.edid,
			      source_validate(cli, &source, &source.load.edid));
}

const struct command command_convert = {
	.name = "convert",
	.operands = "SOURCE",
	.options = OPTIONS(OPTION_GROUP(output_group), OPTION_GROUP(raw_group),
			   OPTION_GROUP(source_group)),
	.summary = "Turn an EDID in any form into another",
	.example = "convert Xorg.0.log -o edid.bin",
	.run = run,
};
