#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/source.h"
#include "commands/print/describe.h"
#include "commands/print/flaws.h"
#include "commands/print/summary.h"
#include "edid/blocks/contents.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"
#include "edid/fields/families.h"
#include "edid/linux/flaws.h"
#include "forms/makers.h"

#include <string.h>

static bool strict;

static const char *find_maker(const char *code, char *line, int size)
{
	FILE *list = makers_open();
	bool found = false;

	while (list && !found && fgets(line, size, list))
		found = !strncmp(line, code, 3) && line[3] == '\t';
	if (list)
		fclose(list);
	if (!found)
		return "";
	line[strcspn(line, "\r\n")] = '\0';
	return line + 4;
}

static void show_summary(struct cli *cli, const struct edid *edid)
{
	json_t *lines = summary_lines(edid, false);
	const char *before = "";
	struct identity id;
	char line[256];

	identity_read(edid, &id);

	const char *maker = find_maker(id.maker, line, sizeof(line));

	report_set(cli->report, "maker_name", report_text(maker));
	summary_report(cli->report, edid);
	for (size_t i = 0; i < json_array_size(lines); i++) {
		const char *label = json_string_value(json_array_get(json_array_get(lines, i), 0));
		const char *text = json_string_value(json_array_get(json_array_get(lines, i), 1));
		char head[24] = "";

		if (strcmp(label, before) != 0)
			snprintf(head, sizeof(head), "%s:", label);
		say(cli, !i && *maker ? "%-14s %s (%s)" : "%-14s %s%.0s", head, text, maker);
		before = label;
	}
	json_decref(lines);
}

static void show_display(struct cli *cli, const struct edid *edid)
{
	static const char *const links[16] = { NULL,	 "DVI",	 "HDMI-a",
					       "HDMI-b", "MDDI", "DisplayPort" };
	const uint8_t *base = edid->bytes;
	const bool digital = layout_get(&layout_base, base, "digital");
	const char *link = links[layout_get(&layout_base, base, "interface")];
	/* With one of the two at 0, the other is an aspect ratio. */
	const bool sized = base[EDID_WIDTH_CM] && base[EDID_HEIGHT_CM];

	report_set(cli->report, "version",
		   json_sprintf("%u.%u", base[EDID_VERSION], base[EDID_REVISION]));
	report_set(cli->report, "input", json_string(digital ? "digital" : "analog"));
	report_set(cli->report, "interface", report_text(link));
	report_set(cli->report, "width_cm",
		   sized ? json_integer(base[EDID_WIDTH_CM]) : json_null());
	report_set(cli->report, "height_cm",
		   sized ? json_integer(base[EDID_HEIGHT_CM]) : json_null());
	say(cli, "Version:       %u.%u", base[EDID_VERSION], base[EDID_REVISION]);
	say(cli, "Input:         %s%s%s", digital ? "digital" : "analog", link ? ", " : "",
	    text_or(link, ""));
}

static void list_timing(void *context, const struct timing *timing)
{
	const struct cli *cli = context;
	char line[64];
	json_t *object = report_timing(timing, line, sizeof(line));

	if (timing->preferred)
		json_object_set(cli->report, "preferred_timing", object);
	json_array_append_new(json_object_get(cli->report, "timings"), object);
}

static void list_timings(struct cli *cli, const struct edid *edid)
{
	struct range_limits range;
	char line[96];

	timing_each(edid, list_timing, cli);
	if (timing_range_limits(edid, &range))
		report_set(cli->report, "range_limits", report_range(&range, line, sizeof(line)));
}

static void show_blocks(struct cli *cli, const struct edid *edid)
{
	json_t *blocks = json_array();

	for (size_t at = 0; at < edid->size; at += EDID_BLOCK) {
		const uint8_t *block = edid->bytes + at;
		const char *type = at ? edid_tag_name(block[0]) : "base";

		if (!type)
			type = edid_has_header(block) ? "repeat" : "unknown";
		say(cli, "Block %zu:       %s, checksum 0x%02x %s", at / EDID_BLOCK, type,
		    block[EDID_CHECKSUM], edid_block_sums(block) ? "good" : "BAD");
		json_array_append_new(blocks,
				      json_pack("{s:i, s:s, s:b}", "offset", (int)at, "type", type,
						"checksum_ok", edid_block_sums(block)));
	}
	report_set(cli->report, "blocks", blocks);
}

static void show_finding(void *context, const struct finding *finding)
{
	const struct cli *cli = context;
	const char *label = finding->flaw ? "Flaw:" : "Warning:";
	char text[FLAWS_TEXT_SIZE];

	say(cli, "%-14s at 0x%02zx, %s", finding->severity ? "Error:" : label, finding->offset,
	    flaws_text(finding, text));
	json_array_append_new(json_object_get(cli->report, "findings"),
			      json_pack("{s:s, s:i, s:b, s:b, s:s}", "kind", finding->name,
					"offset", (int)finding->offset, "fatal",
					finding->severity != FINDING_WARNING, "linux_tolerates",
					finding->severity != FINDING_FATAL, "message",
					finding->text));
}

static enum status run(struct cli *cli)
{
	static struct source source = { .only_shown = true };
	const struct edid *edid = &source.load.edid;
	char line[160];

	if (source_any(cli, 0, &source))
		return cli->error.status;

	const enum contents contents = contents_classify(edid->bytes, edid->size);
	const enum status status = source_validate(cli, &source, &source.load.edid);

	json_object_update_new(
		cli->report, json_pack("{s:b, s:i, s:s, s:o, s:n, s:n, s:[], s:[]}", "valid",
				       !status, "size", (int)edid->size, "contents",
				       contents_name(contents), "identity", report_identity(edid),
				       "preferred_timing", "range_limits", "timings", "findings"));
	if (contents == CONTENTS_EDID) {
		show_summary(cli, edid);
		show_display(cli, edid);
		list_timings(cli, edid);
		linux_show(cli, edid);
	} else {
		say(cli, "Contents:      %s", report_describe(edid, line, sizeof(line)));
	}
	show_blocks(cli, edid);
	if (contents != CONTENTS_EDID) {
		edid_inspect(edid, &(struct inspector){ show_finding, cli });
		return status;
	}
	flaws_inspect(edid, &(struct inspector){ show_finding, cli });

	const size_t flaws = flaws_warn(cli, NULL, edid);

	if (status || !strict || !flaws)
		return status;
	return error_set(&cli->error, STATUS_INVALID,
			 "%s: the checksums are right, but it has %zu %s", source.name, flaws,
			 flaws > 1 ? "flaws" : "flaw");
}

const struct command command_info = {
	.name = "info",
	.operands = "SOURCE",
	.options = OPTIONS(
		OPTION_FLAG("strict", 0, &strict,
			    "exit 3 also for a flaw that costs a picture, a mode or a feature"),
		OPTION_GROUP(source_group)),
	.summary = "Show whose EDID it is, its timings, and what is wrong with it",
	.example = "info HDMI-A-1",
	.run = run,
};
