/* Lists a mode by a short code: an established timing, a standard timing or a VIC. */
#pragma once

#include "edid/modes/mode.h"
#include "edit/editor.h"

/* Sets the bit of @mode among the base block's established timings. False if it has none. */
bool codes_add_established(struct editor *editor, const struct mode *mode);

/*
 * Lists @mode by an established or standard timing or a VIC; with @in_new, in a new descriptor if
 * need be. False if no code names it or has room.
 */
bool codes_add(struct editor *editor, const struct mode *mode, bool in_new);
