/* Checks a host's edges against the datasheets' minimum times. Freestanding. */
#pragma once

#include "transport/pins.h"

struct sim_timing {
	bool fast; /* the 400 kHz column, not the 100 kHz one */
	uint32_t violations;
	const char *last_violation; /* the datasheet's symbol */
	uint64_t rose_at[PIN_COUNT], fell_at[PIN_COUNT];
	uint64_t start_at, stop_at;
	bool scl_low;
};

void sim_timing_edge(struct sim_timing *timing, enum pin pin, bool level, uint64_t now);
void sim_timing_violate(struct sim_timing *timing, const char *symbol);
