#include "edid/traits.h"

#include "edid/displayid.h"
#include "edid/hdmi.h"
#include "edid/item.h"

/* Where an item keeps a refresh range. */
struct vrr_layout {
	const char *source;
	size_t min_at, max_at;
	uint32_t min_mask;
	size_t high_at; /* two more bits of the maximum; 0 for none */
	unsigned int high_shift;
	uint32_t max_bias; /* the maximum is stored less this */
};

/* FreeSync 3 has its maximum a second time, with ten bits. */
#define FREESYNC_WIDE 14

static bool find_layout(const struct edid *edid, const struct item *item, size_t n,
			struct vrr_layout *l)
{
	const uint8_t *d = edid->bytes + item->at;
	const size_t entry = DISPLAYID_HEAD + n * (6U + (item->size > 1 ? d[1] >> 4 & 7U : 0));

	if (item->tag == DISPLAYID_ADAPTIVE_SYNC)
		*l = (struct vrr_layout){ "Adaptive-Sync", entry + 2, entry + 3, 0xff,
					  entry + 4,	   0,	      1 };
	else if (!n && item->tag == CTA_FREESYNC && item->size > FREESYNC_WIDE + 1 && d[4] >= 3 &&
		 d[FREESYNC_WIDE])
		*l = (struct vrr_layout){ "FreeSync", 6, FREESYNC_WIDE, 0xff, FREESYNC_WIDE + 1,
					  0,	      0 };
	else if (!n && item->tag == CTA_FREESYNC)
		*l = (struct vrr_layout){ "FreeSync", 6, 7, 0xff, 0, 0, 0 };
	else if (!n && hdmi_is_forum(item))
		*l = (struct vrr_layout){ "HDMI", FORUM_VRR, FORUM_VRR + 1, 0x3f, FORUM_VRR, 6, 0 };
	else if (!n && item->tag == DISPLAYID_RANGE)
		*l = (struct vrr_layout){ "DisplayID", 13, 14, 0xff, 0, 0, 0 };
	else if (!n && item->tag == DISPLAYID_RANGE2)
		*l = (struct vrr_layout){ "DisplayID", 9, 10, 0xff, d[1] & 7 ? 11 : 0, 0, 0 };
	else
		return false;
	return max_size(l->max_at, l->high_at) < item->size &&
	       (d[l->min_at] & l->min_mask || d[l->max_at]);
}

bool traits_get_vrr(const struct edid *edid, const struct item *item, size_t n, struct vrr *vrr)
{
	const uint8_t *d = edid->bytes + item->at;
	struct vrr_layout l;

	if (!find_layout(edid, item, n, &l))
		return false;
	*vrr = (struct vrr){ l.source, d[l.min_at] & l.min_mask,
			     (d[l.max_at] | (l.high_at ? d[l.high_at] >> l.high_shift & 3U : 0)
						    << 8) +
				     l.max_bias };
	return true;
}

bool traits_put_vrr(struct edid *edid, const struct item *item, size_t n, uint32_t min_hz,
		    uint32_t max_hz)
{
	uint8_t *d = edid->bytes + item->at;
	struct vrr_layout l;

	if (!find_layout(edid, item, n, &l) || min_hz > l.min_mask ||
	    max_hz - l.max_bias > (l.high_at ? 1023 : 255))
		return false;
	max_hz -= l.max_bias;
	d[l.min_at] = (uint8_t)((d[l.min_at] & ~l.min_mask) | min_hz);
	d[l.max_at] = (uint8_t)max_hz;
	if (l.high_at)
		d[l.high_at] = (uint8_t)((d[l.high_at] & ~(3U << l.high_shift)) |
					 max_hz >> 8 << l.high_shift);
	if (item->tag == CTA_FREESYNC)
		d[7] = (uint8_t)min_size(max_hz, 255);
	return true;
}

