#include "edit/capabilities.h"

#include "edid/displayid.h"
#include "edid/hdmi.h"
#include "edid/item.h"
#include "edid/traits.h"
#include "edit/modes.h"

/* The bits @mask of byte @at, in each item with @tag. A list of them ends with a mask of 0. */
struct flag {
	uint32_t tag;
	uint8_t at, mask;
};

static void clear_flags(struct edid *edid, const struct flag *flags)
{
	for (struct item item = { 0 }; item_next(edid, &item);)
		for (const struct flag *f = flags; f->mask; f++)
			if (item.tag == f->tag && f->at < item.size)
				edid->bytes[item.at + f->at] &= (uint8_t)~f->mask;
}

static void set_cta_flags(struct edid *edid, uint8_t mask, bool on)
{
	for (uint8_t *block = edid->bytes + EDID_BLOCK; block < edid->bytes + edid->size;
	     block += EDID_BLOCK)
		if (block[0] == EDID_TAG_CTA && block[CTA_REVISION] >= 2)
			block[CTA_FLAGS] =
				(uint8_t)(on ? block[CTA_FLAGS] | mask : block[CTA_FLAGS] & ~mask);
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

static bool has_audio(const struct item *item)
{
	return item->tag == CTA_AUDIO || item->tag == CTA_SPEAKERS;
}

enum status edit_rgb_only(struct editor *editor)
{
	static const struct flag ycbcr[] = {
		{ CTA_HDMI, HDMI_DEEP_COLOUR, 0x08 },
		{ CTA_HDMI_FORUM, FORUM_LINK, 0x07 },
		{ CTA_HDMI_FORUM, FORUM_DSC, 0x40 },
		{ CTA_HDMI_SINK, FORUM_LINK, 0x07 },
		{ CTA_HDMI_SINK, FORUM_DSC, 0x40 },
		{ CTA_COLORIMETRY, 2, 0x6f }, /* all but opRGB and BT.2020 RGB */
		{ CTA_COLORIMETRY, 3, 0x40 }, /* ICtCp */
		{ CTA_CAPABILITY, 2, 0x80 },
		{ DISPLAYID_INTERFACE, 6, 0xff },
		{ DISPLAYID_INTERFACE, 7, 0xff },
		{ DISPLAYID_INTERFACE2, 4, 0xff },
		{ DISPLAYID_INTERFACE2, 5, 0xff },
		{ DISPLAYID_INTERFACE2, 6, 0xff },
		{ DISPLAYID_INTERFACE2, 7, 0xff },
		{ 0 },
	};
	uint8_t *base = editor->edid.bytes;

	/* Before EDID 1.4, and on an analog input, these two bits tell colour from monochrome. */
	if (base[EDID_INPUT] & 0x80 && base[EDID_REVISION] >= 4)
		base[EDID_FEATURES] &= (uint8_t)~0x18;
	set_cta_flags(&editor->edid, CTA_YCBCR444 | CTA_YCBCR422, false);
	clear_flags(&editor->edid, ycbcr);
	if (editor_check_reach(editor, has_colour) || edit_remove_420_modes(editor))
		return editor->err->status;
	editor_remove_all(editor, CTA_420_VIDEO);
	editor_remove_all(editor, CTA_420_MAP);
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
	clear_flags(&editor->edid,
		    (const struct flag[]){ { DISPLAYID_INTERFACE2, 9, 0x40 }, { 0 } });
	return editor_check_reach(editor, has_hdr);
}

/* A first CTA block with more than descriptors makes a CTA sink of the monitor. */
static enum status add_data(struct editor *editor, uint32_t tag, const uint8_t *bytes, size_t size,
			    const char *what)
{
	const bool was_cta = editor_find_block(editor, EDID_TAG_CTA);

	if (editor_add(editor, 0, tag, bytes, size, what))
		return editor->err->status;
	if (!was_cta)
		edit_add_vga(editor);
	return STATUS_OK;
}

enum status edit_add_hdmi(struct editor *editor)
{
	static const uint8_t hdmi[] = { 0x67, 0x03, 0x0c, 0x00, 0x10, 0x00, 0x00, 0x00 };

	if (item_first(&editor->edid, CTA_HDMI).at)
		return STATUS_OK;
	editor_note(editor, "the EDID now says that this is an HDMI input%s",
		    editor->edid.bytes[EDID_REVISION] == 3 ?
			    "" :
			    ", though HDMI itself asks for EDID 1.3");
	return add_data(editor, CTA_HDMI, hdmi, sizeof(hdmi), "HDMI's vendor block");
}

/* Leaves one item with @tag, which has @bytes; in its old place, if that has room. */
static enum status put_only(struct editor *editor, uint32_t tag, const uint8_t *bytes, size_t size)
{
	struct item first = item_first(&editor->edid, tag);

	for (struct item other = first; first.at && item_find(&editor->edid, &other, tag);
	     other = first)
		item_remove(&editor->edid, &other);
	if (first.at && item_splice(&editor->edid, &first, 1, first.size - 1, bytes + 1, size - 1))
		return STATUS_OK;
	editor_remove_all(editor, tag);
	return add_data(editor, tag, bytes, size, "audio");
}

enum status edit_audio(struct editor *editor, bool stereo)
{
	static const uint32_t more[] = { CTA_VENDOR_AUDIO, CTA_HDMI_AUDIO, CTA_ROOM,
					 CTA_SPEAKER_LOCATION };
	static const struct flag audio[] = { { CTA_HDMI, HDMI_DEEP_COLOUR, 0x80 },
					     { DISPLAYID_PARAMETERS, 11, 0x80 },
					     { DISPLAYID_INTERFACE2, 8, 0xe0 },
					     { 0 } };
	/* Two channels of LPCM at 32, 44.1 and 48 kHz, front left and right. */
	static const uint8_t format[] = { 0x23, 0x09, 0x07, 0x07 },
			     speakers[] = { 0x83, 0x01, 0x00, 0x00 };
	const uint8_t *base = editor->edid.bytes;

	if (editor_check_reach(editor, has_audio))
		return editor->err->status;
	for (size_t i = 0; i < COUNT_OF(more); i++)
		editor_remove_all(editor, more[i]);
	if (!stereo) {
		editor_remove_all(editor, CTA_AUDIO);
		editor_remove_all(editor, CTA_SPEAKERS);
		clear_flags(&editor->edid, audio);
	} else if (put_only(editor, CTA_AUDIO, format, sizeof(format)) ||
		   put_only(editor, CTA_SPEAKERS, speakers, sizeof(speakers))) {
		return editor->err->status;
	}
	set_cta_flags(&editor->edid, CTA_BASIC_AUDIO, stereo);
	if (stereo && !(base[EDID_INPUT] & 0x80))
		editor_note(editor, "this EDID is an analog input's, which carries no audio");
	/* DVI carries none either. EDID 1.4 is DisplayPort's, unless it says otherwise. */
	else if (stereo && (base[EDID_REVISION] < 4 || (base[EDID_INPUT] & 14) == 2))
		return edit_add_hdmi(editor);
	return STATUS_OK;
}

enum status edit_physical_address(struct editor *editor, uint16_t address)
{
	if (edit_add_hdmi(editor))
		return editor->err->status;
	for (struct item item = { 0 }; item_find(&editor->edid, &item, CTA_HDMI);) {
		const uint8_t bytes[] = { (uint8_t)(address >> 8), (uint8_t)address };

		if (!item_splice(&editor->edid, &item, HDMI_ADDRESS,
				 min_size(item.size - HDMI_ADDRESS, 2), bytes, 2))
			return error_set(editor->err, STATUS_REFUSED,
					 "the CTA block has no room for an address");
	}
	return STATUS_OK;
}
