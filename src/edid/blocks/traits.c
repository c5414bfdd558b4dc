#include "edid/blocks/traits.h"

#include "base/text.h"
#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/fields/families.h"
#include "edid/fields/named.h"
#include "edid/fields/value.h"

#include <math.h>
#include <string.h>

const char *const vrr_source_names[] = { [VRR_FREESYNC] = "FreeSync",
					 [VRR_HDMI] = "HDMI",
					 [VRR_DISPLAYID] = "DisplayID",
					 [VRR_ADAPTIVE_SYNC] = "Adaptive-Sync",
					 [VRR_RANGE_LIMITS] = "range limits" };

/* Where an item keeps a refresh range. */
struct vrr_place {
	enum vrr_source source;
	size_t at;
	const struct field *min, *max;
};

static enum vrr_source source_of(const struct item *item)
{
	if (item->tag == CTA_FREESYNC)
		return VRR_FREESYNC;
	return hdmi_is_forum(item) ? VRR_HDMI : VRR_DISPLAYID;
}

/* The value of a field that several kinds of block have; 0 if this kind of item lacks it. */
static double any_value(const struct edid *edid, const struct item *item, const char *key)
{
	return named_find(edid, item, key) ? named_value(edid, item, key) : 0;
}

static bool any_is(const struct edid *edid, const struct item *item, const char *key,
		   const char *word)
{
	return named_find(edid, item, key) && named_is(edid, item, key, word);
}

static bool find_vrr(const struct edid *edid, const struct item *item, size_t n,
		     struct vrr_place *p)
{
	const uint8_t *d = edid->bytes + item->at;
	const struct layout *range = &layout_adaptive_range;

	if (item->tag == DISPLAYID_ADAPTIVE_SYNC) {
		/* The block's revision byte says by how much each range is longer than usual. */
		const size_t entry = DISPLAYID_HEAD + n * (range->size + (d[1] >> 4 & 7U));

		*p = (struct vrr_place){ VRR_ADAPTIVE_SYNC, item->at + entry,
					 layout_field(range, d, "min_hz"),
					 layout_field(range, d, "max_hz") };
		if (entry + field_end(p->max) > item->size)
			return false;
	} else {
		*p = (struct vrr_place){ source_of(item), item->at,
					 named_find(edid, item, "min_hz"),
					 named_find(edid, item, "max_hz") };
		if (any_value(edid, item, "extended_max_hz") > 0)
			p->max = named_field(edid, item, "extended_max_hz");
		if (n || !p->min || !p->max)
			return false;
	}
	return field_get(p->min, edid->bytes + p->at) || field_get(p->max, edid->bytes + p->at);
}

bool traits_get_vrr(const struct edid *edid, const struct item *item, size_t n, struct vrr *vrr)
{
	struct vrr_place p;

	if (!find_vrr(edid, item, n, &p))
		return false;
	*vrr = (struct vrr){ p.source, field_get(p.min, edid->bytes + p.at),
			     (uint32_t)value_of(p.max, field_get(p.max, edid->bytes + p.at)) };
	return true;
}

bool traits_put_vrr(struct edid *edid, const struct item *item, size_t n, uint32_t min_hz,
		    uint32_t max_hz)
{
	struct vrr_place p;

	if (!find_vrr(edid, item, n, &p) || min_hz > field_max(p.min) ||
	    max_hz > value_of(p.max, field_max(p.max)))
		return false;
	/* FreeSync 3 has the maximum twice, and only the second goes above 255. */
	if (item->tag == CTA_FREESYNC)
		field_put(named_field(edid, item, "max_hz"), edid->bytes + p.at,
			  (uint32_t)min_size(max_hz, 255));
	field_put(p.min, edid->bytes + p.at, min_hz);
	field_put(p.max, edid->bytes + p.at, value_nearest(p.max, max_hz));
	return true;
}

struct luminance traits_luminance(const struct edid *edid, const struct item *item)
{
	const double peak = any_value(edid, item, "max_luminance_nits");

	return (struct luminance){ peak, any_value(edid, item, "max_average_nits"),
				   any_value(edid, item, "min_luminance_nits") +
					   peak * any_value(edid, item, "black_percent_of_max") /
						   100 };
}

/* A map with no bits at all stands for every mode. */
static bool map_has(const struct edid *edid, const struct item *map, size_t index)
{
	const size_t head = 2, at = head + index / 8;

	return map->size == head ||
	       (at < map->size && (edid->bytes[map->at + at] >> index % 8 & 1));
}

/* The clock may be that of the VIC's 59.94 Hz variant. */
static bool is_mode_of_vic(const struct mode *mode, uint32_t hz, uint32_t vic)
{
	const struct mode *m = mode_of_vic(vic);

	if (!m || m->width != mode->width || m->height != mode->height)
		return false;
	return fabs((double)m->clock_khz - mode->clock_khz) < 0.002 * m->clock_khz &&
	       lround(mode_refresh_hz(m)) == (long)hz;
}

