#include "walks/monitors.h"

#include "base/text.h"
#include "edid/blocks/item.h"
#include "support/edits.h"
#include "walks/draw.h"

#include <stdlib.h>
#include <string.h>

#define MAX_SAMPLES 16

static struct edid samples[MAX_SAMPLES];
static const char *sample_names[MAX_SAMPLES];
static size_t sample_count;

bool monitors_add_sample(const char *path)
{
	FILE *in = sample_count < MAX_SAMPLES ? fopen(path, "r") : NULL;
	char digits[3];

	if (!in)
		return false;

	struct edid *sample = &samples[sample_count];

	sample_names[sample_count++] = basename(path);
	while (sample->size < EDID_MAX_SIZE && fscanf(in, "%2s", digits) == 1)
		sample->size += text_from_hex(digits, sample->bytes + sample->size, 1);
	fclose(in);
	return sample->size;
}

const char *monitors_draw_mode(void)
{
	return edits_option(draw(UINT32_MAX), NULL, "add-mode").value;
}

static const struct edid *sample_named(const char *name)
{
	for (size_t n = 0; n < sample_count; n++)
		if (!strcmp(sample_names[n], name))
			return &samples[n];
	abort();
}

static void keep_note(void *context, const char *text)
{
	struct random_edit *edit = context;

	text_append(edit->notes, sizeof(edit->notes), "%s\n", text);
}

enum status monitors_edit(struct edid *edid, struct random_edit *edit)
{
	struct edit_job *job = &edit->job;

	*edit = (struct random_edit){ .job = { edit->operations, .year = 2026, .note = keep_note,
					       .context = edit } };
	job->grow = !one_in(3);
	if (one_in(6))
		job->fit = EDID_BLOCK * (1 + draw(3));
	for (size_t n = one_in(2) ? 1 : 1 + draw(MONITORS_MAX_OPERATIONS); n; n--) {
		const struct edit_option option = edits_option(draw(UINT32_MAX), NULL, NULL);
		struct operation *o = &edit->operations[job->count];

		if (operation_parse(o, option.name, option.value, &(struct error){ 0 }))
			continue;
		if (o->type->reads_source)
			o->source = sample_named(option.value);
		job->count++;
	}
	return edit_run(job, edid, &edit->err);
}

static void create(struct edid *edid)
{
	static const char *const ports[] = { "hdmi", "hdmi", "dp", "dp", "dvi", "edp", "vga" };
	struct operation operations[2];
	struct error err;

	do
		edid->size = 0;
	while (operation_parse(&operations[0], "port", PICK(ports), &err) ||
	       operation_parse(&operations[1], "add-mode", monitors_draw_mode(), &err) ||
	       edit_run(&(struct edit_job){ operations, 2, .grow = true, .year = 2026 }, edid,
			&err));
}

/* Drops some items, and changes a byte in a few, as no editor would. */
static void roughen(struct edid *edid)
{
	const uint32_t rarely = 2 + draw(12);

	for (struct item item = { 0 }; item_next(edid, &item);) {
		if (one_in(rarely)) {
			item_remove(edid, &item);
			item = (struct item){ 0 };
			if (one_in(3))
				break;
		} else if (item.size > 3 && one_in(24)) {
			uint8_t *byte = &edid->bytes[item.at + 3 + draw(item.size - 3)];

			*byte = one_in(2) ? 0 : (uint8_t)(*byte ^ 1U << draw(8));
		}
	}
	if (one_in(4))
		edid->bytes[EDID_REVISION] = (uint8_t)(2 + draw(3));
	for (size_t start = 0; start < edid->size; start += EDID_BLOCK)
		edid_block_seal(edid->bytes + start);
}

void monitors_draw(struct edid *edid)
{
	if (one_in(4))
		create(edid);
	else
		edid_copy(edid, &samples[draw(sample_count)]);
	if (one_in(2))
		roughen(edid);
}
