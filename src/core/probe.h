/* What is on a target's wires, and how sound they are. Nothing here writes. */
#pragma once

#include "core/device.h"
#include "edid/edid.h"

#define PROBE_READS 4

struct probe {
	uint32_t levels; /* bit n: wired pin n is high at rest */
	uint8_t answers; /* bit n: address 0x50 + n acknowledges */
	bool hides_nack; /* the adapter reports an acknowledge for every address */
	bool ddc1; /* there is no I2C, but a DDC1 stream was seen */
	struct edid contents; /* size 0 if nothing was read */
	size_t apparent_size; /* 0 if the contents do not tell */
	unsigned int reads, unstable_bytes;
	uint64_t read_ns; /* the quickest read of 256 bytes, or 0 */
};

/* STATUS_NO_DEVICE if nothing answers, STATUS_DIFFERENT if reads disagree. */
enum status probe_run(struct device *device, struct probe *probe, struct error *err);