bool traits_allows_420(const struct edid *edid, const struct mode *mode, uint32_t hz)
{
	const struct item map = item_first(edid, CTA_420_MAP);
	size_t index = 0;

	for (struct item list = { 0 }; map.at && item_find(edid, &list, CTA_VIDEO);) {
		for (size_t at = 1; at < list.size; at++, index++) {
			const uint32_t vic = cta_vic(edid->bytes[list.at + at]);

			if (is_mode_of_vic(mode, hz, vic) && map_has(edid, &map, index))
				return true;
		}
	}
	return false;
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
	if (name && t->hdr_count < TRAITS_MAX)
		t->hdr[t->hdr_count++] = name;
}

static void read_audio(struct traits *t, const uint8_t *d, size_t size)
{
	const struct layout *layout = &layout_audio_format;

	for (size_t at = 1; at + layout->size <= size && t->audio_count < TRAITS_MAX;
	     at += layout->size) {
		struct audio_format *a = &t->audio[t->audio_count++];

		value_word(layout_field(layout, d + at, "format"),
			   layout_get(layout, d + at, "format"), a->name);
		a->channels = layout_get(layout, d + at, "channels") + 1;
		/*
		 * Words in the tables cannot contain spaces, so "WMA Pro" is written with a dash
		 * there.
		 */
		if (text_starts_with(a->name, "WMA-"))
			a->name[strlen("WMA")] = ' ';
	}
}

static uint32_t higher(uint32_t a, double b)
{
	return (uint32_t)fmax(a, b);
}

/* Reads the link's limits from an item of any kind: all tables use the same keys for them. */
static void read_link(struct traits *t, const struct edid *edid, const struct item *item)
{
	t->max_tmds_mhz = higher(t->max_tmds_mhz, any_value(edid, item, "max_tmds_mhz"));
	t->frl_gbit_s = higher(t->frl_gbit_s, any_value(edid, item, "frl_gbit_s"));
	t->dsc |= any_value(edid, item, "dsc") > 0 || any_value(edid, item, "dsc_pass_through") > 0;
	t->depth = higher(t->depth, any_value(edid, item, "bits_per_colour"));
	if (named_find(edid, item, "rgb_bits"))
		t->depth = higher(t->depth, named_highest(edid, item, "rgb_bits"));
	if (named_find(edid, item, "deep_colour_bits"))
		t->depth = higher(t->depth, named_highest(edid, item, "deep_colour_bits"));
	t->depth = higher(t->depth, item->tag == CTA_HDMI ? 8 : 0);
}

static void read_item(struct traits *t, const struct edid *edid, const struct item *item)
{
	const bool interface2 = item->tag == DISPLAYID_INTERFACE2;

	add_hdr(t, traits_hdr_name(item));
	if (any_is(edid, item, "transfer", "pq") ||
	    any_is(edid, item, "colour_spaces", "BT2020-PQ")) {
		t->hdr10 = true;
		add_hdr(t, "HDR10");
	}
	if (any_is(edid, item, "transfer", "hlg"))
		add_hdr(t, "HLG");
	if (traits_luminance(edid, item).peak > 0 &&
	    (item->tag == CTA_HDR_STATIC || t->nits.peak <= 0))
		t->nits = traits_luminance(edid, item);
	t->ycbcr420 |= item->tag == CTA_420_VIDEO || item->tag == CTA_420_MAP ||
		       (interface2 && named_bits(edid, item, "ycbcr420_bits"));
	t->ycbcr444 |= interface2 && named_bits(edid, item, "ycbcr444_bits");
	t->ycbcr422 |= interface2 && named_bits(edid, item, "ycbcr422_bits");
	t->rgb_range_selectable |=
		item->tag == CTA_CAPABILITY && named_bits(edid, item, "rgb_range_selectable");
	if (item->tag == CTA_AUDIO)
		read_audio(t, edid->bytes + item->at, item->size);
	if (named_find(edid, item, "physical_address") && !t->has_address) {
		t->has_address = true;
		t->address = (uint16_t)named_bits(edid, item, "physical_address");
	}
	read_link(t, edid, item);
}

void traits_read(const struct edid *edid, struct traits *t)
{
	*t = (struct traits){ 0 };
	for (size_t start = 0; start < edid->size; start += EDID_BLOCK) {
		const struct item block = named_block(edid, start);

		/* A CTA block has its flags since revision 2. */
		if (start && any_value(edid, &block, "revision") < 2)
			continue;
		t->basic_audio |= any_value(edid, &block, "basic_audio") > 0;
		t->ycbcr444 |= any_value(edid, &block, "ycbcr444") > 0;
		t->ycbcr422 |= any_value(edid, &block, "ycbcr422") > 0;
		read_link(t, edid, &block);
	}
	for (struct item item = { 0 }; item_next(edid, &item);) {
		read_item(t, edid, &item);
		for (size_t n = 0; t->vrr_count < TRAITS_MAX &&
				   traits_get_vrr(edid, &item, n, &t->vrr[t->vrr_count]);
		     n++)
			t->vrr_count++;
	}
}
