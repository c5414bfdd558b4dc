/* `pins` that record other pins as a VCD waveform. */
#pragma once

#include "base/error.h"
#include "transport/clock.h"
#include "transport/pins.h"

#include <stdio.h>

struct trace {
	struct pins pins;
	struct pins *inner;
	struct clock *clock;
	const char *path;
	FILE *text; /* in memory until the end, so that no disk holds up an edge */
	char *data;
	size_t size;
	uint64_t began, tick;
	int level[PIN_COUNT];
};

enum status trace_open(struct trace *trace, const char *path, struct pins *inner,
		       struct clock *clock, struct error *err);

/* Writes the file. */
enum status trace_close(struct trace *trace, struct error *err);
