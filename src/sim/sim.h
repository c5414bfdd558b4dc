/* A simulated fixture: a `pins` back end on a virtual clock. */
#pragma once

#include "sim/adapter.h"
#include "sim/fault.h"
#include "sim/store.h"
#include "transport/clock.h"

/* What the host's lines do when its process ends. */
enum sim_lines {
	SIM_LINES_FRESH, /* each run finds a new board */
	SIM_LINES_KEEP,
	SIM_LINES_RELEASE,
};

struct sim {
	struct pins pins;
	struct clock clock;
	struct sim_board board;
	struct sim_adapter adapter;
	struct sim_fault fault;
	struct sim_store store;
	uint64_t now;
	bool realtime, hotplug, absent, write_enable;
	enum sim_lines lines;
	uint32_t unnamed; /* bit n: pin n reaches the host, but this run leaves it out */
	uint32_t kill_at; /* SIGKILL after so many more line changes; 0 for never */
	uint64_t host_epoch; /* the host's time when @now was 0 */
	uint8_t cells[SIM_MAX_SIZE];
};

/* Sets @sim up from "CHIP[,KEY=VALUE]...". @fast: the host clocks above 100 kHz. */
enum status sim_open(struct sim *sim, const char *spec, bool fast, struct error *err);
void sim_close(struct sim *sim);

/* Applies the KEY=VALUE @list, which it cuts up and which may be NULL, to an initialised board. */
enum status sim_apply_settings(struct sim *sim, char *list, struct error *err);

/*
 * These save and load the lines and the chip's inner state, beside its file, as @sim->lines says.
 */
void sim_state_save(struct sim *sim);
enum status sim_state_load(struct sim *sim, struct error *err);

/* The @n-th name that CHIP can be, or NULL. */
const char *sim_chip_name(size_t n);
