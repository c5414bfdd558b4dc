#include "edit/hdmi_link.h"

#include "edid/blocks/hdmi.h"
#include "edid/blocks/traits.h"
#include "edid/fields/families.h"
#include "edid/fields/named.h"

#include <math.h>
#include <string.h>

enum status hdmi_link_add_block(struct editor *editor)
{
	uint8_t bytes[EDID_BLOCK];

	if (item_first(&editor->edid, CTA_HDMI).at)
		return STATUS_OK;
	if (!editor->is_new || editor->edid.bytes[EDID_REVISION] != 3)
		editor_note(editor, "the EDID now says that this is an HDMI input%s",
			    editor->edid.bytes[EDID_REVISION] == 3 ?
				    "" :
				    ", though HDMI itself asks for EDID 1.3");
	/* The new block ends with the maximum clock's byte, which stays 0 for "not stated". */
	named_blank(CTA_HDMI, bytes);
	family_cta.put_head(bytes, CTA_HDMI, HDMI_PRESENT);
	if (editor_add(editor, 0, CTA_HDMI, bytes, HDMI_PRESENT, "HDMI's vendor block"))
		return editor->err->status;

	struct item hdmi = item_first(&editor->edid, CTA_HDMI);

	named_set_words(&editor->edid, &hdmi, "physical_address", "1.0.0.0");
	return STATUS_OK;
}

enum status hdmi_link_require_forum(struct editor *editor, struct item *forum)
{
	struct edid *edid = &editor->edid;
	const struct item hdmi = item_first(edid, CTA_HDMI);
	uint8_t bytes[EDID_BLOCK];
	const size_t size = named_blank(CTA_HDMI_FORUM, bytes);

	for (*forum = (struct item){ 0 }; item_next(edid, forum);)
		if (hdmi_is_forum(forum))
			return STATUS_OK;
	if (!item_insert_after(edid, &hdmi, bytes, size))
		return editor_no_room(editor, "the HDMI Forum's block");
	*forum = item_first(edid, CTA_HDMI_FORUM);
	named_set(edid, forum, "version", 1);
	return STATUS_OK;
}

void hdmi_link_admit(struct editor *editor, uint32_t khz)
{
	struct edid *edid = &editor->edid;
	const struct item base = named_block(edid, 0);
	/* A sink that names no other port may be on DVI or HDMI. */
	const bool may_be_dvi =
		named_bits(edid, &base, "digital") &&
		(edid->bytes[EDID_REVISION] < 4 || named_is(edid, &base, "interface", "dvi"));
	const bool needs_hdmi_2 = khz > 1000 * HDMI_1_MAX_MHZ && khz <= 1000 * TMDS_MAX_MHZ;
	uint32_t max_mhz = 0;
	struct traits was, is;
	struct item forum;

	traits_read(edid, &was);
	/* Above 340 MHz, HDMI needs the Forum's block. If it has no room, a note below says so. */
	if (item_first(edid, CTA_HDMI).at && needs_hdmi_2 && was.max_tmds_mhz <= HDMI_1_MAX_MHZ &&
	    !hdmi_link_require_forum(editor, &forum))
		named_set(edid, &forum, "scdc", 1);
	for (struct item item = { 0 }; item_next(edid, &item);) {
		const bool is_forum =
			hdmi_is_forum(&item) && named_field(edid, &item, "frl_gbit_s");
		const uint32_t top = is_forum ? TMDS_MAX_MHZ : HDMI_1_MAX_MHZ;

		if (!is_forum && item.tag != CTA_HDMI)
			continue;

		const double stated = named_value(edid, &item, "max_tmds_mhz");
		const bool has_frl = is_forum && named_bits(edid, &item, "frl_gbit_s");

		max_mhz = (uint32_t)max_size(max_mhz, has_frl ? UINT16_MAX : top);
		/* A clock of 0 states no limit. */
		if ((is_forum ? khz > 1000 * HDMI_1_MAX_MHZ : stated > 0) &&
		    stated < fmin(bandwidth_tmds_mhz(khz, 8), top))
			named_set(edid, &item, "max_tmds_mhz",
				  fmin(bandwidth_tmds_mhz(khz, 8), top));
	}
	traits_read(edid, &is);
	if (is.max_tmds_mhz > was.max_tmds_mhz)
		editor_note(editor,
			    "the EDID now offers an HDMI clock of %u MHz, which the monitor itself "
			    "may not have",
			    is.max_tmds_mhz);
	if (max_mhz && khz > 1000 * max_mhz)
		editor_note(editor,
			    "this EDID's HDMI carries %u MHz at most, so a driver may leave that "
			    "mode out",
			    max_mhz);
	if (!max_mhz && may_be_dvi && khz > 1000 * DVI_MAX_MHZ)
		editor_note(editor,
			    "on HDMI or DVI, i915 holds a monitor without an HDMI block to %u MHz; "
			    "--physical-address adds one",
			    DVI_MAX_MHZ);
}

