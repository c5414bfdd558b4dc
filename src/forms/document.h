/* What a format writes. */
#pragma once

#include "base/error.h"

#include <stdio.h>

struct document {
	const uint8_t *bytes;
	size_t size; /* whole blocks */
	const char *key; /* only for the reg format: from windows_device_key() */
	/* Only for the inf format: the hardware ID; NULL or "" for the EDID's own. */
	const char *monitor;
};
