/* Changes to the modes that an EDID offers. */
#pragma once

#include "edid/modes/request.h"
#include "edit/editor.h"

/* Adds the mode unless it is there, and widens the limits to admit it. */
enum status edit_add_mode(struct editor *editor, const struct request *request);

/* Lists the mode that every sink with a CTA block must have, unless it is there. */
void edit_add_vga(struct editor *editor);

/* edit_add_mode(), and makes it the preferred one. The former stays listed. */
enum status edit_prefer_mode(struct editor *editor, const struct request *request);

/* Each takes modes out of every list. If the preferred one goes, the best that is left follows it.
 */
enum status edit_remove_mode(struct editor *editor, const struct request *request);
enum status edit_max_clock(struct editor *editor, uint32_t khz);
enum status edit_remove_420_modes(struct editor *editor);
