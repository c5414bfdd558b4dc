/* Holds the finished EDID against the whole request. */
#pragma once

#include "edit/sequence.h"

/*
 * STATUS_REFUSED if an operation has lost its effect, unless a later one was meant to change the
 * same thing; that gets a note. So does every difference from the sealed @original, in what Linux
 * offers, that nobody asked for. @original has the size 0 for a new EDID.
 */
enum status outcome_check(const struct editor *editor, const struct edid *original,
			  struct sequence sequence);
