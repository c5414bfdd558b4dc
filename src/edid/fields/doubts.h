/* Warnings that arise while an EDID is built from a tree of fields. */
#pragma once

#include <stddef.h>

#define DOUBTS_KEPT 8

/* Values typed by the user that were accepted, but mean something other than they seem to. */
struct doubts {
	size_t count; /* may be above DOUBTS_KEPT */
	char text[DOUBTS_KEPT][256];
};
