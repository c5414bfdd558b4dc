#include "edit/limits.h"

#include "edid/displayid.h"
#include "edid/hdmi.h"
#include "edid/item.h"
#include "edid/timing.h"
#include "edid/traits.h"

#define TMDS_STEP_KHZ 5000U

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

static void widen_range(struct editor *editor, uint8_t *d, const struct mode *mode)
{
	const uint8_t revision = editor->edid.bytes[EDID_REVISION];
	struct range_limits r = descriptor_get_range(d, revision);

	admit(&r, mode);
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

	if (now.max_refresh_hz < r.max_refresh_hz || now.max_line_hz < r.max_line_hz ||
	    now.max_pixel_clock_hz < r.max_pixel_clock_hz)
		editor_note(editor, "the range limits of EDID 1.%u cannot reach that mode",
			    revision);
}

/* A byte of 0 states no limit. */
static void widen_tmds(struct editor *editor, uint32_t khz)
{
	uint32_t most_mhz = 0;

	for (struct item item = { 0 }; item_next(&editor->edid, &item);) {
		uint8_t *d = editor->edid.bytes + item.at;

		if (item.tag == CTA_HDMI)
			most_mhz = (uint32_t)max_size(most_mhz, HDMI_MOST_MHZ);
		if (item.tag == CTA_HDMI && item.size > HDMI_MAX_CLOCK && d[HDMI_MAX_CLOCK])
			d[HDMI_MAX_CLOCK] = (uint8_t)max_size(
				d[HDMI_MAX_CLOCK],
				min_size(steps_for(khz, TMDS_STEP_KHZ), HDMI_MOST_MHZ / 5));
		if (!hdmi_is_forum(&item) || item.size <= FORUM_LINK)
			continue;
		most_mhz = d[FORUM_LINK] >> 4 ? UINT16_MAX : FORUM_MOST_MHZ;
		if (khz > 1000 * HDMI_MOST_MHZ)
			d[FORUM_MAX_CLOCK] = (uint8_t)max_size(
				d[FORUM_MAX_CLOCK],
				min_size(steps_for(khz, TMDS_STEP_KHZ), FORUM_MOST_MHZ / 5));
	}
	if (most_mhz && khz > 1000 * most_mhz)
		editor_note(editor,
			    "this EDID's HDMI carries %u MHz at most, so a driver may leave that "
			    "mode out",
			    most_mhz);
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
			widen_range(editor, d, mode);
		if (step && edid_number(d + 6, 3) + 1 < steps_for(mode->clock_khz, step))
			edid_put_number(d + 6, 3, steps_for(mode->clock_khz, step) - 1);
		if (step && traits_get_vrr(edid, &item, 0, &vrr) && hz > vrr.max_hz)
			traits_put_vrr(edid, &item, 0, vrr.min_hz, hz);
	}
	widen_tmds(editor, mode->clock_khz);
}

static void lower_forum(uint8_t *d, size_t size, uint32_t steps)
{
	if (steps >= FORUM_MOST_MHZ / 5)
		return;
	if (d[FORUM_MAX_CLOCK] > steps)
		d[FORUM_MAX_CLOCK] = (uint8_t)(steps > HDMI_MOST_MHZ / 5 ? steps : 0);
	/* A fixed rate link, and the compression that needs one, would carry more. */
	d[FORUM_LINK] &= 0x0f;
	for (size_t at = FORUM_DSC; at < min_size(size, FORUM_DSC + 3); at++)
		d[at] = 0;
}

void limits_lower_clock(struct editor *editor, uint32_t khz, uint32_t fastest_khz)
{
	const uint8_t revision = editor->edid.bytes[EDID_REVISION];
	const uint32_t tmds =
		(uint32_t)max_size(khz / TMDS_STEP_KHZ, steps_for(fastest_khz, TMDS_STEP_KHZ));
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
		if (item.tag == CTA_HDMI && item.size > HDMI_MAX_CLOCK && d[HDMI_MAX_CLOCK] > tmds)
			d[HDMI_MAX_CLOCK] = (uint8_t)tmds;
		if (hdmi_is_forum(&item) && item.size > FORUM_LINK)
			lower_forum(d, item.size, tmds);
		for (size_t at = 3; step && at <= 6; at += 3)
			if (edid_number(d + at, 3) + 1 > khz / step)
				edid_put_number(d + at, 3, khz / step - 1);
	}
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
