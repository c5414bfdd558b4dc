#include "edit/capabilities.h"

#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/fields/named.h"
#include "edit/hdmi_link.h"
#include "edit/modes.h"

#include <math.h>

#define MIN_BLACK_PERCENT (1 / (255.0 * 255.0))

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
	/*
	 * In EDID 1.4, range limits with a formula need the continuous frequency bit. Linux 6.1
	 * takes limits without a formula for a VRR range. So they are removed.
	 */
	if (!keeps_limits && !named_bits(edid, &base, "continuous_frequency"))
		editor_remove_all(editor, DESCRIPTOR_RANGE);
	editor_note(editor, "the EDID is now of version 1.4, since older ones cannot state %s",
		    what);
	return STATUS_OK;
}

/*
 * Removes the depths above @bits from the list @key. With @adds, also sets each depth from 8 up to
 * @bits that the list can hold.
 */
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
	/* Without HDMI, EDID 1.3 can state only one depth: the DFP 1.x flag, which means 8 bits. */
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

/* With a peak of 0, the luminances stay as they are. */
static bool put_hdr(struct edid *edid, struct item *hdr, const struct luminance *nits,
		    bool with_hlg)
{
	const bool is_blank = !named_bits(edid, hdr, "transfer");

	if (!named_set_words(edid, hdr, "transfer", with_hlg ? "sdr pq hlg" : "pq") ||
	    (is_blank && !named_set_words(edid, hdr, "transfer", "sdr")) ||
	    !named_set(edid, hdr, "metadata_type_1", 1))
		return false;
	if (nits->peak <= 0)
		return true;
	if (!named_set(edid, hdr, "max_luminance_nits", nits->peak) ||
	    !named_set(edid, hdr, "max_average_nits", nits->average))
		return false;

	/* The black level is stored as a share of the stored, rounded peak. 0 means unknown. */
	const double percent = 100 * nits->black / named_value(edid, hdr, "max_luminance_nits");
	const double min = nits->black > 0 ? MIN_BLACK_PERCENT : 0;

	return named_set(edid, hdr, "black_percent_of_max", fmin(1, fmax(percent, min)));
}

/* Linux takes the depth from the base block in EDID 1.4, and from the vendor block for HDMI. */
static bool has_deep_colour(const struct edid *edid)
{
	const struct item base = named_block(edid, 0), hdmi = item_first(edid, CTA_HDMI);

	return (!hdmi.at || named_highest(edid, &hdmi, "deep_colour_bits")) &&
	       (edid->bytes[EDID_REVISION] < 4 ||
		named_value(edid, &base, "bits_per_colour") >= 10);
}

/*
 * The luminances to write. All zero, to leave the bytes alone, if none are @given and an HDR block
 * states its own.
 */
static struct luminance choose_luminance(const struct edid *edid, const struct luminance *given,
					 const struct traits *was)
{
	const struct item block = item_first(edid, CTA_HDR_STATIC);
	struct luminance nits = given ? *given : was->nits;

	if (!given && block.at && traits_luminance(edid, &block).peak > 0)
		return (struct luminance){ 0 };
	if (nits.peak < HDR_MIN_NITS)
		return (struct luminance){ 0 };
	nits.peak = fmin(nits.peak, HDR_MAX_NITS);
	nits.average =
		nits.average > 0 ? fmin(fmax(nits.average, HDR_MIN_NITS), nits.peak) : nits.peak;
	if (nits.black < 0)
		nits.black = was->nits.black;
	return nits;
}

/*
 * Prepares the EDID for HDR. A digital EDID 1.3 means DVI or HDMI, and DVI carries no HDR metadata,
 * so it becomes HDMI.
 */
static enum status make_fit_for_hdr(struct editor *editor, const struct traits *was, bool is_claim)
{
	struct edid *edid = &editor->edid;
	const struct item base = named_block(edid, 0);
	const bool may_be_dvi =
		edid->bytes[EDID_REVISION] == 3 && named_bits(edid, &base, "digital");

	if (may_be_dvi && hdmi_link_add_block(editor))
		return editor->err->status;
	if (edit_modernise(editor, "HDR", false) || editor_check_reach(editor, has_hdr))
		return editor->err->status;
	if (!is_claim || has_deep_colour(edid))
		return STATUS_OK;
	return edit_depth(editor, was->depth > 10 ? 12 : 10);
}

enum status edit_hdr(struct editor *editor, const struct luminance *given)
{
	struct edid *edid = &editor->edid;
	struct traits was;
	struct item item;

	traits_read(edid, &was);

	const struct luminance nits = choose_luminance(edid, given, &was);
	/*
	 * Whether the edit claims something new. If not, it only moves the panel's own HDR
	 * statement to where desktops read it.
	 */
	const bool is_claim = given || !was.hdr10;
	const bool has_ycbcr = was.ycbcr444 || was.ycbcr422 || was.ycbcr420;

	if (!given && !was.hdr10 && was.nits.peak < HDR_MIN_NITS) {
		error_set(editor->err, STATUS_REFUSED,
			  "this EDID's DisplayID states neither HDR nor a peak luminance");
		return error_hint(
			editor->err,
			"if the display's data sheet has a peak, give that, as --hdr 600");
	}
	/* Desktops look for HDR in the first CTA extension. */
	if (make_fit_for_hdr(editor, &was, is_claim) ||
	    editor_require_in_first_cta(editor, CTA_COLORIMETRY, "colorimetry", &item))
		return editor->err->status;

	const uint32_t spaces = named_bits(edid, &item, "spaces");

	if (!named_set_words(edid, &item, "spaces",
			     is_claim && has_ycbcr ? "BT2020RGB BT2020YCC" : "BT2020RGB"))
		return editor_no_room(editor, "colorimetry");
	if (!is_claim && item_first(edid, CTA_HDR_STATIC).at &&
	    named_bits(edid, &item, "spaces") != spaces)
		edit_note_added(editor, "BT.2020 RGB");
	if (editor_require_in_first_cta(editor, CTA_HDR_STATIC, "HDR", &item))
		return editor->err->status;
	for (item = (struct item){ 0 }; item_find(edid, &item, CTA_HDR_STATIC);)
		if (!put_hdr(edid, &item, &nits, given))
			return editor_no_room(editor, "HDR");
	if (!was.hdr10 && !given)
		editor_note(editor,
			    "DisplayID states luminances but no HDR, so this may be a plain "
			    "panel, on which HDR would show wrong colours");
	if (!was.hdr10)
		edit_note_added(editor, "HDR");
	return STATUS_OK;
}
