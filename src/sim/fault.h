/* An i2c_bus that passes transfers on, and spoils one of them. */
#pragma once

#include "sim/board.h"
#include "transport/i2c_bus.h"

enum sim_fault_kind {
	SIM_FAULT_NONE,
	SIM_FAULT_NACK,
	SIM_FAULT_ERRNO, /* reported before or after the transfer took effect */
	SIM_FAULT_SHORT,
	SIM_FAULT_FLIP_OUT, /* host to chip */
	SIM_FAULT_FLIP_IN,
	SIM_FAULT_LOST, /* the next write is acknowledged and not stored */
	SIM_FAULT_STUCK, /* a cell of this transfer keeps its value from now on */
	SIM_FAULT_SLOW,
	SIM_FAULT_SDA_LOW,
	SIM_FAULT_POWER,
	SIM_FAULT_UNPLUG,
	SIM_FAULT_SIGNAL,
	SIM_FAULT_KILL,
	SIM_FAULT_HANG,
	SIM_FAULT_COUNT,
};

extern const char *const sim_fault_names[SIM_FAULT_COUNT];

struct sim_fault {
	struct i2c_bus bus;
	struct i2c_bus *inner;
	struct sim_board *board;

	enum sim_fault_kind kind;
	uint32_t at; /* the transfer to spoil, from 1 */
	uint64_t seed; /* picks the bit, the cell or the moment */
	uint32_t number; /* the errno or the signal; 0 for EIO or SIGINT */

	uint32_t fade_after; /* every read turns to FFh after so many bytes; 0 for never */

	uint32_t transfers;
	bool misaddressed; /* the flipped bit was in the offset of a write */
};

/* Puts @fault in front of @inner. Its other fields stay. */
void sim_fault_attach(struct sim_fault *fault, struct i2c_bus *inner, struct sim_board *board);
