
#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/fields/families.h"
#include "edid/fields/named.h"
#include "edit/capabilities.h"
#include "edit/hdmi_link.h"

#include <string.h>

#define FORMAT_SIZE ((size_t)3)

/* The first two are all that stereo needs. */
static const uint32_t audio_tags[] = { CTA_AUDIO,      CTA_SPEAKERS, CTA_VENDOR_AUDIO,
				       CTA_HDMI_AUDIO, CTA_ROOM,     CTA_SPEAKER_LOCATION };

static bool has_audio(const struct item *item)
{
	return item->tag == CTA_AUDIO || item->tag == CTA_SPEAKERS;
}

static void remove_from(struct editor *editor, size_t first)
{
	for (size_t i = first; i < COUNT_OF(audio_tags); i++)
		editor_remove_all(editor, audio_tags[i]);
}

static void set_basic_audio(struct edid *edid, bool on)
{
	for (size_t start = EDID_BLOCK; start < edid->size; start += EDID_BLOCK) {
		struct item block = named_block(edid, start);

		if (edid->bytes[start] == EDID_TAG_CTA && named_bits(edid, &block, "revision") >= 2)
			named_set(edid, &block, "basic_audio", on);
	}
}

/*
 * Replaces all items with @tag by one that has @bytes, in the place of the first if that has room.
 */
static enum status put_only(struct editor *editor, uint32_t tag, const uint8_t *bytes, size_t size)
{
	struct item first = item_first(&editor->edid, tag);

	for (struct item other = first; first.at && item_find(&editor->edid, &other, tag);
	     other = first)
		item_remove(&editor->edid, &other);
	if (first.at && item_splice(&editor->edid, &first, 1, first.size - 1, bytes + 1, size - 1))
		return STATUS_OK;
	editor_remove_all(editor, tag);
	return editor_add(editor, 0, tag, bytes, size, "audio");
}

/*
 * Builds an audio data block with LPCM at 32, 44.1 and 48 kHz. For surround sound, the EDID's other
 * formats are kept. Returns its size.
 */
static size_t make_formats(const struct edid *edid, uint32_t channels, uint8_t block[EDID_BLOCK])
{
	const struct field *format = layout_field(&layout_audio_format, edid->bytes, "format");
	size_t size = 1 + FORMAT_SIZE;

	memcpy(block + 1, (uint8_t[]){ (uint8_t)(0x08 | (channels - 1)), 0x07, 0x07 }, FORMAT_SIZE);
	for (struct item item = { 0 }; channels > 2 && item_find(edid, &item, CTA_AUDIO);)
		for (size_t at = item.at + 1; at + FORMAT_SIZE <= item.at + item.size;
		     at += FORMAT_SIZE)
			if (field_get(format, edid->bytes + at) != field_get(format, block + 1) &&
			    size + FORMAT_SIZE <= CTA_MAX) {
				memcpy(block + size, edid->bytes + at, FORMAT_SIZE);
				size += FORMAT_SIZE;
			}
	family_cta.put_head(block, CTA_AUDIO, size);
	return size;
}

static const char *speakers_for(uint32_t channels)
{
	if (channels == 2)
		return "FL/FR";
	return channels == 6 ? "FL/FR LFE1 FC BL/BR" : "FL/FR LFE1 FC BL/BR RLC/RRC";
}

static enum status put_speakers(struct editor *editor, uint32_t channels)
{
	uint8_t blank[EDID_BLOCK];

	if (put_only(editor, CTA_SPEAKERS, blank, named_blank(CTA_SPEAKERS, blank)))
		return editor->err->status;

	struct item item = item_first(&editor->edid, CTA_SPEAKERS);

	named_set_words(&editor->edid, &item, "places", speakers_for(channels));
	return STATUS_OK;
}

/* Sets the basic audio flag, and adds HDMI's vendor block where audio needs it. */
static enum status finish(struct editor *editor)
{
	struct edid *edid = &editor->edid;
	const struct item base = named_block(edid, 0);

	set_basic_audio(edid, true);
	if (!named_bits(edid, &base, "digital"))
		editor_note(editor, "this EDID is an analog input's, which carries no audio");
	/* DVI carries no audio either. EDID 1.4 is taken for DisplayPort, unless it names HDMI. */
	else if (edid->bytes[EDID_REVISION] < 4 || named_is(edid, &base, "interface", "hdmi-a") ||
		 named_is(edid, &base, "interface", "hdmi-b"))
		return hdmi_link_add_block(editor);
	return STATUS_OK;
}

static void remove_audio(struct editor *editor)
{
	static const char *const keys[] = { "audio_info", "audio", "audio_khz" };
	struct edid *edid = &editor->edid;

	remove_from(editor, 0);
	for (struct item item = { 0 }; item_next(edid, &item);)
		for (size_t n = 0; n < COUNT_OF(keys); n++)
			if (named_find(edid, &item, keys[n]))
				named_clear(edid, &item, keys[n], NULL);
	set_basic_audio(edid, false);
}

enum status edit_audio(struct editor *editor, uint32_t channels)
{
	const bool grow = editor->grow;
	uint8_t formats[EDID_BLOCK];
	uint32_t had = 0;
	struct traits was;

	traits_read(&editor->edid, &was);
	for (size_t i = 0; i < was.audio_count; i++)
		had = (uint32_t)max_size(had, was.audio[i].channels);
	if (editor_check_reach(editor, has_audio))
		return editor->err->status;
	if (!channels) {
		remove_audio(editor);
		return STATUS_OK;
	}

	/* If the EDID offers stereo already, it is no error if the new data blocks find no room. */
	const bool is_there = channels == 2 && (was.basic_audio || had);

	remove_from(editor, 2);
	editor->grow &= !is_there;

	const bool put = !put_only(editor, CTA_AUDIO, formats,
				   make_formats(&editor->edid, channels, formats)) &&
			 !put_speakers(editor, channels);

	editor->grow = grow;
	if (!put && !is_there)
		return editor->err->status;
	if (!is_there && channels > had)
		edit_note_added(editor, channels > 2 ? "surround sound" : "audio");
	return is_there && was.basic_audio && !put ? STATUS_OK : finish(editor);
}

enum status edit_audio_from(struct editor *editor, const struct edid *source)
{
	if (!item_first(source, CTA_AUDIO).at)
		return error_set(editor->err, STATUS_REFUSED,
				 "the EDID to take the audio from lists no audio formats");
	if (editor_check_reach(editor, has_audio))
		return editor->err->status;
	remove_from(editor, 0);
	for (size_t i = 0; i < COUNT_OF(audio_tags); i++)
		for (struct item item = { 0 }; item_find(source, &item, audio_tags[i]);)
			if (editor_add(editor, 0, item.tag, source->bytes + item.at, item.size,
				       "that audio"))
				return editor->err->status;
	edit_note_added(editor, "that audio");
	return finish(editor);
}

enum status edit_physical_address(struct editor *editor, uint16_t address)
{
	if (hdmi_link_add_block(editor))
		return editor->err->status;
	for (struct item item = { 0 }; item_find(&editor->edid, &item, CTA_HDMI);)
		if (!named_set(&editor->edid, &item, "physical_address", address))
			return editor_no_room(editor, "an address");
	return STATUS_OK;
}
