#include "edid/displayid.h"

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

/* Each figure is stored less one, and an interlaced mode's vertical ones for the whole frame. */
void displayid_get_mode(const uint8_t *t, uint32_t step_khz, struct mode *m)
{
	const bool interlaced = t[3] & 0x10;
	int32_t n[8];

	for (size_t i = 0; i < COUNT_OF(n); i++)
		n[i] = (int32_t)(edid_number(t + 4 + 2 * i, 2) & (i % 4 == 2 ? 0x7fff : 0xffff)) +
		       1;
	*m = (struct mode){ (uint32_t)n[0],
			    (uint32_t)n[4],
			    (edid_number(t, 3) + 1) * step_khz,
			    n[2],
			    n[3],
			    n[1] - n[2] - n[3],
			    n[6] >> interlaced,
			    n[7] >> interlaced,
			    0,
			    (interlaced ? MODE_INTERLACED : 0U) |
				    (t[9] & 0x80 ? MODE_H_POSITIVE : 0U) |
				    (t[17] & 0x80 ? MODE_V_POSITIVE : 0U) };
	m->v_back = (n[5] >> interlaced) - m->v_front - m->v_sync;
}

bool displayid_put_mode(uint8_t *t, uint32_t step_khz, const struct mode *m)
{
	static const uint32_t aspects[][2] = { { 1, 1 },  { 5, 4 },   { 4, 3 },	  { 15, 9 },
					       { 16, 9 }, { 16, 10 }, { 64, 27 }, { 256, 135 } };
	const int32_t fields = mode_is_interlaced(m) ? 2 : 1;
	const int32_t n[8] = {
		(int32_t)m->width,   m->h_front + m->h_sync + m->h_back,
		m->h_front,	     m->h_sync,
		(int32_t)m->height,  fields * (m->v_front + m->v_sync + m->v_back) + fields - 1,
		fields * m->v_front, fields * m->v_sync
	};
	uint8_t aspect = 0;

	for (size_t i = 0; i < COUNT_OF(n); i++) {
		if (n[i] < 1 || n[i] > (i % 4 == 2 ? 0x8000 : 0x10000))
			return false;
		edid_put_number(t + 4 + 2 * i, 2, (uint32_t)n[i] - 1);
	}
	/* The code after the last means that the pixels are square. */
	while (aspect < COUNT_OF(aspects) &&
	       m->width * aspects[aspect][1] != m->height * aspects[aspect][0])
		aspect++;
	edid_put_number(t, 3, (m->clock_khz + step_khz / 2) / step_khz - 1);
	t[3] = (uint8_t)(aspect | (fields == 2 ? 0x10 : 0));
	if (m->flags & MODE_H_POSITIVE)
		t[9] |= 0x80;
	if (m->flags & MODE_V_POSITIVE)
		t[17] |= 0x80;
	return true;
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
		finding_warn(to, "displayid-length", start + 2,
			     "a DisplayID section has %u bytes; 121 fit", block[2]);
		return;
	}
	for (size_t at = 0; (at = displayid_next(block, at));)
		used = after_data(block, at);
	if (used + DISPLAYID_HEAD <= end && after_data(block, used) > end)
		finding_warn(to, "displayid-length", start + used + 2,
			     "a DisplayID data block of %u bytes overruns its section",
			     block[used + 2]);
	if (!displayid_sums(block))
		finding_warn(to, "displayid-checksum", start + end,
			     "block %zu has a bad inner DisplayID checksum", start / EDID_BLOCK);
}

void displayid_seal(uint8_t *block)
{
	const size_t end = displayid_end(block);

	if (end)
		block[end] = edid_checksum(block + 1, end - 1);
}
