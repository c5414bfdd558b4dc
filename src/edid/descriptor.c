#include "edid/descriptor.h"

#include <string.h>

unsigned int descriptor_tag(const uint8_t *descriptor)
{
	return descriptor[0] || descriptor[1] ? DESCRIPTOR_TIMING : descriptor[3];
}

size_t descriptor_next(const uint8_t *block, bool is_base, size_t after)
{
	const bool cta = block[0] == EDID_TAG_CTA && block[2] >= 4, vtb = block[0] == EDID_TAG_VTB;
	const size_t first = is_base ? EDID_DESCRIPTORS : cta ? block[2] : vtb ? 5 : 0;
	const size_t end = !is_base && vtb ?
				   min_size(first + block[2] * DESCRIPTOR_SIZE, EDID_CHECKSUM) :
				   EDID_CHECKSUM;
	const size_t at = after < first ? first : after + DESCRIPTOR_SIZE;

	/* Zeros pad the rest of an extension. */
	return first && at + DESCRIPTOR_SIZE <= end &&
			       (is_base || !edid_is_blank(block + at, DESCRIPTOR_SIZE)) ?
		       at :
		       0;
}

bool descriptor_is_free(const uint8_t *d)
{
	return descriptor_tag(d) == DESCRIPTOR_DUMMY ||
	       (!d[0] && edid_is_blank(d, DESCRIPTOR_SIZE));
}

void descriptor_put_text(uint8_t *d, unsigned int tag, const char *text)
{
	const size_t length = strlen(text);

	memset(d, 0, DESCRIPTOR_TEXT);
	d[3] = (uint8_t)tag;
	for (size_t i = 0; i < DESCRIPTOR_TEXT_MAX; i++)
		d[DESCRIPTOR_TEXT + i] = i < length ? (uint8_t)text[i] : i == length ? '\n' : ' ';
}

bool descriptor_get_mode(const uint8_t *d, struct mode *m)
{
	const bool interlaced = d[17] & 0x80;

	*m = (struct mode){
		.width = d[2] | (d[4] & 0xf0U) << 4,
		.height = (d[5] | (d[7] & 0xf0U) << 4) << interlaced,
		.clock_khz = 10 * edid_number(d, 2),
		.h_front = d[8] | (d[11] & 0xc0) << 2,
		.h_sync = d[9] | (d[11] & 0x30) << 4,
		.v_front = d[10] >> 4 | (d[11] & 12) << 2,
		.v_sync = (d[10] & 15) | (d[11] & 3) << 4,
		.flags = (interlaced ? MODE_INTERLACED : 0U) | (d[17] & 2 ? MODE_H_POSITIVE : 0U) |
			 (d[17] & 4 ? MODE_V_POSITIVE : 0U),
	};
	m->h_back = (d[3] | (d[4] & 15) << 8) - m->h_front - m->h_sync;
	m->v_back = (d[6] | (d[7] & 15) << 8) - m->v_front - m->v_sync;
	/* The one interlaced mode with no half line, which a descriptor has no way to say. */
	if (mode_equals(m, mode_of_vic(39)))
		m->flags |= MODE_EVEN_FIELDS;
	return m->width && m->height;
}

bool descriptor_put_mode(uint8_t *d, const struct mode *m)
{
	const uint32_t clock = (m->clock_khz + 5) / 10, lines = m->height >> mode_is_interlaced(m);
	const uint32_t h_blank = (uint32_t)(m->h_front + m->h_sync + m->h_back),
		       v_blank = (uint32_t)(m->v_front + m->v_sync + m->v_back);

	if (!clock || clock > UINT16_MAX || (m->width | lines | h_blank | v_blank) > 4095 ||
	    (uint32_t)(m->h_front | m->h_sync) > 1023 || (uint32_t)(m->v_front | m->v_sync) > 63)
		return false;
	memset(d, 0, DESCRIPTOR_SIZE);
	edid_put_number(d, 2, clock);
	d[2] = (uint8_t)m->width;
	d[3] = (uint8_t)h_blank;
	d[4] = (uint8_t)(m->width >> 8 << 4 | h_blank >> 8);
	d[5] = (uint8_t)lines;
	d[6] = (uint8_t)v_blank;
	d[7] = (uint8_t)(lines >> 8 << 4 | v_blank >> 8);
	d[8] = (uint8_t)m->h_front;
	d[9] = (uint8_t)m->h_sync;
	d[10] = (uint8_t)(m->v_front << 4 | (m->v_sync & 15));
	d[11] = (uint8_t)(m->h_front >> 8 << 6 | m->h_sync >> 8 << 4 | m->v_front >> 4 << 2 |
			  m->v_sync >> 4);
	/* Separate syncs. */
	d[17] = (uint8_t)(0x18 | (mode_is_interlaced(m) ? 0x80 : 0) |
			  (m->flags & MODE_V_POSITIVE ? 4 : 0) |
			  (m->flags & MODE_H_POSITIVE ? 2 : 0));
	return true;
}

struct screen_size descriptor_get_size(const uint8_t *d)
{
	return (struct screen_size){ d[12] | (d[14] & 0xf0U) << 4, d[13] | (d[14] & 15U) << 8 };
}