void hdmi_link_lower(struct editor *editor, uint32_t khz, uint32_t fastest_khz)
{
	static const char *const faster[] = { "frl_gbit_s",  "dsc",	     "dsc_native_420",
					      "dsc_all_bpp", "dsc_bits",     "dsc_frl_gbit_s",
					      "dsc_slices",  "dsc_chunk_kib" };
	const double mhz = fmax(TMDS_STEP_MHZ * floor(khz / 1000.0 / TMDS_STEP_MHZ),
				bandwidth_tmds_mhz(fastest_khz, 8));
	struct edid *edid = &editor->edid;

	for (struct item item = { 0 }; mhz < TMDS_MAX_MHZ && item_next(edid, &item);) {
		const bool is_forum = hdmi_is_forum(&item);

		if (named_find(edid, &item, "max_tmds_mhz") &&
		    named_value(edid, &item, "max_tmds_mhz") > mhz)
			named_set(edid, &item, "max_tmds_mhz",
				  is_forum && mhz <= HDMI_1_MAX_MHZ ? 0 : mhz);
		/*
		 * A fixed rate link would allow faster modes, so clear it, and DSC, which depends
		 * on it.
		 */
		for (size_t i = 0; is_forum && i < COUNT_OF(faster); i++)
			named_clear(edid, &item, faster[i], NULL);
	}
}

static const char *dsc_depths(uint32_t depth)
{
	if (depth > 10)
		return "10 12";
	return depth > 8 ? "10" : "";
}

static bool state_dsc(struct edid *edid, struct item *forum, uint32_t depth)
{
	if (!named_set(edid, forum, "dsc", 1))
		return false;
	if (!named_set_words(edid, forum, "dsc_bits", dsc_depths(depth)))
		return false;
	if (!named_set(edid, forum, "dsc_frl_gbit_s", FRL_MAX_GBIT_S))
		return false;
	if (!named_set_words(edid, forum, "dsc_slices", "16-at-400"))
		return false;
	return named_set(edid, forum, "dsc_chunk_kib", 16);
}

enum status hdmi_link_state(struct editor *editor, uint32_t khz, uint32_t depth)
{
	static const uint32_t rates[] = { 24, 32, 40, FRL_MAX_GBIT_S };
	const double mhz = fmax(bandwidth_tmds_mhz(khz, depth), DVI_MAX_MHZ),
		     gbit_s = bandwidth_frl_gbit_s(khz, depth);
	struct edid *edid = &editor->edid;
	struct item hdmi = item_first(edid, CTA_HDMI), forum;
	size_t n = 0;

	named_set(edid, &hdmi, "max_tmds_mhz", fmin(mhz, HDMI_1_MAX_MHZ));
	if (mhz <= HDMI_1_MAX_MHZ)
		return STATUS_OK;
	if (hdmi_link_require_forum(editor, &forum))
		return editor->err->status;
	named_set(edid, &forum, "max_tmds_mhz", fmin(mhz, TMDS_MAX_MHZ));
	named_set(edid, &forum, "scdc", 1);
	if (mhz <= TMDS_MAX_MHZ)
		return STATUS_OK;
	while (n + 1 < COUNT_OF(rates) && rates[n] < gbit_s)
		n++;
	named_set(edid, &forum, "frl_gbit_s", rates[n]);
	if (khz <= bandwidth_frl_khz(FRL_MAX_GBIT_S, depth))
		return STATUS_OK;
	editor_note(editor, "that takes %.0f Gbit/s and HDMI carries %u, so the EDID offers DSC",
		    gbit_s, FRL_MAX_GBIT_S);
	return state_dsc(edid, &forum, depth) ? STATUS_OK : editor_no_room(editor, "DSC");
}
