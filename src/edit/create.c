#include "edit/create.h"

#include "edid/hdmi.h"
#include "edid/item.h"
#include "edit/capabilities.h"
#include "edit/identity.h"
#include "edit/limits.h"
#include "edit/modes.h"

#include <string.h>

/* Below this, a picture's size at 96 pixels to the inch fits the base block. */
#define WIDEST_PIXELS 9600

/* The base block needs a timing that a descriptor can hold: the same size if it can, or else 1080p.
 */
static struct request stand_in(const struct request *first)
{
	static const double rates[] = { 60, 30 };
	struct request r = *first;
	uint8_t d[DESCRIPTOR_SIZE];

	for (size_t i = 0; i < COUNT_OF(rates) && !descriptor_put_mode(d, &r.mode); i++) {
		r = (struct request){ .exact = true };
		mode_calculate(&r.mode, FORMULA_CVT_RB, first->mode.width, first->mode.height,
			       rates[i]);
	}
	return descriptor_put_mode(d, &r.mode) ?
		       r :
		       (struct request){ *mode_of_vic(16), .exact = true };
}

enum status create_begin(struct editor *editor, const struct request *first, bool hdmi,
			 uint32_t year)
{
	static const uint8_t srgb[] = {
		0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54
	};
	const struct edit identity = {
		.product = &(uint32_t){ 1 }, .year = &year, .maker = "DDC", .name = "Display"
	};
	const struct request base_mode = stand_in(first);
	const uint32_t scale =
		max_size(first->mode.width, first->mode.height) < WIDEST_PIXELS ? 960 : 7680;
	uint8_t *base = editor->edid.bytes;

	editor->edid.size = EDID_BLOCK;
	editor->grow = true;
	memset(base, 0, EDID_BLOCK);
	memcpy(base, edid_header, sizeof(edid_header));
	base[EDID_VERSION] = 1;
	base[EDID_REVISION] = hdmi ? 3 : 4;
	base[EDID_INPUT] = hdmi ? 0x80 : 0xa0; /* 8 bits a colour, where that can be said */
	base[EDID_FEATURES - 1] = 120; /* a gamma of 2.2 */
	base[EDID_FEATURES] = hdmi ? 0x0e : 0x06;
	memcpy(base + EDID_FEATURES + 1, srgb, sizeof(srgb));
	memset(base + EDID_STANDARD, 1, EDID_DESCRIPTORS - EDID_STANDARD);
	for (size_t at = EDID_DESCRIPTORS; at < EDID_EXTENSIONS; at += DESCRIPTOR_SIZE)
		base[at + 3] = DESCRIPTOR_DUMMY;
	if (edit_prefer_mode(editor, &base_mode))
		return editor->err->status;
	limits_set_size(editor, (struct screen_size){
					(uint32_t)max_size(first->mode.width * 254 / scale, 10),
					(uint32_t)max_size(first->mode.height * 254 / scale, 10) });
	if (limits_add_range(editor) || edit_identity(editor, &identity) ||
	    (hdmi && edit_add_hdmi(editor)))
		return editor->err->status;
	return edit_prefer_mode(editor, first);
}

static void keep_fastest(void *context, const struct timing *timing)
{
	struct mode *fastest = context;

	if (timing->mode.clock_khz > fastest->clock_khz)
		*fastest = timing->mode;
}

/* Without a stated rate, a source stops at 165 MHz; above 340 it takes HDMI 2's block. */
static enum status state_hdmi_rate(struct editor *editor)
{
	static const uint8_t forum[] = { 0x67, 0xd8, 0x5d, 0xc4, 0x01, 0x00, 0x80, 0x00 };
	struct edid *edid = &editor->edid;
	struct mode fastest = { 0 };
	struct item hdmi = item_first(edid, CTA_HDMI);

	if (hdmi.size <= HDMI_MAX_CLOCK)
		return STATUS_OK;
	timing_each(edid, keep_fastest, &fastest);
	edid->bytes[hdmi.at + HDMI_MAX_CLOCK] = 165 / 5;
	if (fastest.clock_khz > 1000 * HDMI_MOST_MHZ) {
		const size_t size = hdmi.size;

		/* It must follow directly: make the first longer, and then cut it in two. */
		if (!item_splice(edid, &hdmi, size, 0, forum, sizeof(forum)))
			return error_set(editor->err, STATUS_REFUSED,
					 "the CTA block has no room for HDMI 2's vendor block");
		edid->bytes[hdmi.at] -= (uint8_t)sizeof(forum);
	}
	limits_widen(editor, &fastest);
	return STATUS_OK;
}

enum status create_finish(struct editor *editor)
{
	edit_add_vga(editor);
	return state_hdmi_rate(editor);
}
