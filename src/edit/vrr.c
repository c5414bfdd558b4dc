
#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/fields/named.h"
#include "edid/modes/timing.h"
#include "edit/capabilities.h"
#include "edit/hdmi_link.h"
#include "edit/limits.h"

#include <string.h>

#define FREESYNC_SUPPORTED 1

static void drop_formula(struct edid *edid, struct item *range)
{
	const size_t from = field_end(named_field(edid, range, "formula"));
	uint8_t blank[EDID_BLOCK];

	named_blank(DESCRIPTOR_RANGE, blank);
	memcpy(edid->bytes + range->at + from, blank + from, DESCRIPTOR_SIZE - from);
	named_set_words(edid, range, "formula", "limits-only");
}

/*
 * On DisplayPort, drivers take the VRR range from the range limits, if the continuous frequency bit
 * is set.
 */
static enum status state_in_limits(struct editor *editor, uint32_t min_hz, uint32_t max_hz)
{
	struct edid *edid = &editor->edid;
	struct item base = named_block(edid, 0);

	if (limits_add_range(editor))
		return editor->err->status;
	named_set(edid, &base, "continuous_frequency", 1);
	for (struct item item = { 0 }; item_find(edid, &item, DESCRIPTOR_RANGE);) {
		struct range_limits r =
			descriptor_get_range(edid->bytes + item.at, edid->bytes[EDID_REVISION]);

		r.min_refresh_hz = min_hz;
		r.max_refresh_hz = max_hz;
		drop_formula(edid, &item);
		descriptor_put_range(edid->bytes + item.at, edid->bytes[EDID_REVISION], &r);
	}
	return STATUS_OK;
}

/* On HDMI, the range goes in the HDMI Forum's block, and in a FreeSync block for amdgpu. */
static enum status state_for_hdmi(struct editor *editor, uint32_t min_hz, uint32_t max_hz)
{
	const bool suits_forum = min_hz <= HDMI_HIGHEST_FLOOR_HZ;
	struct edid *edid = &editor->edid;
	struct range_limits r;
	struct item item;

	if (suits_forum && hdmi_link_require_forum(editor, &item))
		return editor->err->status;
	/* A maximum of 0 stands for the rate of the mode in use. */
	if (suits_forum &&
	    (!named_set(edid, &item, "max_hz", max_hz < HDMI_LOWEST_TOP_HZ ? 0 : max_hz) ||
	     !named_set(edid, &item, "min_hz", min_hz)))
		return editor_no_room(editor, "HDMI's variable refresh");
	if (suits_forum)
		limits_note_hdmi_vrr(editor, min_hz, max_hz);
	else
		editor_note(editor,
			    "HDMI's own VRR cannot start above %u Hz, so only FreeSync states that "
			    "range",
			    HDMI_HIGHEST_FLOOR_HZ);
	if (editor_require(editor, CTA_FREESYNC, "FreeSync", &item))
		return editor->err->status;
	if (!named_bits(edid, &item, "version")) {
		named_set(edid, &item, "version", max_hz > UINT8_MAX ? 3 : 1);
		named_set(edid, &item, "features", FREESYNC_SUPPORTED);
	}
	if (max_hz > UINT8_MAX || named_bits(edid, &item, "extended_max_hz"))
		named_set(edid, &item, "extended_max_hz", max_hz);
	if (!named_set(edid, &item, "min_hz", min_hz) ||
	    !named_set(edid, &item, "max_hz", (double)min_size(max_hz, UINT8_MAX)))
		return editor_no_room(editor, "FreeSync");
	/* The limits of EDID 1.3 must go on covering all listed modes. */
	if (edid->bytes[EDID_REVISION] < 4 && timing_range_limits(edid, &r)) {
		r.min_refresh_hz = (uint32_t)min_size(r.min_refresh_hz, min_hz);
		r.max_refresh_hz = (uint32_t)max_size(r.max_refresh_hz, max_hz);
		descriptor_put_range(edid->bytes + item_first(edid, DESCRIPTOR_RANGE).at, 3, &r);
	}
	return STATUS_OK;
}

static void clear_forum(struct edid *edid)
{
	for (struct item item = { 0 }; item_next(edid, &item);) {
		if (!hdmi_is_forum(&item))
			continue;
		named_clear(edid, &item, "min_hz", NULL);
		named_clear(edid, &item, "max_hz", NULL);
	}
}

enum status edit_vrr(struct editor *editor, uint32_t min_hz, uint32_t max_hz)
{
	struct edid *edid = &editor->edid;
	struct vrr vrr;

	if (edit_modernise(editor, "variable refresh", true))
		return editor->err->status;
	clear_forum(edid);
	for (struct item item = { 0 }; item_next(edid, &item);)
		for (size_t n = 0; traits_get_vrr(edid, &item, n, &vrr); n++)
			if (!traits_put_vrr(edid, &item, n, min_hz, max_hz) &&
			    !traits_put_vrr(edid, &item, n, min_hz, UINT8_MAX))
				return error_set(editor->err, STATUS_REFUSED,
						 "the %s range cannot hold %u-%u Hz",
						 vrr_source_names[vrr.source], min_hz, max_hz);
	if ((edid->bytes[EDID_REVISION] >= 4 && state_in_limits(editor, min_hz, max_hz)) ||
	    (item_first(edid, CTA_HDMI).at && state_for_hdmi(editor, min_hz, max_hz)))
		return editor->err->status;
	edit_note_added(editor, "variable refresh over that range");
	return STATUS_OK;
}

enum status edit_no_vrr(struct editor *editor)
{
	struct edid *edid = &editor->edid;
	const struct item base = named_block(edid, 0);

	clear_forum(edid);
	editor_remove_all(editor, CTA_FREESYNC);
	editor_remove_all(editor, DISPLAYID_ADAPTIVE_SYNC);
	editor_remove_all(editor, DISPLAYID_RANGE2);
	/*
	 * Linux 6.1 takes any range limits without a formula for a VRR range. EDID 1.4 does not
	 * require range limits, so they are removed there; older versions get a formula.
	 */
	for (struct item item = { 0 }; item_find(edid, &item, DESCRIPTOR_RANGE);) {
		if (!named_is(edid, &item, "formula", "limits-only"))
			continue;
		if (edid->bytes[EDID_REVISION] < 4) {
			named_set_words(edid, &item, "formula", "default-gtf");
			continue;
		}
		named_clear(edid, &base, "continuous_frequency", NULL);
		item_remove(edid, &item);
		item = (struct item){ 0 };
	}
	return STATUS_OK;
}
