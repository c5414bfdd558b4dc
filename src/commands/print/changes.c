#include "commands/print/changes.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/print/change_list.h"
#include "edid/blocks/byte_name.h"

#include <stdlib.h>
#include <string.h>

/* A message leaves out the value of a field that is longer than this, such as a whole block. */
#define MAX_VALUE_LENGTH 60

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
	/* Bytes that could not be read on one side do not count as a difference. */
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

static const char *verb_of(const struct change *change)
{
	if (!change->from)
		return "added";
	return change->to ? "changed" : "removed";
}

static void show_change(const struct cli *cli, const struct change *change, bool as_data)
{
	char *line;
	int length;

	if (change->from && change->to)
		length = asprintf(&line, "%s: %s -> %s", change->name, change->from, change->to);
	else
		length = asprintf(&line, "%s %s: %s", change->name, verb_of(change),
				  text_or(change->from, change->to));
	if (length < 0)
		return;
	show_line(cli, as_data, line);
	free(line);
}

static bool is_long(const char *value)
{
	return value && strlen(value) > MAX_VALUE_LENGTH;
}

static void tell_change(const struct cli *cli, const struct change *change)
{
	if (change->kind == CHANGE_FIELD && (is_long(change->from) || is_long(change->to)))
		tell("%s %s", change->name, verb_of(change));
	else
		show_change(cli, change, false);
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

	struct change_list list = change_list_make(a, b);
	json_t *fields = change_list_json(&list, CHANGE_FIELD);

	if (!json_array_size(fields))
		show_bytes(cli, "differences", a, b, true);
	for (size_t i = 0; i < list.count; i++)
		if (list.all[i].kind == CHANGE_FIELD)
			show_change(cli, &list.all[i], true);
	report_set(cli->report, "fields", fields);
	change_list_free(&list);
	return count;
}

void changes_show_lost(struct cli *cli, const char *key, const struct edid *a, const struct edid *b)
{
	struct change_list list = change_list_make(a, b);
	size_t told = 0;

	change_list_drop_additions(&list);

	json_t *lost = change_list_json(&list, CHANGE_FIELD);

	/*
	 * If no field is lost, a change such as "Audio: none -> LPCM 2 ch" is only a gain, and is
	 * not shown.
	 */
	for (size_t i = 0; json_array_size(lost) && i < list.count; i++) {
		if (list.all[i].is_repeat)
			continue;
		tell_change(cli, &list.all[i]);
		told++;
	}
	if (!told)
		tell("  nothing: the new one only adds to it");
	report_set(cli->report, key, lost);
	change_list_free(&list);
}

void changes_show_edit(struct cli *cli, const struct edid *a, const struct edid *b)
{
	struct change_list list = change_list_make(a, b);
	json_t *summary = change_list_json(&list, CHANGE_SUMMARY),
	       *fields = change_list_json(&list, CHANGE_FIELD);

	for (size_t i = 0; i < list.count; i++)
		if (!list.all[i].is_repeat)
			tell_change(cli, &list.all[i]);
	if (list.only_moves_modes)
		tell("Modes: the same, but listed in other places");
	if (!json_array_size(summary))
		report_bytes(cli, "changed_fields", a, b);
	if (!json_array_size(fields))
		show_bytes(cli, "changed_fields", a, b, false);
	report_set(cli->report, "changes", summary);
	report_set(cli->report, "fields", fields);
	change_list_free(&list);
}
