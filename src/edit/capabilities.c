#include "edit/capabilities.h"

#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/fields/named.h"
#include "edit/link.h"
#include "edit/modes.h"

#include <math.h>

/* Clears a field in each block and item that has one of that name. @words as for named_clear(). */
static void clear_everywhere(struct edid *edid, const char *key, const char *words)
{
	for (size_t start = 0; start < edid->size; start += EDID_BLOCK) {
		const struct item block = named_block(edid, start);

		if (named_find(edid, &block, key) &&
		    (!start || named_bits(edid, &block, "revision") >= 2))
			named_clear(edid, &block, key, words);
	}
	for (struct item item = { 0 }; item_next(edid, &item);)
		if (named_find(edid, &item, key))
			named_clear(edid, &item, key, words);
}

static bool has_colour(const struct item *item)
{
	return item->tag == CTA_420_VIDEO || item->tag == CTA_420_MAP ||
	       item->tag == CTA_COLORIMETRY;
}

static bool has_hdr(const struct item *item)
{
	return traits_hdr_name(item);
}

void edit_note_added(const struct editor *editor, const char *what)
{
	if (!editor->is_new)
		editor_note(editor, "the EDID now offers %s, which the monitor itself may not have",
			    what);
}

enum status edit_rgb_only(struct editor *editor)
{
	static const char *const ycbcr[] = {
		"ycbcr444",	     "ycbcr422",       "deep_colour_ycbcr444",
		"ycbcr444_bits",     "ycbcr422_bits",  "ycbcr420_bits",
		"ycbcr420_from_mhz", "dsc_native_420", "ycc_range_selectable"
	};

	for (size_t i = 0; i < COUNT_OF(ycbcr); i++)
		clear_everywhere(&editor->edid, ycbcr[i], NULL);
	clear_everywhere(&editor->edid, "spaces",
			 "xvYCC601 xvYCC709 sYCC601 opYCC601 BT2020cYCC BT2020YCC ICtCp");
	if (editor_check_reach(editor, has_colour) || edit_remove_420_modes(editor))
		return editor->err->status;
	editor_remove_all(editor, CTA_420_VIDEO);
	editor_remove_all(editor, CTA_420_MAP);
	return STATUS_OK;
}

enum status edit_modernise(struct editor *editor, const char *what, bool keeps_limits)
{
	struct edid *edid = &editor->edid;
	struct item base = named_block(edid, 0);
	const struct item hdmi = item_first(edid, CTA_HDMI);

	if (!named_bits(edid, &base, "digital"))
		return error_set(editor->err, STATUS_REFUSED,
				 "this is the EDID of an analog input, which has no %s", what);
	if (edid->bytes[EDID_REVISION] >= 4 ||
	    (edid->bytes[EDID_REVISION] == 3 && named_field(edid, &hdmi, "physical_address")))
		return STATUS_OK;
	/* These bits have other meanings in EDID 1.4. */
	named_clear(edid, &base, "dfp_compatible", NULL);
	named_clear(edid, &base, "colour_type", NULL);
	edid->bytes[EDID_REVISION] = 4;
	named_set(edid, &base, "bits_per_colour", 8);
	/* There a formula needs continuous frequencies, and Linux 6.1 takes bare limits for VRR. */
	if (!keeps_limits && !named_bits(edid, &base, "continuous_frequency"))
		editor_remove_all(editor, DESCRIPTOR_RANGE);
	editor_note(editor, "the EDID is now of version 1.4, since older ones cannot state %s",
		    what);
	return STATUS_OK;
}

/* A list of depths keeps those below @bits. With @adds, it gets each from 8 or 10 up to @bits. */
static bool cut_depths(struct edid *edid, struct item *item, const char *key, uint32_t bits,
		       bool adds)
{
	if (named_field(edid, item, key))
		named_set_between(edid, item, key, bits + 1, UINT32_MAX, false);
	return !adds || named_set_between(edid, item, key, (uint32_t)min_size(bits, 8), bits, true);
}

enum status edit_depth(struct editor *editor, uint32_t bits)
{
	static const char *const lists[] = { "rgb_bits", "ycbcr444_bits", "ycbcr422_bits",
					     "ycbcr420_bits", "dsc_bits" };
	struct edid *edid = &editor->edid;
	struct item base = named_block(edid, 0);
	struct traits was;

