/* The wires between a host and the simulated chips: pull-ups, straps and shorts. Freestanding. */
#pragma once

#include "sim/eeprom.h"
#include "sim/stv0502.h"

#define SIM_FOREVER (~0ULL)

/* A mistake between SCL and SDA. */
enum sim_wiring {
	SIM_WIRING_OK,
	SIM_WIRING_SWAPPED,
	SIM_WIRING_SHORTED, /* the chip sees each edge on SDA first */
	SIM_WIRING_SHORTED_SCL_FIRST,
};

struct sim_board {
	struct sim_eeprom eeprom;
	struct sim_stv0502 stv0502;
	struct sim_timing timing;
	bool has_eeprom, has_stv0502;
	bool second_supply; /* the EEPROM has power whatever the host does with vcc */
	bool switched_pull_ups; /* those of SCL and SDA hang on the rail that vcc switches */
	bool buffered; /* VCLK and WP pass through a buffer on that rail */
	enum sim_wiring wiring;

	enum drive host[PIN_COUNT];
	uint32_t biased; /* bit n: the host's own pull-up is on at pin n */
	bool idle_level[PIN_COUNT]; /* where nothing drives the line */
	uint64_t low_until[PIN_COUNT]; /* something else holds the line low */
	uint64_t drift_ns; /* SCL or SDA without a pull-up rises after this long; 0 for never */
	uint64_t released_at[PIN_SDA + 1];
	uint64_t stretch_ns; /* SCL is held this long after each acknowledge */

	/* After @upset_clocks more SCL pulses, @upset_pin is held low for @upset_ns. */
	uint32_t upset_clocks;
	enum pin upset_pin;
	uint64_t upset_ns;

	uint32_t contentions; /* two outputs fought, or SCL or SDA was driven high */
	uint32_t scl_pulses, vclk_pulses;
	bool sclk;
};

/* Powered and idle, with VCLK and WP strapped so that @part can be written. */
void sim_board_init(struct sim_board *board, const struct sim_part *part, uint8_t *cells);

/* Gives the @wired control lines the resistors that protect the chip and switch it off. */
void sim_board_add_resistors(struct sim_board *board, uint32_t wired);

void sim_board_drive(struct sim_board *board, enum pin pin, enum drive drive, uint64_t now);
void sim_board_bias(struct sim_board *board, enum pin pin, bool pulls_up, uint64_t now);
bool sim_board_level(struct sim_board *board, enum pin pin, uint64_t now);

/* Selects the column of the datasheets that the chip answers by and the host is held to. */
void sim_board_set_fast(struct sim_board *board, bool fast);
