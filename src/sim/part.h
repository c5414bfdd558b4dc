/*
 * The simulated EEPROMs, written from their datasheets. This table shares nothing with the core's,
 * so that one mistake cannot hide in both.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SIM_MAX_SIZE 32768U
#define SIM_MAX_PAGE 16U

enum sim_gate {
	SIM_GATE_VCLK,
	SIM_GATE_WC_HIGH, /* pulled down inside */
	SIM_GATE_FUSE, /* VCLK, and WP (pulled up inside) once 7Fh has been written */
	SIM_GATE_WP_LOW, /* pulled down inside */
};

enum sim_ddc1 {
	SIM_DDC1_NONE,
	SIM_DDC1_UNTIL_SCL,
	SIM_DDC1_RECOVERS,
};

struct sim_part {
	const char *name;
	uint32_t size, page;
	uint8_t dont_care; /* address bits that the chip ignores */
	enum sim_gate gate;
	enum sim_ddc1 ddc1;
	uint32_t vclk_valid_ns; /* from VCLK rising to valid data */
};

/* Ends with a NULL name. */
extern const struct sim_part sim_parts[];
