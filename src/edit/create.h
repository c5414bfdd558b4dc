/* An EDID from nothing. */
#pragma once

#include "edid/request.h"
#include "edit/editor.h"

/* Opens a digital sRGB display of @year that prefers @first, on HDMI or else on any link. */
enum status create_begin(struct editor *editor, const struct request *first, bool hdmi,
			 uint32_t year);

/* Adds what the standards require of all that has been added since. */
enum status create_finish(struct editor *editor);