const char *traits_hdr_name(const struct item *item)
{
	switch (item->tag) {
	case CTA_HDR_STATIC:
		return "static metadata";
	case CTA_HDR_DYNAMIC:
		return "dynamic metadata";
	case CTA_TONE_MAPPING:
		return "source-based tone mapping";
	case CTA_DOLBY_VISION:
		return "Dolby Vision";
	case CTA_HDR10_PLUS:
		return "HDR10+";
	case CTA_HDR_VIVID:
		return "HDR Vivid";
	default:
		return NULL;
	}
}

static void add_hdr(struct traits *t, const char *name)
{
	for (size_t i = 0; i < t->hdr_count; i++)
		name = t->hdr[i] == name ? NULL : name;
	if (name && t->hdr_count < TRAITS_MOST)
		t->hdr[t->hdr_count++] = name;
}

static void read_audio(struct traits *t, const uint8_t *d, size_t size)
{
	static const char *const names[16] = { "reserved", "LPCM",   "AC-3",	"MPEG-1",
					       "MP3",	   "MPEG-2", "AAC",	"DTS",
					       "ATRAC",	   "DSD",    "E-AC-3",	"DTS-HD",
					       "TrueHD",   "DST",    "WMA Pro", "extended" };

	for (size_t at = 1; at + 3 <= size && t->audio_count < TRAITS_MOST; at += 3)
		t->audio[t->audio_count++] =
			(struct audio_format){ names[d[at] >> 3 & 15], (d[at] & 7U) + 1 };
}

static void read_item(struct traits *t, const struct item *item, const uint8_t *d)
{
	const bool interface2 = item->tag == DISPLAYID_INTERFACE2 && item->size > 9;
	const bool has_eotf = item->tag == CTA_HDR_STATIC && item->size > 2;

	add_hdr(t, traits_hdr_name(item));
	add_hdr(t, (has_eotf && d[2] & 4) || (interface2 && d[9] & 0x40) ? "HDR10" : NULL);
	add_hdr(t, has_eotf && d[2] & 8 ? "HLG" : NULL);
	t->ycbcr420 |=
		item->tag == CTA_420_VIDEO || item->tag == CTA_420_MAP || (interface2 && d[6]);
	t->ycbcr444 |= interface2 && d[4];
	t->ycbcr422 |= interface2 && d[5];
	if (item->tag == CTA_AUDIO)
		read_audio(t, d, item->size);
	if (item->tag == CTA_HDMI && item->size > HDMI_ADDRESS + 1 && !t->has_address) {
		t->has_address = true;
		t->address = (uint16_t)(d[HDMI_ADDRESS] << 8 | d[HDMI_ADDRESS + 1]);
	}

	const size_t clock = item->tag == CTA_HDMI ? HDMI_MAX_CLOCK :
			     hdmi_is_forum(item)   ? FORUM_MAX_CLOCK :
						     SIZE_MAX;

	if (clock < item->size && 5U * d[clock] > t->max_tmds_mhz)
		t->max_tmds_mhz = 5U * d[clock];
}

void traits_read(const struct edid *edid, struct traits *t)
{
	const uint8_t *base = edid->bytes;
	const bool has_formats = base[EDID_INPUT] & 0x80 && base[EDID_REVISION] >= 4;

	*t = (struct traits){ .ycbcr444 = has_formats && base[EDID_FEATURES] & 8,
			      .ycbcr422 = has_formats && base[EDID_FEATURES] & 16 };
	for (const uint8_t *block = base + EDID_BLOCK; block < base + edid->size;
	     block += EDID_BLOCK) {
		const uint8_t flags =
			block[0] == EDID_TAG_CTA && block[CTA_REVISION] >= 2 ? block[CTA_FLAGS] : 0;

		t->basic_audio |= (flags & CTA_BASIC_AUDIO) != 0;
		t->ycbcr444 |= (flags & CTA_YCBCR444) != 0;
		t->ycbcr422 |= (flags & CTA_YCBCR422) != 0;
	}
	for (struct item item = { 0 }; item_next(edid, &item);) {
		read_item(t, &item, base + item.at);
		for (size_t n = 0; t->vrr_count < TRAITS_MOST &&
				   traits_get_vrr(edid, &item, n, &t->vrr[t->vrr_count]);
		     n++)
			t->vrr_count++;
	}
}
