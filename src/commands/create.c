#include "commands/input/edits.h"
#include "commands/print/output.h"
#include "edid/blocks/inspect.h"

static bool ignored;

static enum status run(struct cli *cli)
{
	static struct edid edid;

	if (edits_run(cli, &edid, true))
		return cli->error.status;
	return output_deliver(cli, &edid, edid_validate(&edid, &cli->error));
}

const struct command command_create = {
	.name = "create",
	.operands = "",
	.options = OPTIONS(
		OPTION_GROUP(edit_group),
		OPTION_FLAG("grow", 0, &ignored, "has no effect here: blocks are added as needed"),
		OPTION_SECTION("Files", OPTION_GROUP(output_group))),
	.summary = "Build an EDID from nothing, for a bare panel or a dummy plug",
	.example = "create --add-mode 1024x600@60 --name Panel -o panel.bin",
	.run = run,
};
