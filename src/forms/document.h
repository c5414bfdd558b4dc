/* What a format writes. */
#pragma once

#include "base/error.h"

#include <stdio.h>

struct document {
	const uint8_t *bytes;
	size_t size; /* whole blocks */
	const char *key; /* for reg alone: from windows_device_key() */
	const char *monitor; /* for inf alone: its hardware ID; NULL or "" for the EDID's own */
};
