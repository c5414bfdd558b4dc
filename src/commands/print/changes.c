#include "commands/print/changes.h"

#include "cli/report.h"
#include "cli/terminal.h"
#include "edid/blocks/field.h"

static void show_line(const struct cli *cli, bool as_data, const char *line)
{
	if (as_data)
		say(cli, "%s", line);
	else
		tell("%s", line);
}

size_t changes_show(struct cli *cli, const char *key, const struct edid *a, const struct edid *b,
		    bool as_data)
{
	const size_t common = min_size(a->size, b->size);
	/* What one has and the other cannot reach is no difference. */
	const bool resized = a->size != b->size && !edid_unknown_size(a->size < b->size ? a : b);
	size_t count = resized ? max_size(a->size, b->size) - common : 0;
	json_t *list = json_array();
	char line[5 * EDID_BLOCK];

	for (struct field_change c = { 0 }; field_next_change(a, b, &c); count += c.size) {
		json_t *from = report_hex(a->bytes + c.offset, c.size);
		json_t *to = report_hex(b->bytes + c.offset, c.size);

		snprintf(line, sizeof(line), "0x%02zx %s: %s -> %s", c.offset, c.name,
			 json_string_value(from), json_string_value(to));
		show_line(cli, as_data, line);
		json_array_append_new(list, json_pack("{s:i, s:i, s:s, s:o, s:o}", "offset",
						      (int)c.offset, "size", (int)c.size, "field",
						      c.name, "from", from, "to", to));
	}
	if (resized) {
		snprintf(line, sizeof(line), "0x%02zx size: %zu -> %zu bytes", common, a->size,
			 b->size);
		show_line(cli, as_data, line);
		json_array_append_new(
			list, json_pack("{s:i, s:i, s:s, s:o, s:o}", "offset", (int)common, "size",
					(int)(max_size(a->size, b->size) - common), "field", "size",
					"from", report_hex(a->bytes + common, a->size - common),
					"to", report_hex(b->bytes + common, b->size - common)));
	}
	report_set(cli->report, key, list);
	return count;
}
