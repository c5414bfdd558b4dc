/* Single entries in an EDID's lists of modes, and all that refers to them by their position. */
#pragma once

#include "edid/modes/timing.h"
#include "edit/editor.h"

typedef bool timing_filter(const void *context, const struct timing *timing);

/* The first timing that @matches. */
bool list_find(const struct edid *edid, timing_filter *matches, const void *context,
	       struct timing *found);

/* Takes out @timing, which must have been found since the last change. */
void list_remove(struct editor *editor, const struct timing *timing);

/* Takes out each timing that @matches. False if there was none. */
bool list_remove_matching(struct editor *editor, timing_filter *matches, const void *context);

/* Adds a detailed timing, whose bytes are @descriptor. */
enum status list_add_detailed(struct editor *editor, const uint8_t *descriptor);

/* Makes @descriptor the first detailed timing. It is taken from @from, unless that is NULL. */
enum status list_put_first(struct editor *editor, const uint8_t *descriptor,
			   const struct timing *from);

/* Adds a short video descriptor. With @also_420, the 4:2:0 map gets its bit. */
enum status list_add_vic(struct editor *editor, uint32_t vic, bool also_420);

/* Lists @vic for YCbCr 4:2:0 alone. */
enum status list_add_420(struct editor *editor, uint32_t vic);

/* Adds a DisplayID timing. */
enum status list_add_displayid(struct editor *editor, const struct mode *mode, bool preferred);

/* Lists @mode with all its figures, in a descriptor or else in DisplayID. */
enum status list_add_timing(struct editor *editor, const struct mode *mode);
