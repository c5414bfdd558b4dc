/* Frees room in an EDID, without dropping a mode or a capability. */
#pragma once

#include "edit/editor.h"

/* STATUS_REFUSED for an EDID far larger than any real one, in which freeing room takes too long. */
enum status fit_check_size(const struct editor *editor);

/* Drops one redundant item, or gives one timing a shorter code. False if there is none left. */
bool fit_free_some(struct editor *editor);

/*
 * Moves the last item of the first CTA block to a later block, which may be new. False if it
 * cannot.
 */
bool fit_spill(struct editor *editor);

/* Moves the contents of the last blocks into the others, until the editor's size limit is met. */
enum status fit_shrink(struct editor *editor);

/* Makes the hint of the editor's error a list of what the user could drop. */
enum status fit_advise(const struct editor *editor);
