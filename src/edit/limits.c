#include "edit/limits.h"

#include "edid/displayid.h"
#include "edid/hdmi.h"
#include "edid/named.h"
#include "edid/timing.h"
#include "edid/traits.h"
#include "edit/link.h"

static uint32_t steps_for(uint32_t khz, uint32_t step)
{
	return (khz + step - 1) / step;
}

static void admit(struct range_limits *r, const struct mode *mode)
{
	const double hz = mode_refresh_hz(mode), line_hz = mode_line_hz(mode);

	/* Drivers round a rate to the nearest whole number. */
	if (hz < r->min_refresh_hz - 0.5)
		r->min_refresh_hz = (uint32_t)hz;
	if (hz >= r->max_refresh_hz + 0.5)
		r->max_refresh_hz = (uint32_t)(hz + 0.5);
	r->min_line_hz = (uint32_t)min_size(r->min_line_hz, max_size((size_t)line_hz, 1000));
	r->max_line_hz = (uint32_t)max_size(r->max_line_hz, (size_t)line_hz);
	r->max_pixel_clock_hz = max_u64(r->max_pixel_clock_hz, 1000ULL * mode->clock_khz);
}

static void widen_range(struct editor *editor, const struct item *item, const struct mode *mode)
{
	uint8_t *d = editor->edid.bytes + item->at;
	const uint8_t revision = editor->edid.bytes[EDID_REVISION];
	struct range_limits r = descriptor_get_range(d, revision);
	const struct range_limits was = r;
	const struct item base = named_block(&editor->edid, 0);

	admit(&r, mode);
	/* Linux takes such limits for the variable refresh range, and would drive a panel outside
	 * it. */
	if ((!editor->is_new || named_bits(&editor->edid, &base, "continuous_frequency")) &&
	    named_is(&editor->edid, item, "formula", "limits-only")) {
		r.min_refresh_hz = was.min_refresh_hz;
		r.max_refresh_hz = was.max_refresh_hz;
	}
	descriptor_put_range(d, revision, &r);
	if (d[10] == DESCRIPTOR_RANGE_CVT) {
		const uint32_t cells = d[13] | (d[12] & 3U) << 8,
			       needed = (uint32_t)min_size(steps_for(mode->width, 8), 1023);

		if (10000U * d[9] < mode->clock_khz + 250U * (d[12] >> 2))
			d[12] &= 3;
		if (cells && cells < needed) {
			d[13] = (uint8_t)needed;
			d[12] = (uint8_t)((d[12] & 0xfcU) | needed >> 8);
		}
	}

	const struct range_limits now = descriptor_get_range(d, revision);

	if (!editor->is_new &&
	    (now.max_refresh_hz < r.max_refresh_hz || now.max_line_hz < r.max_line_hz ||
	     now.max_pixel_clock_hz < r.max_pixel_clock_hz))
		editor_note(editor, "the range limits of EDID 1.%u cannot reach that mode",
			    revision);
}

/* The step of the maximum clock in bytes 6 to 8 of a DisplayID range block, or 0 for another item.
 */
static uint32_t displayid_step_khz(const struct item *item)
{
	return item->size < 12		    ? 0 :
	       item->tag == DISPLAYID_RANGE ? 10 :
					      item->tag == DISPLAYID_RANGE2;
}

void limits_widen(struct editor *editor, const struct mode *mode)
{
	struct edid *edid = &editor->edid;
	const uint32_t hz = (uint32_t)(mode_refresh_hz(mode) + 0.5);

	for (struct item item = { 0 }; item_next(edid, &item);) {
		const uint32_t step = displayid_step_khz(&item);
		uint8_t *d = edid->bytes + item.at;
		struct vrr vrr;

		if (item.tag == DESCRIPTOR_RANGE)
			widen_range(editor, &item, mode);
		if (step && edid_number(d + 6, 3) + 1 < steps_for(mode->clock_khz, step))
			edid_put_number(d + 6, 3, steps_for(mode->clock_khz, step) - 1);
		if (step && traits_get_vrr(edid, &item, 0, &vrr) && hz > vrr.max_hz)
			traits_put_vrr(edid, &item, 0, vrr.min_hz, hz);
	}
	if (!editor->is_new)
		link_admit(editor, mode->clock_khz);
}

void limits_lower_clock(struct editor *editor, uint32_t khz, uint32_t fastest_khz)
{
	const uint8_t revision = editor->edid.bytes[EDID_REVISION];
	const uint64_t range_hz =
		10000000ULL * max_size(khz / 10000, steps_for(fastest_khz, 10000));

	for (struct item item = { 0 }; item_next(&editor->edid, &item);) {
		const uint32_t step = displayid_step_khz(&item);
		uint8_t *d = editor->edid.bytes + item.at;

		if (item.tag == DESCRIPTOR_RANGE &&
		    descriptor_get_range(d, revision).max_pixel_clock_hz > range_hz) {
			struct range_limits r = descriptor_get_range(d, revision);

			r.max_pixel_clock_hz = range_hz;
			descriptor_put_range(d, revision, &r);
		}
		for (size_t at = 3; step && at <= 6; at += 3)
			if (edid_number(d + at, 3) + 1 > khz / step)
				edid_put_number(d + at, 3, khz / step - 1);
	}
	link_lower(editor, khz, fastest_khz);
}

