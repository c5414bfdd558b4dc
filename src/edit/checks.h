/* The checks that the engine makes after each step, and at the end. */
#pragma once

#include "edit/sequence.h"

/* settle.c: checks one step of an edit against what Linux will make of it. */

/*
 * The step is the last operation of @done, and @before is the EDID before it, with real checksums.
 * If Linux would now infer other modes, narrows the range limits, and explicitly lists the modes
 * that would be lost. STATUS_REFUSED if Linux would not read the mode that the step adds.
 */
enum status settle(struct editor *editor, const struct edid *before, struct sequence done);

/* outcome.c: checks the finished EDID against all the operations together. */

/*
 * An operation that has lost its effect is repeated, or else refused with STATUS_REFUSED. If a
 * later operation was meant to change the same thing, there is only a note. Each unrequested
 * difference between what Linux offers for @original and for the result also gets a note. @original
 * has real checksums, and the size 0 for a new EDID.
 */
enum status outcome_check(struct editor *editor, const struct edid *original,
			  struct sequence sequence);
