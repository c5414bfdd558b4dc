/* Holds one step of an edit against what Linux will make of it. */
#pragma once

#include "edit/sequence.h"

/*
 * Where Linux would infer other modes than from the sealed @before, narrows the range limits and
 * lists the modes that it would lose. The step is the last of @done. STATUS_REFUSED if Linux would
 * not read the mode that it adds.
 */
enum status settle(struct editor *editor, const struct edid *before, struct sequence done);
