#include "base/text.h"
#include "cli/report.h"
#include "commands/input/source.h"
#include "commands/print/changes.h"

#include <string.h>

static enum status run(struct cli *cli)
{
	static struct source a, b;

	if (!strcmp(cli->operands[0], "-") && !strcmp(cli->operands[1], "-"))
		return error_set(&cli->error, STATUS_USAGE,
				 "only one source can be standard input");
	if (source_any(cli, 0, &a) || source_any(cli, 1, &b))
		return cli->error.status;

	const size_t count = changes_show_diff(cli, &a.load.edid, &b.load.edid);
	const size_t unknown =
		max_size(edid_unknown_size(&a.load.edid), edid_unknown_size(&b.load.edid));

	report_set(cli->report, "match", json_boolean(!count && !unknown));
	report_count(cli->report, "unknown_bytes", unknown);
	report_count(cli->report, "differing_bytes", count);
	if (!count && unknown)
		return error_set(&cli->error, STATUS_NO_DEVICE,
				 "the bytes that could be read are equal, but %zu are out of reach",
				 unknown);
	if (count)
		return error_set(&cli->error, STATUS_DIFFERENT, "%zu %s", count,
				 text_bytes_differ(count));
	return STATUS_OK;
}

const struct command command_diff = {
	.name = "diff",
	.operands = "SOURCE SOURCE",
	.options = OPTIONS(OPTION_GROUP(raw_group), OPTION_GROUP(source_group)),
	.summary = "Show the fields in which two EDIDs differ",
	.example = "diff /dev/i2c-3 edid.bin",
	.run = run,
};
