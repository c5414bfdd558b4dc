#include "edid/blocks/displayid.h"

#include "edid/fields/families.h"

#include <string.h>

#define LAST_END (EDID_CHECKSUM - 1)

size_t displayid_end(const uint8_t *block)
{
	const size_t end = DISPLAYID_FIRST + (size_t)block[2];

	return block[0] == EDID_TAG_DISPLAYID && end <= LAST_END ? end : 0;
}

static size_t after_data(const uint8_t *block, size_t at)
{
	return at + DISPLAYID_HEAD + block[at + 2];
}

size_t displayid_next(const uint8_t *block, size_t after)
{
	const size_t at = after ? after_data(block, after) : DISPLAYID_FIRST,
		     end = displayid_end(block);

	/* Zeros pad the section. */
	if (at + DISPLAYID_HEAD > end || after_data(block, at) > end ||
	    (!block[at] && !block[at + 2]))
		return 0;
	return at;
}

/* Types I and VII differ only in the clock's unit. */
static const struct layout *const timing = &layout_displayid_timing7;

/* Each value is stored minus one. */
static int32_t figure(const uint8_t *t, const char *key)
{
	return (int32_t)layout_get(timing, t, key) + 1;
}

/* An interlaced mode has its vertical figures for the whole frame. */
void displayid_get_mode(const uint8_t *t, uint32_t step_khz, struct mode *m)
{
	const bool interlaced = layout_get(timing, t, "interlaced");

	*m = (struct mode){
		.width = (uint32_t)figure(t, "width"),
		.height = (uint32_t)figure(t, "height"),
		.clock_khz = (uint32_t)figure(t, "clock_mhz") * step_khz,
		.h_front = figure(t, "h_front"),
		.h_sync = figure(t, "h_sync"),
		.v_front = figure(t, "v_front") >> interlaced,
		.v_sync = figure(t, "v_sync") >> interlaced,
		.flags = (interlaced ? MODE_INTERLACED : 0U) |
			 (layout_get(timing, t, "h_positive") ? MODE_H_POSITIVE : 0U) |
			 (layout_get(timing, t, "v_positive") ? MODE_V_POSITIVE : 0U),
	};
	m->h_back = figure(t, "h_blank") - m->h_front - m->h_sync;
	m->v_back = (figure(t, "v_blank") >> interlaced) - m->v_front - m->v_sync;
}

/* The aspect ratio's code. If none fits, gives 8: the ratio follows from the pixel counts. */
static uint32_t aspect_of(const struct mode *m)
{
	static const uint32_t aspects[][2] = { { 1, 1 },  { 5, 4 },   { 4, 3 },	  { 15, 9 },
					       { 16, 9 }, { 16, 10 }, { 64, 27 }, { 256, 135 } };
	uint32_t n = 0;

	while (n < COUNT_OF(aspects) && m->width * aspects[n][1] != m->height * aspects[n][0])
		n++;
	return n;
}

bool displayid_put_mode(uint8_t *t, uint32_t step_khz, const struct mode *m)
{
	const int32_t fields = mode_is_interlaced(m) ? 2 : 1;

	memset(t, 0, DISPLAYID_TIMING);
	return layout_put_all(
		timing, t,
		(const struct stored[]){
			{ "width", m->width - 1 },
			{ "height", m->height - 1 },
			{ "clock_mhz", (m->clock_khz + step_khz / 2) / step_khz - 1 },
			{ "h_blank", (uint32_t)(m->h_front + m->h_sync + m->h_back - 1) },
			{ "h_front", (uint32_t)(m->h_front - 1) },
			{ "h_sync", (uint32_t)(m->h_sync - 1) },
			{ "v_blank",
			  (uint32_t)(fields * (m->v_front + m->v_sync + m->v_back + 1) - 2) },
			{ "v_front", (uint32_t)(fields * m->v_front - 1) },
			{ "v_sync", (uint32_t)(fields * m->v_sync - 1) },
			{ "interlaced", mode_is_interlaced(m) },
			{ "h_positive", !!(m->flags & MODE_H_POSITIVE) },
			{ "v_positive", !!(m->flags & MODE_V_POSITIVE) },
			{ "aspect", aspect_of(m) },
			{ 0 },
		});
}

bool displayid_is_preferred(const uint8_t *t)
{
	return layout_get(timing, t, "preferred");
}

void displayid_set_preferred(uint8_t *t, bool preferred)
{
	layout_put(timing, t, "preferred", preferred);
}

static bool is_whole(const struct item *item)
{
	return item->size >= family_kind(&family_displayid, item->tag)->size;
}

bool displayid_is_product(const struct item *item)
{
	return (item->tag == DISPLAYID_PRODUCT || item->tag == DISPLAYID_PRODUCT2) &&
	       is_whole(item);
}

bool displayid_is_tile(const struct item *item)
{
	return (item->tag == DISPLAYID_TILE || item->tag == DISPLAYID_TILE2) && is_whole(item);
}

bool displayid_sums(const uint8_t *block)
{
	return !edid_checksum(block + 1, displayid_end(block));
}

void displayid_inspect(const struct inspector *to, const uint8_t *block, size_t start)
{
	const size_t end = displayid_end(block);
	size_t used = DISPLAYID_FIRST;

	if (!end) {
		finding_warn(to, KIND_DISPLAYID_LENGTH, start + 2,
			     "a DisplayID section has %u bytes; 121 fit", block[2]);
		return;
	}
	for (size_t at = 0; (at = displayid_next(block, at));)
		used = after_data(block, at);
	if (used + DISPLAYID_HEAD <= end && after_data(block, used) > end)
		finding_warn(to, KIND_DISPLAYID_LENGTH, start + used + 2,
			     "a DisplayID data block of %u bytes overruns its section",
			     block[used + 2]);
	if (!displayid_sums(block))
		finding_warn(to, KIND_DISPLAYID_CHECKSUM, start + end,
			     "block %zu has a bad inner DisplayID checksum", start / EDID_BLOCK);
}

void displayid_seal(uint8_t *block)
{
	const size_t end = displayid_end(block);

	if (end)
		block[end] = edid_checksum(block + 1, end - 1);
}
