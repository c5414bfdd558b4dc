#include "cli/changes.h"
#include "cli/report.h"
#include "cli/source.h"

#include <string.h>

static enum status run(struct cli *cli)
{
	static struct source a, b;

	a.load.raw = b.load.raw = cli->args.option[OPT_RAW];
	if (!strcmp(cli->args.operands[0], "-") && !strcmp(cli->args.operands[1], "-"))
		return error_set(&cli->error, STATUS_USAGE,
				 "only one source can be standard input");
	if (source_any(cli, 0, &a) || source_any(cli, 1, &b))
		return cli->error.status;

	const size_t count = changes_show(cli, "differences", &a.load.edid, &b.load.edid, true);
	const size_t unknown =
		max_size(edid_unknown_size(&a.load.edid), edid_unknown_size(&b.load.edid));

	report_set(cli->report, "match", json_boolean(!count && !unknown));
	report_count(cli->report, "unknown_bytes", unknown);
	report_count(cli->report, "differing_bytes", count);
	if (!count && unknown)
		return error_set(&cli->error, STATUS_NO_DEVICE,
				 "no byte is seen to differ, but %zu are out of reach", unknown);
	return count ? error_set(&cli->error, STATUS_DIFFERENT, "%zu bytes differ", count) :
		       STATUS_OK;
}

const struct command command_diff = {
	.name = "diff",
	.operands = "SOURCE SOURCE",
	.options = OPTS_SOURCE | OPT(RAW),
	.summary = "Show which bytes of two EDIDs differ, and in which fields",
	.example = "diff /dev/i2c-3 edid.bin",
	.run = run,
};
