/* Holds the finished EDID against the whole request. */
#pragma once

#include "edit/sequence.h"

/*
 * An operation that has lost its effect is repeated, or else refused with STATUS_REFUSED. If a
 * later one was meant to change the same thing, there is only a note. So there is for every
 * difference from the sealed @original, in what Linux offers, that nobody asked for. @original has
 * the size 0 for a new EDID.
 */
enum status outcome_check(struct editor *editor, const struct edid *original,
			  struct sequence sequence);