static void admit_timing(void *context, const struct timing *timing)
{
	admit(context, &timing->mode);
}

enum status limits_add_range(struct editor *editor)
{
	const uint8_t revision = editor->edid.bytes[EDID_REVISION];
	struct range_limits r = { .min_refresh_hz = 1024, .min_line_hz = UINT32_MAX };
	uint8_t d[DESCRIPTOR_SIZE];

	if (item_first(&editor->edid, DESCRIPTOR_RANGE).at)
		return STATUS_OK;
	timing_each(&editor->edid, admit_timing, &r);
	if (!r.max_pixel_clock_hz)
		return error_set(editor->err, STATUS_REFUSED,
				 "the EDID has no mode to work range limits out from");
	/* Padded as a text is. Only EDID 1.4 can state limits without promising GTF. */
	descriptor_put_text(d, DESCRIPTOR_RANGE, "......");
	d[10] = revision >= 4;
	descriptor_put_range(d, revision, &r);
	return editor_add(editor, 0, DESCRIPTOR_RANGE, d, sizeof(d), "range limits");
}

static bool has_vrr(const struct item *item)
{
	return item->tag == CTA_FREESYNC || hdmi_is_forum(item);
}

enum status limits_set_refresh(struct editor *editor, uint32_t min_hz, uint32_t max_hz)
{
	struct edid *edid = &editor->edid;
	const uint8_t revision = edid->bytes[EDID_REVISION];
	const uint32_t most = revision >= 4 ? 510 : 255;

	if (max_hz > most)
		return error_set(editor->err, STATUS_REFUSED,
				 "the range limits of EDID 1.%u end at %u Hz", revision, most);
	if (editor_check_reach(editor, has_vrr) || limits_add_range(editor))
		return editor->err->status;
	for (struct item item = { 0 }; item_next(edid, &item);) {
		struct vrr vrr;

		if (item.tag == DESCRIPTOR_RANGE) {
			struct range_limits r =
				descriptor_get_range(edid->bytes + item.at, revision);

			r.min_refresh_hz = min_hz;
			r.max_refresh_hz = max_hz;
			descriptor_put_range(edid->bytes + item.at, revision, &r);
		}
		for (size_t n = 0; traits_get_vrr(edid, &item, n, &vrr); n++)
			if (!traits_put_vrr(edid, &item, n, min_hz, max_hz))
				return error_set(editor->err, STATUS_REFUSED,
						 "the %s range cannot hold %u-%u Hz", vrr.source,
						 min_hz, max_hz);
	}

	struct range_limits listed = { .min_refresh_hz = min_hz, .max_refresh_hz = max_hz };

	timing_each(edid, admit_timing, &listed);
	if (listed.min_refresh_hz < min_hz || listed.max_refresh_hz > max_hz)
		editor_note(editor,
			    "listed modes from %u to %u Hz now lie partly outside that range; "
			    "Linux still offers them",
			    listed.min_refresh_hz, listed.max_refresh_hz);
	return STATUS_OK;
}

void limits_set_size(struct editor *editor, struct screen_size size)
{
	struct edid *edid = &editor->edid;

	edid->bytes[EDID_WIDTH_CM] = (uint8_t)((size.width_mm + 5) / 10);
	edid->bytes[EDID_HEIGHT_CM] = (uint8_t)((size.height_mm + 5) / 10);
	for (struct item item = { 0 }; item_next(edid, &item);) {
		uint8_t *d = edid->bytes + item.at;
		const size_t lengths = item.tag == CTA_HDMI ? hdmi_lengths(edid, &item) : 0;

		if (item.tag == DESCRIPTOR_TIMING)
			descriptor_put_size(d, size);
		/* HDMI may have said that the base block counts in 5 cm. */
		if (lengths && (d[lengths - 1] & 0x18) == 0x18)
			d[lengths - 1] &= (uint8_t)~0x08;
		if ((item.tag == DISPLAYID_PARAMETERS || item.tag == DISPLAYID_PARAMETERS2) &&
		    item.size >= 7) {
			const uint32_t scale =
				item.tag == DISPLAYID_PARAMETERS2 && d[1] & 0x80 ? 1 : 10;

			edid_put_number(d + 3, 2, scale * size.width_mm);
			edid_put_number(d + 5, 2, scale * size.height_mm);
		}
	}
}
