/*
 * The simulated EEPROMs, written from their datasheets. This table shares nothing with the core's,
 * so that one mistake cannot hide in both.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SIM_MAX_SIZE 32768U
#define SIM_MAX_PAGE 128U

enum sim_gate {
	SIM_GATE_VCLK,
	SIM_GATE_WC_HIGH, /* pulled down inside */
	SIM_GATE_FUSE, /* VCLK, and WP (pulled up inside) once 7Fh has been written */
	SIM_GATE_WP_LOW, /* pulled down inside */
	SIM_GATE_REGISTER, /* SIM_WRITE_ENABLE, in the register at 0x31 */
};

#define SIM_WRITE_ENABLE 0x08U

/* How cells past the first 256 are chosen. */
enum sim_layout {
	SIM_SEGMENTS, /* by the pointer at 0x30 */
	SIM_BANKS, /* by the low bits of the chip's address */
	SIM_TWO_BYTES, /* by a second address byte */
};

enum sim_ddc1 {
	SIM_DDC1_NONE,
	SIM_DDC1_UNTIL_SCL,
	SIM_DDC1_RECOVERS,
};

struct sim_part {
	const char *name;
	/* Powers of two. The model holds whatever these types can, and more does not compile. */
	uint16_t size;
	uint8_t page;
	uint8_t dont_care; /* address bits that the chip ignores */
	enum sim_gate gate;
	enum sim_ddc1 ddc1;
	uint32_t vclk_valid_ns; /* from VCLK rising to valid data */
	enum sim_layout layout;
	bool refuses_data; /* while protected, it does not acknowledge data */
};

/* Ends with a NULL name. */
extern const struct sim_part sim_parts[];
