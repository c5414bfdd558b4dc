/* The name of the field that a byte belongs to. */
#pragma once

#include "edid/edid.h"

#define FIELD_NAME_SIZE 64

void field_name(const struct edid *edid, size_t at, char name[FIELD_NAME_SIZE]);

struct field_change {
	size_t offset, size;
	char name[FIELD_NAME_SIZE];
};

/*
 * Finds the next run of differing bytes within one field, from @change->offset + @change->size
 * on and as far as both have bytes. Start at zero. False if there is none.
 */
bool field_next_change(const struct edid *a, const struct edid *b, struct field_change *change);
