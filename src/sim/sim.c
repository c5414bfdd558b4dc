#include "sim/sim.h"

#include "sim/demo.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

/* A pin call takes this long: a host far faster than any real one. */
#define CALL_NS 20

static struct sim *sim_of_clock(struct clock *clock)
{
	return (struct sim *)((char *)clock - offsetof(struct sim, clock));
}

static uint64_t virtual_now(struct clock *clock)
{
	return sim_of_clock(clock)->now;
}

static uint64_t virtual_wait_until(struct clock *clock, uint64_t when)
{
	struct sim *sim = sim_of_clock(clock);
	const uint64_t before = sim->now;

	sim->now = max_u64(before, when);
	/* Real time is kept to the millisecond, so that a fixture does not take a core. */
	if (sim->realtime && sim->now / MS != before / MS) {
		clock_host()->sleep_until(clock_host(), sim->host_epoch + sim->now);
		if (sim->hotplug && sim_store_is_gone(&sim->store))
			sim->board.has_eeprom = false;
	}
	return sim->now;
}

static void virtual_sleep_until(struct clock *clock, uint64_t when)
{
	virtual_wait_until(clock, when);
}

static void save_registers(struct sim *sim)
{
	const uint8_t *registers = sim->board.stv0502.registers;

	if (sim->store.path[0] && memcmp(sim->cells, registers, sim->store.size) != 0) {
		memcpy(sim->cells, registers, sim->store.size);
		sim_store_save(&sim->store, 0, sim->store.size, false);
	}
}

static int set_pin(struct pins *pins, enum pin pin, enum drive drive)
{
	struct sim *sim = (struct sim *)pins;

	sim_board_drive(&sim->board, pin, drive, sim->now += CALL_NS);
	if (pin == PIN_SCLK)
		save_registers(sim);
	if (sim->kill_at && !--sim->kill_at) {
		sim_state_save(sim);
		raise(SIGKILL);
	}
	/* A chip whose file cannot be written must not pass for programmed. */
	return -sim->store.failure;
}

static int get_pin(struct pins *pins, enum pin pin)
{
	struct sim *sim = (struct sim *)pins;

	return sim_board_level(&sim->board, pin, sim->now += CALL_NS);
}

static int bias_pin(struct pins *pins, enum pin pin, bool pulls_up)
{
	struct sim *sim = (struct sim *)pins;

	sim_board_bias(&sim->board, pin, pulls_up, sim->now += CALL_NS);
	return 0;
}

static void save_page(void *context, uint32_t page_start, bool sets_fuse)
{
	struct sim *sim = context;

	sim_store_save(&sim->store, page_start, sim->board.eeprom.part.page, sets_fuse);
}

const char *sim_chip_name(size_t n)
{
	if (n < 2)
		return n ? "stv0502" : "demo";
	for (const struct sim_part *part = sim_parts; part->name; part++)
		if (n-- == 2)
			return part->name;
	return NULL;
}

static enum status place_chip(struct sim *sim, const char *name, struct error *err)
{
	const bool demo = !strcmp(name, "demo"), stv0502 = !strcmp(name, "stv0502");
	const struct sim_part *part = sim_parts;

	while (part->name && strcmp(part->name, demo || stv0502 ? "24c02" : name) != 0)
		part++;
	if (!part->name) {
		error_set(err, STATUS_USAGE, "unknown chip '%s'", name);
		return error_hint(err, "try sim:demo or sim:24c02; ddctool-sim(7) lists them all");
	}
	sim_board_init(&sim->board, part, sim->cells);
	memset(sim->cells, 0xff, sizeof(sim->cells));
	sim->pins.wired = 1U << PIN_SCL | 1U << PIN_SDA;
	if (part->ddc1 != SIM_DDC1_NONE || demo)
		sim->pins.wired |= 1U << PIN_VCLK | 1U << PIN_VCC;
	if (demo) {
		/* A dual-mode chip of 256 bytes, which streams the first 128. */
		memcpy(sim->cells, sim_demo_edid, sizeof(sim_demo_edid));
		sim->board.eeprom.part.ddc1 = SIM_DDC1_RECOVERS;
		sim->board.eeprom.mode = SIM_MODE_DDC1;
	}
	if (stv0502) {
		memcpy(sim->cells, sim->board.stv0502.registers,
		       sizeof(sim->board.stv0502.registers));
		sim->board.has_eeprom = false;
		sim->board.has_stv0502 = true;
		sim->pins.wired = 1U << PIN_SCLK | 1U << PIN_SDATA;
	}
	return STATUS_OK;
}

static enum status attach_file(struct sim *sim, struct error *err)
{
	struct sim_board *board = &sim->board;
	const bool stv0502 = pins_has(&sim->pins, PIN_SCLK);
	const size_t size = stv0502 ? sizeof(board->stv0502.registers) : board->eeprom.part.size;

	if (sim_store_open(&sim->store, sim->cells, size, &board->eeprom.fuse, err))
		return err->status;
	if (stv0502)
		memcpy(board->stv0502.registers, sim->cells, size);
	if (sim->hotplug && sim->store.fd < 0)
		board->has_eeprom = false;
	board->eeprom.stored = save_page;
	board->eeprom.context = sim;
	return STATUS_OK;
}

enum status sim_open(struct sim *sim, const char *spec, bool fast, struct error *err)
{
	char *copy = strdup(spec), *list = copy;

	if (!copy)
		return error_no_memory(err);
	memset(sim, 0, offsetof(struct sim, cells));
	sim->pins = (struct pins){ .set = set_pin, .get = get_pin, .bias = bias_pin };
	sim->clock = (struct clock){ virtual_now, virtual_wait_until, virtual_sleep_until };
	sim->fault.at = 1;
	sim->store.fd = -1;
	sim->now = MS;
	sim->host_epoch = clock_now(clock_host()) - sim->now;

	enum status status = place_chip(sim, strsep(&list, ","), err);

	if (!status)
		status = sim_apply_settings(sim, list, err);
	if (!status && sim->store.path[0])
		status = attach_file(sim, err);
	free(copy);
	if (status) {
		sim_store_close(&sim->store);
		return status;
	}
	sim_board_set_fast(&sim->board, fast);
	if (!sim->board.eeprom.startup_pulses && sim->board.eeprom.mode == SIM_MODE_DDC1)
		sim_eeprom_seek(&sim->board.eeprom, sim->board.eeprom.stream_bit);
	status = sim_state_load(sim, err);
	if (status)
		sim_store_close(&sim->store);
	return status;
}

void sim_close(struct sim *sim)
{
	sim_state_save(sim);
	sim_store_close(&sim->store);
}
