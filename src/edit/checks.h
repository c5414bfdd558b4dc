/* The checks that the engine makes after each step, and at the end. */
#pragma once

#include "edit/sequence.h"

/* settle.c: holds one step of an edit against what Linux will make of it. */

/*
 * Where Linux would infer other modes than from the sealed @before, narrows the range limits and
 * lists the modes that it would lose. The step is the last of @done. STATUS_REFUSED if Linux would
 * not read the mode that it adds.
 */
enum status settle(struct editor *editor, const struct edid *before, struct sequence done);

/* outcome.c: holds the finished EDID against the whole request. */

/*
 * An operation that has lost its effect is repeated, or else refused with STATUS_REFUSED. If a
 * later one was meant to change the same thing, there is only a note. So there is for every
 * difference from the sealed @original, in what Linux offers, that nobody asked for. @original has
 * the size 0 for a new EDID.
 */
enum status outcome_check(struct editor *editor, const struct edid *original,
			  struct sequence sequence);
