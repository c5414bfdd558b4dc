#include "commands/print/changes.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/print/fields.h"
#include "edid/blocks/byte_name.h"

#include <string.h>

static void show_line(const struct cli *cli, bool as_data, const char *line)
{
	if (as_data)
		say(cli, "%s", line);
	else
		tell("%s", line);
}

static const char *part(const json_t *change, const char *key)
{
	return json_string_value(json_object_get(change, key));
}

static json_t *run_of(const char *name, size_t at, const struct edid *a, size_t a_end,
		      const struct edid *b, size_t b_end)
{
	return json_pack("{s:i, s:i, s:s, s:o, s:o}", "offset", (int)at, "size",
			 (int)(max_size(a_end, b_end) - at), "field", name, "from",
			 report_hex(a->bytes + at, a_end - at), "to",
			 report_hex(b->bytes + at, b_end - at));
}

/* Lists the runs of differing bytes under @key, and counts the bytes. */
static size_t report_bytes(struct cli *cli, const char *key, const struct edid *a,
			   const struct edid *b)
{
	const size_t common = min_size(a->size, b->size);
	json_t *list = json_array();
	size_t count = 0;

	for (struct byte_run c = { 0 }; byte_next_run(a, b, &c); count += c.size)
		json_array_append_new(
			list, run_of(c.name, c.offset, a, c.offset + c.size, b, c.offset + c.size));
	/* What one has and the other cannot reach is no difference. */
	if (a->size != b->size && !edid_unknown_size(a->size < b->size ? a : b)) {
		json_array_append_new(list, run_of("size", common, a, a->size, b, b->size));
		count += max_size(a->size, b->size) - common;
	}
	report_set(cli->report, key, list);
	return count;
}

static void show_bytes(const struct cli *cli, const char *key, const struct edid *a,
		       const struct edid *b, bool as_data)
{
	const json_t *list = json_object_get(cli->report, key);
	char line[5 * EDID_BLOCK];

	for (size_t i = 0; i < json_array_size(list); i++) {
		const json_t *run = json_array_get(list, i);
		const size_t at = (size_t)json_integer_value(json_object_get(run, "offset"));

		if (at == min_size(a->size, b->size))
			snprintf(line, sizeof(line), "0x%02zx size: %zu -> %zu bytes", at, a->size,
				 b->size);
		else
			snprintf(line, sizeof(line), "0x%02zx %s: %s -> %s", at, part(run, "field"),
				 part(run, "from"), part(run, "to"));
		show_line(cli, as_data, line);
	}
}

static void show_change(const struct cli *cli, const json_t *change, bool as_data)
{
	const char *name = part(change, "field"), *was = part(change, "from"),
		   *is = part(change, "to");
	const char *only = was ? was : is;
	const char *cut = only && strlen(only) > 200 ? "..." : "";
	char line[640];

	if (was && is)
		snprintf(line, sizeof(line), "%s: %.200s -> %.200s", name, was, is);
	else
		snprintf(line, sizeof(line), "%s %s: %.200s%s", name, was ? "removed" : "added",
			 only, cut);
	show_line(cli, as_data, line);
}

size_t changes_show(struct cli *cli, const char *key, const struct edid *a, const struct edid *b,
		    bool as_data)
{
	const size_t count = report_bytes(cli, key, a, b);

	show_bytes(cli, key, a, b, as_data);
	return count;
}

size_t changes_show_diff(struct cli *cli, const struct edid *a, const struct edid *b)
{
	const size_t count = report_bytes(cli, "differences", a, b);

	if (!count && (edid_unknown_size(a) || edid_unknown_size(b)))
		return 0;

	json_t *fields = fields_compare(a, b);

	if (!json_array_size(fields))
		show_bytes(cli, "differences", a, b, true);
	for (size_t i = 0; i < json_array_size(fields); i++)
		show_change(cli, json_array_get(fields, i), true);
	report_set(cli->report, "fields", fields);
	return count;
}

void changes_show_lost(struct cli *cli, const char *key, const struct edid *a, const struct edid *b)
{
	json_t *fields = fields_compare(a, b), *lost = json_array();

	for (size_t i = 0; i < json_array_size(fields); i++) {
		json_t *change = json_array_get(fields, i);

		if (!part(change, "from"))
			continue;
		show_change(cli, change, false);
		json_array_append(lost, change);
	}
	if (!json_array_size(lost))
		tell("  nothing: the new one only adds to it");
	json_decref(fields);
	report_set(cli->report, key, lost);
}

/* Whether the field's change is one of which modes are listed. */
static bool lists_modes(const json_t *change)
{
	static const char *const lists[] = { "established_timings", "standard_timings",
					     "cvt_codes",	    "video",
					     "ycbcr420_only",	    "hdmi_vics" };
	const char *name = part(change, "field"), *dot = strrchr(name, '.');
	const char *key = dot ? dot + 1 : name;

	for (size_t n = 0; n < COUNT_OF(lists); n++)
		if (!strncmp(key, lists[n], strlen(lists[n])) && strchr("[", key[strlen(lists[n])]))
			return true;
	return (!part(change, "from") || !part(change, "to")) &&
	       (strstr(name, "timing") || !strncmp(key, "dummy", strlen("dummy")));
}

void changes_show_edit(struct cli *cli, const struct edid *a, const struct edid *b, json_t *summary)
{
	json_t *fields = fields_compare(a, b);
	bool told_modes = false, told_preferred = false;

	for (size_t i = 0; i < json_array_size(summary); i++) {
		const json_t *change = json_array_get(summary, i);
		const char *label = part(change, "field");
		const bool is_mode = !strcmp(label, "Mode"),
			   is_preferred = !strcmp(label, "Preferred");

		told_modes |= is_mode;
		told_preferred |= is_preferred;
		/* No field has the last two. */
		if (is_mode || is_preferred || !strcmp(label, "Preferred by Linux") ||
		    !strcmp(label, "Size"))
			show_change(cli, change, false);
	}
	for (size_t i = 0; i < json_array_size(fields); i++) {
		const json_t *change = json_array_get(fields, i);
		const char *name = part(change, "field");
		const bool in_preferred =
			text_starts_with(name, "timing.") && !text_ends_with(name, "_mm");

		if (!(told_modes && lists_modes(change)) && !(told_preferred && in_preferred))
			show_change(cli, change, false);
	}
	if (!json_array_size(summary))
		report_bytes(cli, "changed_fields", a, b);
	if (!json_array_size(fields))
		show_bytes(cli, "changed_fields", a, b, false);
	report_set(cli->report, "changes", summary);
	report_set(cli->report, "fields", fields);
}
