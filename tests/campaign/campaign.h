/* The fault campaign: each fault at every transfer of each scenario, and what must hold after. */
#pragma once

#include "station/open.h"
#include "station/unit.h"

enum operation {
	WRITE,
	LOCK_FUSE,
	PROGRAM,
};

/* What the chip holds at the start. */
enum start {
	BLANK,
	OTHER_EDID,
	DAMAGED, /* no valid checksum, so no single read can be trusted */
	UNSEALED, /* the image, but for 7Fh */
	SAME,
};

struct scenario {
	const char *chip;
	const char *wiring; /* more keys for the simulator */
	enum operation operation;
	enum start start;
	size_t blocks; /* of the image */
	bool named;
	enum fuse_policy fuse;
	enum status status; /* without a fault */
};

struct injection {
	enum sim_fault_kind kind;
	uint32_t at, seed, number;
};

struct verdict {
	const char *broken; /* the rule that does not hold, or NULL */
	enum status status;
	uint32_t transfers;
	/*
	 * The fault struck a write on its way to 7Fh, or sent one there. No host can prevent that.
	 */
	bool fuse_struck;
};

/* Runs one case in the current directory, with the built ddctool on the PATH. */
struct verdict trial_run(const struct scenario *scenario, const struct injection *injection);
