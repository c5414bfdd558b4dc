/* The parts around a TDA9102C, numbered as in Figure 12 of its application note. */
#pragma once

#include "base/error.h"

enum part {
	R25,
	C17,
	R26,
	P4,
	R24,
	C21,
	R27,
	R7,
	P3,
	R8,
	R21,
	C16,
	R22,
	R5,
	P2,
	R6,
	R3,
	P1,
	R4,
	R20,
	C15,
	FLYBACK_V,
	FLYBACK_S,
	SYNC_A,
	PART_COUNT,
};

/* A value that differs from the reference by more than this factor is a mistake. */
#define PART_MAX_RATIO 1e4

struct part_info {
	const char *name, *unit;
	double reference;
};

extern const struct part_info part_table[PART_COUNT];

struct circuit {
	double part[PART_COUNT];
	uint32_t given; /* bit n: part n was set, and is not the reference value */
};

/* The reference circuit, with @count settings of the form PART=VALUE. */
enum status circuit_parse(struct circuit *circuit, char *const *settings, size_t count,
			  struct error *err);
