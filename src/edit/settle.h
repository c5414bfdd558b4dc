/* Holds the result of an edit against what Linux will make of it. */
#pragma once

#include "edit/editor.h"
#include "edit/intent.h"

/*
 * Where Linux would infer other modes than from the sealed @before, narrows the range limits and
 * lists the modes that it would lose. Notes what still differs. STATUS_REFUSED if the intent is not
 * met.
 */
enum status settle(struct editor *editor, const struct edid *before, const struct intent *intent);
