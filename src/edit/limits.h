/* The limits that an EDID states: its ranges, its maximum clocks and its size. */
#pragma once

#include "edid/blocks/descriptor.h"
#include "edit/editor.h"

/* Widens those that exist to admit @mode, as far as they can be. */
void limits_widen(struct editor *editor, const struct mode *mode);

/* Lowers them to @khz, rounded down unless a mode at @fastest_khz needs it rounded up. */
void limits_lower_clock(struct editor *editor, uint32_t khz, uint32_t fastest_khz);

/* Adds a range descriptor that just admits the EDID's modes, unless there is one. */
enum status limits_add_range(struct editor *editor);

/* Sets the range descriptor, and each variable refresh range that exists. */
enum status limits_set_refresh(struct editor *editor, uint32_t min_hz, uint32_t max_hz);

/* Notes where HDMI's own variable refresh cannot have that range. */
void limits_note_hdmi_vrr(const struct editor *editor, uint32_t min_hz, uint32_t max_hz);

void limits_set_size(struct editor *editor, struct screen_size size);
