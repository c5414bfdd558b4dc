#include "edit/limits.h"

#include "edid/blocks/hdmi.h"
#include "edid/blocks/traits.h"
#include "edid/fields/families.h"
#include "edid/fields/named.h"
#include "edid/linux/modes.h"
#include "edit/hdmi_link.h"

#include <math.h>
#include <string.h>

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

/* Limits with CVT's formula also have a finer clock, and may have a widest mode. */
static void widen_cvt(struct edid *edid, struct item *range, const struct mode *mode)
{
	const struct field *widest = named_field(edid, range, "max_width");
	const uint32_t cells = named_bits(edid, range, "max_width"),
		       needed = steps_for(mode->width, 8);

	if (1000 * (named_value(edid, range, "max_clock_mhz") -
		    named_value(edid, range, "clock_less_mhz")) <
	    mode->clock_khz)
		named_clear(edid, range, "clock_less_mhz", NULL);
	if (cells && cells < needed)
		field_put(widest, edid->bytes + range->at,
			  (uint32_t)min_size(needed, field_max(widest)));
}

static void widen_range(struct editor *editor, struct item *item, const struct mode *mode)
{
	uint8_t *d = editor->edid.bytes + item->at;
	const uint8_t revision = editor->edid.bytes[EDID_REVISION];
	struct range_limits r = descriptor_get_range(d, revision);
	const struct range_limits was = r;
	const struct item base = named_block(&editor->edid, 0);

	admit(&r, mode);
	/*
	 * Linux takes limits without a formula for the variable refresh range. Widening their rates
	 * would let it drive the panel at rates that it cannot show.
	 */
	if ((!editor->is_new || named_bits(&editor->edid, &base, "continuous_frequency")) &&
	    named_is(&editor->edid, item, "formula", "limits-only")) {
		if (r.min_refresh_hz != was.min_refresh_hz ||
		    r.max_refresh_hz != was.max_refresh_hz)
			editor_note(editor,
				    "the range limits stay at %u-%u Hz, because Linux takes them "
				    "for the variable refresh range; --refresh-range changes them",
				    was.min_refresh_hz, was.max_refresh_hz);
		r.min_refresh_hz = was.min_refresh_hz;
		r.max_refresh_hz = was.max_refresh_hz;
	}
	descriptor_put_range(d, revision, &r);
	widen_cvt(&editor->edid, item, mode);

	const struct range_limits now = descriptor_get_range(d, revision);

	if (!editor->is_new &&
	    (now.max_refresh_hz < r.max_refresh_hz || now.max_line_hz < r.max_line_hz ||
	     now.max_pixel_clock_hz < r.max_pixel_clock_hz))
		editor_note(editor, "the range limits of EDID 1.%u cannot reach that mode",
			    revision);
}

/*
 * The unit in kHz of the clocks in a DisplayID range block, or 0 for another item. Those clocks are
 * stored minus one.
 */
static uint32_t displayid_step_khz(const struct edid *edid, const struct item *item)
{
	const struct field *f = named_find(edid, item, "min_clock_mhz");

	return f && named_field(edid, item, "max_clock_mhz") ? (uint32_t)lround(1000 * f->scale) :
							       0;
}

void limits_widen(struct editor *editor, const struct mode *mode)
{
	struct edid *edid = &editor->edid;
	const uint32_t hz = (uint32_t)(mode_refresh_hz(mode) + 0.5);

	for (struct item item = { 0 }; item_next(edid, &item);) {
		const uint32_t step = displayid_step_khz(edid, &item);
		struct vrr vrr;

		if (item.tag == DESCRIPTOR_RANGE)
			widen_range(editor, &item, mode);
		if (step &&
		    named_bits(edid, &item, "max_clock_mhz") + 1 < steps_for(mode->clock_khz, step))
			named_set(edid, &item, "max_clock_mhz",
				  steps_for(mode->clock_khz, step) * step / 1e3);
		if (step && traits_get_vrr(edid, &item, 0, &vrr) && hz > vrr.max_hz)
			traits_put_vrr(edid, &item, 0, vrr.min_hz, hz);
	}
	if (!editor->is_new)
		hdmi_link_admit(editor, mode->clock_khz);
}

void limits_lower_clock(struct editor *editor, uint32_t khz, uint32_t fastest_khz)
{
	static const char *const clocks[] = { "min_clock_mhz", "max_clock_mhz" };
	const uint8_t revision = editor->edid.bytes[EDID_REVISION];
	const uint64_t range_hz =
		10000000ULL * max_size(khz / 10000, steps_for(fastest_khz, 10000));

	for (struct item item = { 0 }; item_next(&editor->edid, &item);) {
		const uint32_t step = displayid_step_khz(&editor->edid, &item);
		uint8_t *d = editor->edid.bytes + item.at;

		if (item.tag == DESCRIPTOR_RANGE &&
		    descriptor_get_range(d, revision).max_pixel_clock_hz > range_hz) {
			struct range_limits r = descriptor_get_range(d, revision);

			r.max_pixel_clock_hz = range_hz;
			descriptor_put_range(d, revision, &r);
		}
		for (size_t i = 0; step && i < COUNT_OF(clocks); i++)
			if (named_bits(&editor->edid, &item, clocks[i]) + 1 > khz / step)
				named_set(&editor->edid, &item, clocks[i],
					  (khz - khz % step) / 1e3);
	}
	hdmi_link_lower(editor, khz, fastest_khz);
}

