/*
 * The walks' random numbers. C leaves the order of a call's arguments open, so a statement draws
 * only once, or every compiler would take another walk.
 */
#pragma once

#include "base/util.h"

#include <stdbool.h>
#include <stdio.h>

extern uint64_t draw_state;

/* A number below @limit. */
static inline uint32_t draw(size_t limit)
{
	return (uint32_t)(random_next(&draw_state) % limit);
}

static inline bool one_in(uint32_t n)
{
	return !draw(n);
}

#define PICK(array) (array)[draw(COUNT_OF(array))]
#define PICK_TEXT(to, array) snprintf(to, sizeof(to), "%s", PICK(array))