void descriptor_put_size(uint8_t *d, struct screen_size size)
{
	d[12] = (uint8_t)size.width_mm;
	d[13] = (uint8_t)size.height_mm;
	d[14] = (uint8_t)(size.width_mm >> 8 << 4 | size.height_mm >> 8);
}

struct range_limits descriptor_get_range(const uint8_t *d, uint8_t revision)
{
	/* EDID 1.4 can add 255 to each maximum, and then to its minimum. */
	const uint32_t add = revision >= 4 ? d[4] : 0;

	return (struct range_limits){
		.min_refresh_hz = d[5] + ((add & 3) == 3 ? 255U : 0),
		.max_refresh_hz = d[6] + (add & 2 ? 255U : 0),
		.min_line_hz = 1000 * (d[7] + ((add & 12) == 12 ? 255U : 0)),
		.max_line_hz = 1000 * (d[8] + (add & 8 ? 255U : 0)),
		.max_pixel_clock_hz = d[9] * 10000000ULL,
	};
}

/* Writes a minimum and a maximum, and returns their two bits of byte 4. */
static uint8_t put_pair(uint8_t *at, uint8_t revision, size_t least, size_t most)
{
	const bool high = revision >= 4 && most > 255, both = high && least > 255;

	at[0] = (uint8_t)min_size(both ? least - 255 : least, 255);
	at[1] = (uint8_t)min_size(high ? most - 255 : most, 255);
	return (uint8_t)(2 * high + both);
}

void descriptor_put_range(uint8_t *d, uint8_t revision, const struct range_limits *r)
{
	const uint8_t clock =
		(uint8_t)min_size((size_t)((r->max_pixel_clock_hz + 9999999) / 10000000), 255);
	const uint8_t vertical = put_pair(d + 5, revision, r->min_refresh_hz, r->max_refresh_hz);
	const uint8_t horizontal =
		put_pair(d + 7, revision, r->min_line_hz / 1000, (r->max_line_hz + 999) / 1000);

	if (revision >= 4)
		d[4] = (uint8_t)((d[4] & 0xf0) | horizontal << 2 | vertical);
	/* CVT's limits take a fraction off the old clock. */
	if (d[10] == DESCRIPTOR_RANGE_CVT && d[9] != clock)
		d[12] &= 3;
	d[9] = clock;
}

static void inspect_timing(const struct inspector *to, const uint8_t *d, size_t at)
{
	struct mode m;
	const bool has_picture = descriptor_get_mode(d, &m);

	if (m.clock_khz < 10000)
		finding_warn(to, "timing", at, "a detailed timing has a pixel clock below 10 MHz");
	else if (!has_picture)
		finding_warn(to, "timing", at + (m.width ? 5 : 2),
			     "a detailed timing has no picture");
	else if (m.h_back < 0 || m.v_back < 0)
		finding_warn(to, "timing", at + (m.h_back < 0 ? 3 : 6),
			     "a detailed timing's sync pulse ends after its blanking");
}

/* From @from on, a descriptor has nothing but @fill. */
static void inspect_padding(const struct inspector *to, const uint8_t *d, size_t at, size_t from,
			    uint8_t fill)
{
	while (from < DESCRIPTOR_SIZE && d[from] == fill)
		from++;
	if (from < DESCRIPTOR_SIZE)
		finding_warn(to, "descriptor-padding", at + from,
			     "descriptor 0x%02x is padded with 0x%02x, not 0x%02x", d[3], d[from],
			     fill);
}

static void inspect_range(const struct inspector *to, const uint8_t *d, size_t at)
{
	/* The offsets in byte 4 may lift a maximum above its minimum. */
	if ((d[5] > d[6] && (d[4] & 3) != 2) || (d[7] > d[8] && (d[4] & 12) != 8))
		finding_warn(to, "range", at + (d[5] > d[6] ? 5 : 7),
			     "the range limits have a minimum above its maximum");
	else if (d[10] > 4 || d[10] == 3)
		finding_warn(to, "range", at + 10, "the range limits have the unknown class 0x%02x",
			     d[10]);
	else if (d[10] <= 1 && d[11] == '\n')
		inspect_padding(to, d, at, 12, ' ');
	else if (d[10] <= 1)
		inspect_padding(to, d, at, 11, '\n');
}

void descriptor_inspect(const struct inspector *to, const uint8_t *bytes, size_t at)
{
	const uint8_t *d = bytes + at,
		      *end = memchr(d + DESCRIPTOR_TEXT, '\n', DESCRIPTOR_TEXT_MAX);
	const unsigned int tag = descriptor_tag(d);

	if (tag == DESCRIPTOR_TIMING)
		inspect_timing(to, d, at);
	else if (d[2] || (d[4] && tag != DESCRIPTOR_RANGE && tag >= DESCRIPTOR_DUMMY))
		finding_warn(to, "descriptor", at + (d[2] ? 2 : 4),
			     "descriptor 0x%02x has 0x%02x in a byte that is fixed at 0", tag,
			     d[2] ? d[2] : d[4]);
	else if (tag == DESCRIPTOR_RANGE)
		inspect_range(to, d, at);
	else if (tag == DESCRIPTOR_DUMMY)
		inspect_padding(to, d, at, DESCRIPTOR_TEXT, 0);
	else if (tag >= DESCRIPTOR_NAME && end)
		inspect_padding(to, d, at, (size_t)(end - d) + 1, ' ');
}
