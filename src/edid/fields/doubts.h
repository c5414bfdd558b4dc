/* What a build has to warn of. */
#pragma once

#include <stddef.h>

#define DOUBTS_KEPT 8

/* Typed values that were built, but into something else than they seem to say. */
struct doubts {
	size_t count; /* may be above DOUBTS_KEPT */
	char text[DOUBTS_KEPT][256];
};
