/* Changes to the modes that an EDID offers. */
#pragma once

#include "edid/linux/modes.h"
#include "edid/modes/request.h"
#include "edit/editor.h"

/* Adds the mode unless it is there, and widens the limits to admit it. */
enum status edit_add_mode(struct editor *editor, const struct request *request);

/* Lists 640x480 at 60 Hz if @editor->lists_vga is set, there is a CTA block, and it is missing. */
void edit_add_vga(struct editor *editor);

bool edit_is_vga(const struct linux_mode *mode);

/* Whether @mode has at least the line rate of 640x480. */
bool edit_reaches_vga(const struct mode *mode);

/* Like edit_add_mode(), and makes it the preferred mode. The former preferred mode stays listed. */
enum status edit_prefer_mode(struct editor *editor, const struct request *request);

/*
 * Each of these removes modes from every list. If the preferred mode is removed, the best remaining
 * one takes its place.
 */
enum status edit_remove_mode(struct editor *editor, const struct request *request);
enum status edit_max_clock(struct editor *editor, uint32_t khz);
enum status edit_remove_420_modes(struct editor *editor);
