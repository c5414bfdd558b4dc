/* The limits that an EDID states: its ranges, its maximum clocks and its size. */
#pragma once

#include "edid/blocks/descriptor.h"
#include "edit/editor.h"

/* Widens the limits that the EDID states, as far as their fields allow, to admit @mode. */
void limits_widen(struct editor *editor, const struct mode *mode);

/*
 * Lowers the maximum clocks to @khz. They are rounded down, unless the fastest remaining mode, at
 * @fastest_khz, needs them rounded up.
 */
void limits_lower_clock(struct editor *editor, uint32_t khz, uint32_t fastest_khz);

/* Adds a range descriptor that just admits the EDID's modes, unless there is one. */
enum status limits_add_range(struct editor *editor);

/* Sets the range descriptor, and each variable refresh range that exists. */
enum status limits_set_refresh(struct editor *editor, uint32_t min_hz, uint32_t max_hz);

/* Adds a note if the HDMI Forum's variable refresh fields cannot state that range. */
void limits_note_hdmi_vrr(const struct editor *editor, uint32_t min_hz, uint32_t max_hz);

void limits_set_size(struct editor *editor, struct screen_size size);
