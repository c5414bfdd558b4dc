/* What the sound drivers were told of the monitors: an ELD for each HDMI or DisplayPort pin. */
#pragma once

#include "base/util.h"

#include <stdbool.h>

#define SOUND_MAX_PINS 128

struct sound_pin {
	uint32_t vendor; /* of its codec, as a PCI vendor; 0 if unknown */
	bool valid;
	uint32_t monitor; /* bytes 8 to 11 of the EDID as one number: the maker and the product */
	uint32_t formats; /* how many short audio descriptors it has */
};

/* Returns how many there are. Pins without a monitor count once for each vendor. */
size_t sound_read(struct sound_pin pins[SOUND_MAX_PINS]);