static void admit_timing(void *context, const struct timing *timing)
{
	admit(context, &timing->mode);
}

/*
 * Range limits belong in the base block. If it is full, moves its last detailed timing, but never
 * the first, to an extension.
 */
static enum status free_a_descriptor(struct editor *editor)
{
	struct edid *edid = &editor->edid;
	struct item last = { 0 };
	uint8_t moved[DESCRIPTOR_SIZE];

	for (size_t at = EDID_DESCRIPTORS; at < EDID_EXTENSIONS; at += DESCRIPTOR_SIZE)
		if (descriptor_is_free(edid->bytes + at))
			return STATUS_OK;
	for (struct item item = { .at = EDID_DESCRIPTORS };
	     item_find(edid, &item, DESCRIPTOR_TIMING) && item.at < EDID_BLOCK;)
		last = item;
	if (!last.at)
		return STATUS_OK;
	memcpy(moved, edid->bytes + last.at, sizeof(moved));
	if (editor_add(editor, EDID_BLOCK, DESCRIPTOR_TIMING, moved, sizeof(moved), "range limits"))
		return editor->err->status;
	item_remove(edid, &last);
	return STATUS_OK;
}

enum status limits_add_range(struct editor *editor)
{
	const uint8_t revision = editor->edid.bytes[EDID_REVISION];
	struct range_limits r = { .min_refresh_hz = 1024, .min_line_hz = UINT32_MAX };
	uint8_t d[EDID_BLOCK];

	if (item_first(&editor->edid, DESCRIPTOR_RANGE).at)
		return STATUS_OK;
	timing_each(&editor->edid, admit_timing, &r);
	if (!r.max_pixel_clock_hz)
		return error_set(editor->err, STATUS_REFUSED,
				 "the EDID has no mode from which to compute range limits");
	named_blank(DESCRIPTOR_RANGE, d);
	/* Only EDID 1.4 can state limits without promising GTF. */
	layout_put(&layout_range, d, "formula", revision >= 4);
	descriptor_put_range(d, revision, &r);
	if (free_a_descriptor(editor))
		return editor->err->status;
	return editor_add(editor, 0, DESCRIPTOR_RANGE, d, DESCRIPTOR_SIZE, "range limits");
}

/* Drivers round a rate to the nearest whole number. */
static void keep_rates(void *context, const struct timing *timing)
{
	struct range_limits *r = context;
	const uint32_t hz = linux_hz(&timing->mode);

	r->min_refresh_hz = (uint32_t)min_size(r->min_refresh_hz, hz);
	r->max_refresh_hz = (uint32_t)max_size(r->max_refresh_hz, hz);
}

void limits_note_hdmi_vrr(const struct editor *editor, uint32_t min_hz, uint32_t max_hz)
{
	if (min_hz > HDMI_HIGHEST_FLOOR_HZ)
		editor_note(editor,
			    "HDMI allows its own VRR to start at %u Hz at most, so a source may "
			    "ignore that range; --vrr states it through FreeSync alone",
			    HDMI_HIGHEST_FLOOR_HZ);
	if (max_hz < HDMI_LOWEST_TOP_HZ)
		editor_note(
			editor,
			"HDMI's own VRR has no maximum below %u Hz, so there the range ends at the "
			"rate of the mode in use",
			HDMI_LOWEST_TOP_HZ);
}

static bool has_vrr(const struct item *item)
{
	return item->tag == CTA_FREESYNC || hdmi_is_forum(item);
}

enum status limits_set_refresh(struct editor *editor, uint32_t min_hz, uint32_t max_hz)
{
	struct edid *edid = &editor->edid;
	const uint8_t revision = edid->bytes[EDID_REVISION];
	const uint32_t max = revision >= 4 ? 510 : 255;

	if (max_hz > max)
		return error_set(editor->err, STATUS_REFUSED,
				 "the range limits of EDID 1.%u end at %u Hz", revision, max);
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
						 "the %s range cannot hold %u-%u Hz",
						 vrr_source_names[vrr.source], min_hz, max_hz);
		/* HDMI has no maximum below 100 Hz. 0 stands for the rate of the mode in use. */
		if (hdmi_is_forum(&item) && traits_get_vrr(edid, &item, 0, &vrr))
			limits_note_hdmi_vrr(editor, min_hz, max_hz);
		if (hdmi_is_forum(&item) && max_hz < HDMI_LOWEST_TOP_HZ)
			named_clear(edid, &item, "max_hz", NULL);
	}

	struct range_limits listed = { .min_refresh_hz = UINT32_MAX };

	timing_each(edid, keep_rates, &listed);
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
	struct item base = named_block(edid, 0);

	named_set(edid, &base, "width_cm", round(size.width_mm / 10.0));
	named_set(edid, &base, "height_cm", round(size.height_mm / 10.0));
	for (struct item item = { 0 }; item_next(edid, &item);) {
		if (named_find(edid, &item, "height_mm")) {
			named_set(edid, &item, "width_mm", size.width_mm);
			named_set(edid, &item, "height_mm", size.height_mm);
		}
		if (item.tag == CTA_HDMI)
			hdmi_size_in_cm(edid, &item);
	}
}
