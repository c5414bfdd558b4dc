#include "support/edits.h"

#include "edit/audio.h"
#include "edit/capabilities.h"
#include "edit/identity.h"
#include "edit/limits.h"
#include "edit/modes.h"
#include "edit/vrr.h"

static enum status apply(struct editor *e, uint32_t choice)
{
	static const char *const modes[] = {
		"2560x1440@75", "1920x1080@60",	     "1280x720@50",   "vic:97",		 "vic:4",
		"1024x768@60",	"5120x1440@100,rb2", "1920x1080i@60", "1280x1024@70,cvt"
	};
	const uint32_t n = choice / 17;
	struct request request;

	if (request_parse(&request, modes[n % COUNT_OF(modes)], false, e->err))
		return e->err->status;
	switch (choice % 17) {
	case 0:
	case 1:
		return edit_add_mode(e, &request);
	case 2:
		return edit_remove_mode(e, &request);
	case 3:
		return edit_prefer_mode(e, &request);
	case 4:
		return edit_max_clock(e, 60000 + n % 600000);
	case 5:
		return limits_set_refresh(e, 20 + n % 30, 60 + n % 190);
	case 6:
		limits_set_size(e, (struct screen_size){ 100 + n % 2000, 100 + n % 999 });
		return STATUS_OK;
	case 7:
		return edit_rgb_only(e);
	case 8:
		return edit_no_hdr(e);
	case 9:
		return edit_audio(e, n % 3 == 2 ? 6 : 2 * (n % 3));
	case 10:
		return edit_physical_address(e, (uint16_t)(n | 0x1110));
	case 11:
		return edit_string(e, 0, "Some text");
	case 12:
		return edit_hdr(e, &(struct luminance){ .peak = 100 + n % 4000 });
	case 13:
		return edit_depth(e, 8 + n % 3 * 2);
	case 14:
		return edit_vrr(e, 20 + n % 30, 60 + n % 400);
	case 15:
		return edit_no_vrr(e);
	default:
		return edit_identity(
			e, &(struct edit){ .serial = &n, .name = "A name", .serial_text = "S" });
	}
}

enum status edits_try(struct edid *edid, uint32_t choice, struct error *err)
{
	static struct editor editor = { .grow = true };

	editor.err = err;
	editor_open(&editor, edid);
	if (apply(&editor, choice))
		return err->status;
	editor_close(&editor, edid);
	return STATUS_OK;
}
