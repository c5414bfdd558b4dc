#include "edid/linux/view.h"

#include "edid/blocks/hdmi.h"
#include "edid/fields/families.h"
#include "edid/fields/named.h"

#include <math.h>
#include <string.h>

/* The sound driver is handed no more formats than these. */
#define MAX_AUDIO_FORMATS 15

static void read_range(const struct edid *edid, enum linux_series series, const struct item *item,
		       struct linux_view *view)
{
	const uint8_t revision = edid->bytes[EDID_REVISION];
	const struct item base = named_block(edid, 0);
	const struct range_limits range = descriptor_get_range(edid->bytes + item->at, revision);

	if (!named_is(edid, item, "formula", "limits-only") ||
	    (series == LINUX_6_1 ? revision < 2 : !named_bits(edid, &base, "continuous_frequency")))
		return;
	view->vrr_min_hz = range.min_refresh_hz;
	view->vrr_max_hz = range.max_refresh_hz;
}

static void read_link(const struct edid *edid, enum linux_series series, const struct item *item,
		      struct linux_view *view)
{
	const bool has_clock = named_find(edid, item, "max_tmds_mhz");
	const uint32_t khz =
		has_clock ? 1000 * (uint32_t)named_value(edid, item, "max_tmds_mhz") : 0;

	if (item->tag == CTA_HDMI && named_field(edid, item, "physical_address")) {
		view->is_hdmi = true;
		view->max_tmds_khz = has_clock ? khz : view->max_tmds_khz;
		view->depth = (uint32_t)max_size(8, named_highest(edid, item, "deep_colour_bits"));
	}
	if (hdmi_is_forum(item) && named_field(edid, item, "frl_gbit_s")) {
		const uint32_t rate = (uint32_t)named_value(edid, item, "frl_gbit_s");

		view->max_tmds_khz = khz > 1000 * HDMI_1_MAX_MHZ ? khz : view->max_tmds_khz;
		view->frl_gbit_s = rate <= FRL_MAX_GBIT_S ? rate : 0;
		/* 6.1 looks for this bit beyond the end of a short block too. */
		const struct item seen = { item->tag, item->at,
					   series == LINUX_6_1 ?
						   min_size(CTA_MAX, edid->size - item->at) :
						   item->size,
					   0 };
		const size_t link = field_start(named_field(edid, item, "frl_gbit_s"));

		view->dsc = named_bits(edid, &seen, "dsc") &&
			    (series != LINUX_6_1 || edid->bytes[item->at + link]);
	}
	if (item->tag == CTA_HDR_STATIC && named_field(edid, item, "metadata_type_1")) {
		view->hdr10 = named_is(edid, item, "transfer", "pq");
		view->hlg = named_is(edid, item, "transfer", "hlg");
		view->peak_nits = (uint32_t)lround(named_value(edid, item, "max_luminance_nits"));
	}
}

void linux_view_read(const struct edid *edid, enum linux_series series, struct linux_view *view)
{
	const struct item base = named_block(edid, 0);
	const struct field *channels = layout_field(&layout_audio_format, edid->bytes, "channels");
	size_t formats = 0;

	memset(view, 0, sizeof(*view));
	linux_modes_read(edid, series, &view->modes);
	for (struct item item = { 0 }; item_next(edid, &item);) {
		if (!linux_reads(edid, series, &item))
			continue;
		if (item.tag == DESCRIPTOR_RANGE)
			read_range(edid, series, &item, view);
		if (linux_reads_link(edid))
			read_link(edid, series, &item, view);
		for (size_t at = 1;
		     item.tag == CTA_AUDIO && at + layout_audio_format.size <= item.size &&
		     formats++ < MAX_AUDIO_FORMATS;
		     at += layout_audio_format.size)
			view->channels = (uint32_t)max_size(
				view->channels,
				field_get(channels, edid->bytes + item.at + at) + 1);
	}
	if (named_field(edid, &base, "bits_per_colour"))
		view->depth = (uint32_t)named_value(edid, &base, "bits_per_colour");
	else if (!view->depth && linux_reads_link(edid) &&
		 named_bits(edid, &base, "dfp_compatible"))
		view->depth = 8;
}
