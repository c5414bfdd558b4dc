/* The name of the field that a byte belongs to. */
#pragma once

#include "edid/edid.h"

#define BYTE_NAME_SIZE 64

void byte_name(const struct edid *edid, size_t at, char name[BYTE_NAME_SIZE]);

struct byte_run {
	size_t offset, size;
	char name[BYTE_NAME_SIZE];
};

/*
 * Finds the next run of bytes that differ between @a and @b and lie within one field. The search
 * starts after the previous run in @change, so zero-initialise that. False if there is none before
 * the shorter EDID ends.
 */
bool byte_next_run(const struct edid *a, const struct edid *b, struct byte_run *change);
