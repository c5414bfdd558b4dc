#include "edit/port.h"

#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/blocks/traits.h"
#include "edid/fields/named.h"
#include "edid/linux/modes.h"
#include "edid/modes/timing.h"
#include "edit/capabilities.h"
#include "edit/hdmi_link.h"

#include <string.h>

static const struct {
	const char *name;
	const char *interface, *in_displayid; /* its names in the base block and in DisplayID */
} ports[] = {
	[PORT_HDMI] = { "hdmi", "hdmi-a", "hdmi-a" },
	[PORT_DP] = { "dp", "displayport", "displayport" },
	[PORT_DVI] = { "dvi", "dvi", "dvi-d" },
	[PORT_VGA] = { "vga", "undefined", "analog" },
	[PORT_PANEL] = { "edp", "displayport", "displayport" },
	[PORT_LVDS] = { "lvds", "undefined", "lvds" },
	[PORT_OTHER] = { NULL, "undefined", "dvi-d" },
};

static const enum port choices[] = {
	PORT_HDMI, PORT_DP, PORT_DVI, PORT_VGA, PORT_PANEL, PORT_LVDS
};

const char *port_word(size_t n)
{
	return n < COUNT_OF(choices) ? port_name(choices[n]) : NULL;
}

enum port port_of_word(const char *word)
{
	for (size_t n = 0; n < COUNT_OF(choices); n++)
		if (!strcmp(word, port_word(n)))
			return choices[n];
	return PORT_OTHER;
}

const char *port_name(enum port port)
{
	return ports[port].name;
}

/* Each field exists only for some EDID versions and inputs; otherwise it is skipped. */
void port_describe(struct edid *edid, enum port port)
{
	struct item base = named_block(edid, 0);
	const bool digital = port != PORT_VGA;

	/*
	 * The other bits of these bytes mean one thing on a digital input, and another on an
	 * analog.
	 */
	if (named_bits(edid, &base, "digital") != digital) {
		named_clear(edid, &base, "colour_type", NULL);
		edid->bytes[EDID_INPUT] = 0;
		named_set(edid, &base, "digital", digital);
		named_set(edid, &base, "bits_per_colour", 8);
		named_set_words(edid, &base, "sync", "separate composite");
		named_set_words(edid, &base, "colour_type", "rgb");
	}
	named_set_words(edid, &base, "interface", ports[port].interface);
}

static void drop_hdmi(struct editor *editor)
{
	editor_remove_all(editor, CTA_HDMI);
	editor_remove_all(editor, CTA_HDMI_FORUM);
	editor_remove_all(editor, CTA_HDMI_SINK);
	editor_remove_all(editor, CTA_HDMI_AUDIO);
	editor_remove_all(editor, CTA_TONE_MAPPING);
}

static enum status drop_extras(struct editor *editor, const struct traits *was)
{
	if (edit_rgb_only(editor) || edit_no_hdr(editor) || edit_audio(editor, 0))
		return editor->err->status;
	editor_remove_all(editor, CTA_COLORIMETRY);
	editor_remove_all(editor, CTA_FREESYNC);
	if (was->audio_count || was->basic_audio || was->hdr_count)
		editor_note(editor,
			    "that port carries no audio or HDR, so the EDID offers neither now");
	return STATUS_OK;
}

static enum status make_hdmi(struct editor *editor, const struct traits *was)
{
	const uint32_t depth = (uint32_t)min_size(max_size(was->depth, 8), 12);

	if (item_first(&editor->edid, CTA_HDMI).at)
		return STATUS_OK;
	if (editor->edid.bytes[EDID_REVISION] < 3 && edit_modernise(editor, "HDMI", true))
		return editor->err->status;
	if (hdmi_link_add_block(editor))
		return editor->err->status;
	if (depth != 8 && edit_depth(editor, depth))
		return editor->err->status;
	if (was->depth == 6 && edit_depth(editor, 8))
		return editor->err->status;
	return hdmi_link_state(editor, timing_fastest_khz(&editor->edid), depth);
}

/* DisplayPort asks for EDID 1.4. The depth and colour formats move to its base block. */
static enum status make_displayport(struct editor *editor, const struct traits *was)
{
	struct edid *edid = &editor->edid;
	struct item base = named_block(edid, 0);

	if (edid->bytes[EDID_REVISION] >= 4)
		return STATUS_OK;
	if (edit_modernise(editor, "DisplayPort", false))
		return editor->err->status;
	named_set(edid, &base, "bits_per_colour", (double)max_size(was->depth, 8));
	named_set(edid, &base, "ycbcr444", was->ycbcr444);
	named_set(edid, &base, "ycbcr422", was->ycbcr422);
	return STATUS_OK;
}

static bool is_hdmis(const struct item *item)
{
	return item->tag == CTA_HDMI || hdmi_is_forum(item);
}

static void note_dvi_limit(const struct editor *editor)
{
	struct linux_modes modes;
	struct edid sealed;
	char name[40];

	editor_close(editor, &sealed);
	linux_modes_read(&sealed, LINUX_6_12, &modes);
	for (const struct linux_mode *m = modes.all; m < modes.all + modes.count; m++) {
		if (!m->preferred || m->mode.clock_khz <= 1000 * DVI_MAX_MHZ)
			continue;
		mode_describe(&m->mode, name, sizeof(name));
		editor_note(
			editor,
			"a single DVI link loses the preferred mode, %s: it needs %.1f MHz, and "
			"drivers hold that link to %u MHz, on an HDMI socket too",
			name, m->mode.clock_khz / 1e3, DVI_MAX_MHZ);
		return;
	}
	if (timing_fastest_khz(&sealed) > 1000 * DVI_MAX_MHZ)
		editor_note(
			editor,
			"some modes need more than %u MHz, to which drivers hold a single DVI link",
			DVI_MAX_MHZ);
}

enum status edit_port(struct editor *editor, enum port port)
{
	struct edid *edid = &editor->edid;
	struct traits was;

	traits_read(edid, &was);
	if (editor_check_reach(editor, is_hdmis) ||
	    (!port_has_extras(port) && drop_extras(editor, &was)))
		return editor->err->status;
	if (port != PORT_HDMI)
		drop_hdmi(editor);
	port_describe(edid, port);
	if (port == PORT_HDMI && make_hdmi(editor, &was))
		return editor->err->status;
	if ((port == PORT_DP || port == PORT_PANEL) && make_displayport(editor, &was))
		return editor->err->status;
	port_describe(edid, port);
	for (struct item item = { 0 }; item_find(edid, &item, DISPLAYID_INTERFACE);) {
		named_set_words(edid, &item, "type", ports[port].in_displayid);
		named_set(edid, &item, "links", port != PORT_VGA);
	}
	if (port == PORT_DVI)
		note_dvi_limit(editor);
	return STATUS_OK;
}

enum status port_prefer_hdmi(struct editor *editor)
{
	const struct edid *edid = &editor->edid;
	const struct item base = named_block(edid, 0);

	if (edid->bytes[EDID_REVISION] != 3 || !named_bits(edid, &base, "digital"))
		return STATUS_OK;
	return hdmi_link_add_block(editor);
}