	traits_read(edid, &was);
	if (bits < 8 && item_first(edid, CTA_HDMI).at) {
		error_set(editor->err, STATUS_REFUSED, "HDMI carries 8 bits per colour or more");
		return error_hint(editor->err, "for a panel, add --port edp or --port lvds");
	}
	/* DFP 1 has 8 bits, and is all that EDID 1.3 can state without HDMI. */
	if (bits == 8 && edid->bytes[EDID_REVISION] == 3 && !item_first(edid, CTA_HDMI).at &&
	    named_set(edid, &base, "dfp_compatible", 1))
		return STATUS_OK;
	if (edit_modernise(editor, "bit depth", false))
		return editor->err->status;
	named_set(edid, &base, "bits_per_colour", bits);
	for (struct item item = { 0 }; item_next(edid, &item);) {
		if (named_find(edid, &item, "bits_per_colour"))
			named_set(edid, &item, "bits_per_colour", bits);
		if (named_find(edid, &item, "native_bits_per_colour"))
			named_set(edid, &item, "native_bits_per_colour", bits);
		for (size_t i = 0; i < COUNT_OF(lists); i++)
			if (named_find(edid, &item, lists[i]))
				cut_depths(edid, &item, lists[i], bits,
					   named_bits(edid, &item, lists[i]));
		if (named_find(edid, &item, "physical_address") &&
		    !cut_depths(edid, &item, "deep_colour_bits", bits, bits > 8))
			return editor_no_room(editor, "deep colour");
		if (bits == 8 && item.tag == CTA_HDMI)
			named_clear(edid, &item, "deep_colour_ycbcr444", NULL);
	}
	if (bits > max_size(was.depth, 8))
		edit_note_added(editor, bits == 10 ? "10 bits per colour" : "12 bits per colour");
	return STATUS_OK;
}

enum status edit_no_hdr(struct editor *editor)
{
	for (struct item item = { 0 }; item_next(&editor->edid, &item);) {
		if (has_hdr(&item)) {
			item_remove(&editor->edid, &item);
			item = (struct item){ 0 };
		}
	}
	clear_everywhere(&editor->edid, "colour_spaces", "BT2020-PQ");
	return editor_check_reach(editor, has_hdr);
}

static bool put_hdr(struct edid *edid, struct item *hdr, const struct luminance *nits)
{
	/* The black level is stored as a share of the peak, as that was rounded. */
	return named_set_words(edid, hdr, "transfer", "sdr pq hlg") &&
	       named_set(edid, hdr, "metadata_type_1", 1) &&
	       named_set(edid, hdr, "max_luminance_nits", nits->peak) &&
	       named_set(edid, hdr, "max_average_nits", nits->average) &&
	       named_set(edid, hdr, "black_percent_of_max",
			 fmin(1, 100 * nits->black / named_value(edid, hdr, "max_luminance_nits")));
}

/* Linux has the depth of EDID 1.4 from the base block, and that of HDMI from its own block. */
static bool has_deep_colour(const struct edid *edid)
{
	const struct item base = named_block(edid, 0), hdmi = item_first(edid, CTA_HDMI);

	return (!hdmi.at || named_highest(edid, &hdmi, "deep_colour_bits")) &&
	       (edid->bytes[EDID_REVISION] < 4 ||
		named_value(edid, &base, "bits_per_colour") >= 10);
}

/* A panel's own HDR block, as CTA data inside DisplayID, counts before its display parameters. */
static struct luminance displayid_luminance(const struct edid *edid)
{
	const struct item panel = item_first(edid, DISPLAYID_PARAMETERS2);

	for (struct item item = { 0 }; item_find(edid, &item, CTA_HDR_STATIC);)
		if (item.parent && traits_luminance(edid, &item).peak > 0)
			return traits_luminance(edid, &item);
	return traits_luminance(edid, &panel);
}

enum status edit_hdr(struct editor *editor, const struct luminance *given)
{
	struct edid *edid = &editor->edid;
	const struct item base = named_block(edid, 0);
	struct luminance nits = given ? *given : displayid_luminance(edid);
	struct traits was;
	struct item item;

	traits_read(edid, &was);
	if (nits.peak < HDR_LEAST_NITS)
		return error_set(
			editor->err, STATUS_REFUSED,
			"this EDID's DisplayID states no peak luminance; give one, as --hdr 600");
	nits.peak = fmin(nits.peak, HDR_MOST_NITS);
	nits.average =
		nits.average > 0 ? fmin(fmax(nits.average, HDR_LEAST_NITS), nits.peak) : nits.peak;
	/*
	 * DVI carries no HDR metadata, and a digital EDID 1.3 is DVI's or HDMI's. Desktops look for
	 * HDR in the first CTA extension.
	 */
	if ((edid->bytes[EDID_REVISION] == 3 && named_bits(edid, &base, "digital") &&
	     link_add_hdmi(editor)) ||
	    edit_modernise(editor, "HDR", false) || editor_check_reach(editor, has_hdr) ||
	    (!has_deep_colour(edid) && edit_depth(editor, was.depth > 10 ? 12 : 10)) ||
	    editor_require_in_first_cta(editor, CTA_COLORIMETRY, "colorimetry", &item))
		return editor->err->status;
	if (!named_set_words(edid, &item, "spaces",
			     was.ycbcr444 || was.ycbcr422 || was.ycbcr420 ? "BT2020RGB BT2020YCC" :
									    "BT2020RGB"))
		return editor_no_room(editor, "colorimetry");
	if (editor_require_in_first_cta(editor, CTA_HDR_STATIC, "HDR", &item))
		return editor->err->status;
	for (item = (struct item){ 0 }; item_find(edid, &item, CTA_HDR_STATIC);)
		if (!put_hdr(edid, &item, &nits))
			return editor_no_room(editor, "HDR");
	if (given && !was.hdr_count)
		edit_note_added(editor, "HDR");
	return STATUS_OK;
}
