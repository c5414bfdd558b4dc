#include "sim/sim.h"

#include "base/text.h"
#include "transport/lines.h"

#include <string.h>

enum strap {
	STRAP_LOW,
	STRAP_HIGH,
	STRAP_OPEN,
	STRAP_GPIO,
	STRAP_UNNAMED,
};

/* A value is one of @words, or else a number up to @limit. */
struct setting {
	const char *name;
	uint32_t limit; /* with @words, how many */
	const char *const *words;
	size_t offset, size; /* of its field in struct sim */
	uint64_t unit;
};

#define FIELD(field, scale) offsetof(struct sim, field), sizeof(((struct sim *)NULL)->field), scale
#define WORDS(...)                                                         \
	COUNT_OF(((const char *[]){ __VA_ARGS__ })), (const char *const[]) \
	{                                                                  \
		__VA_ARGS__                                                \
	}

static const struct setting settings[] = {
	{ "page", SIM_MAX_PAGE, NULL, FIELD(board.eeprom.part.page, 1) },
	{ "size", SIM_MAX_SIZE, NULL, FIELD(board.eeprom.part.size, 1) },
	{ "write-us", 10000000, NULL, FIELD(board.eeprom.write_ns, US) },
	{ "stretch-us", 10000000, NULL, FIELD(board.stretch_ns, US) },
	{ "fuse", 1, NULL, FIELD(board.eeprom.fuse, 1) },
	{ "start-bit", SIM_DDC1_BITS - 1, NULL, FIELD(board.eeprom.stream_bit, 1) },
	{ "ninth", WORDS("0", "1", "hold", "random"), FIELD(board.eeprom.ninth, 1) },
	{ "mode", WORDS("ddc1", "transition", "i2c"), FIELD(board.eeprom.mode, 1) },
	{ "segment", WORDS("normal", "ignored"), FIELD(board.eeprom.ignores_segment, 1) },
	{ "absent", 1, NULL, FIELD(absent, 1) },
	{ "hotplug", 1, NULL, FIELD(hotplug, 1) },
	{ "second-supply", 1, NULL, FIELD(board.second_supply, 1) },
	{ "pull-ups", WORDS("fixed", "switched"), FIELD(board.switched_pull_ups, 1) },
	{ "wiring", WORDS("ok", "swapped", "shorted", "shorted-scl-first"),
	  FIELD(board.wiring, 1) },
	{ "drift-us", 10000000, NULL, FIELD(board.drift_ns, US) },
	{ "buffer", 1, NULL, FIELD(board.buffered, 1) },
	{ "ram", 1, NULL, FIELD(board.eeprom.scaler.present, 1) },
	{ "save-ms", 1000000, NULL, FIELD(board.eeprom.scaler.save_ns, MS) },
	{ "first-nack", 1, NULL, FIELD(board.eeprom.nacks_first, 1) },
	{ "power-up-pointer", SIM_MAX_SIZE - 1, NULL, FIELD(board.eeprom.power_up_pointer, 1) },
	{ "lines", WORDS("fresh", "keep", "release"), FIELD(lines, 1) },
	{ "kill-at", UINT32_MAX, NULL, FIELD(kill_at, 1) },
	{ "realtime", 1, NULL, FIELD(realtime, 1) },
	{ "read-bit", 1, NULL, FIELD(board.stv0502.read_bit, 1) },
	{ "stuck-cell", SIM_MAX_SIZE - 1, NULL, FIELD(board.eeprom.stuck_cell, 1) },
	{ "pointer", SIM_MAX_SIZE - 1, NULL, FIELD(board.eeprom.pointer, 1) },
	{ "we", 1, NULL, FIELD(write_enable, 1) },
	{ "adapter", SIM_ADAPTER_COUNT, sim_adapter_names, FIELD(adapter.kind, 1) },
	{ "fault", SIM_FAULT_COUNT, sim_fault_names, FIELD(fault.kind, 1) },
	{ "fade-after", UINT16_MAX, NULL, FIELD(fault.fade_after, 1) },
	{ "at", UINT32_MAX, NULL, FIELD(fault.at, 1) },
	{ "seed", UINT32_MAX, NULL, FIELD(fault.seed, 1) },
	{ "number", 255, NULL, FIELD(fault.number, 1) },
	{ NULL, WORDS("0", "1", "open", "gpio", "unnamed"), 0, 0, 0 }, /* any pin */
};

static enum status parse(const struct setting *setting, const char *key, const char *text,
			 uint32_t *value, struct error *err)
{
	char choices[160] = "";

	if (!setting->words) {
		if (text_to_u32(text, setting->limit, value))
			return STATUS_OK;
		return error_set(err, STATUS_USAGE, "%s= takes a number up to %u, not '%s'", key,
				 setting->limit, text);
	}
	for (*value = 0; *value < setting->limit; ++*value) {
		const size_t used = strlen(choices);

		if (!strcmp(text, setting->words[*value]))
			return STATUS_OK;
		snprintf(choices + used, sizeof(choices) - used, " %s", setting->words[*value]);
	}
	return error_set(err, STATUS_USAGE, "%s= takes one of%s, not '%s'", key, choices, text);
}

static void strap(struct sim *sim, enum pin pin, enum strap how)
{
	struct sim_board *board = &sim->board;

	if (how == STRAP_UNNAMED) {
		sim->unnamed |= 1U << pin;
		return;
	}
	if (pin == PIN_SCL || pin == PIN_SDA || pin >= PIN_SCLK) {
		/*
		 * The host keeps the bus; 0 is a short to ground, and open a line with no pull-up.
		 */
		board->idle_level[pin] &= how != STRAP_OPEN;
		board->low_until[pin] = how == STRAP_LOW ? SIM_FOREVER : 0;
		return;
	}
	sim->pins.wired &= ~(1U << pin);
	sim->pins.wired |= (uint32_t)(how == STRAP_GPIO) << pin;
	board->idle_level[pin] = how == STRAP_HIGH || (how == STRAP_GPIO && pin == PIN_VCC);
	if (how >= STRAP_OPEN && pin == PIN_WP)
		board->idle_level[pin] = board->eeprom.part.gate == SIM_GATE_FUSE;
	board->eeprom.level[pin] = board->idle_level[pin];
	/* A part with a register has no such pin, and is protected by its bit. */
	if (pin == PIN_WP && how == STRAP_HIGH)
		sim->write_enable = false;
}

static void store(void *field, size_t size, uint64_t value)
{
	if (size == sizeof(uint64_t))
		*(uint64_t *)field = value;
	else if (size == sizeof(uint32_t))
		*(uint32_t *)field = (uint32_t)value;
	else if (size == sizeof(uint16_t))
		*(uint16_t *)field = (uint16_t)value;
	else
		*(uint8_t *)field = (uint8_t)value;
}

static enum status apply_pair(struct sim *sim, const char *name, const char *text,
			      struct error *err)
{
	const struct setting *key = settings;
	const enum pin pin = pin_find(name);
	uint32_t value;

	if (!strcmp(name, "file")) {
		if (!*text || strlen(text) >= sizeof(sim->store.path))
			return error_set(err, STATUS_USAGE, "file= takes a path");
		memcpy(sim->store.path, text, strlen(text) + 1);
		return STATUS_OK;
	}
	while (key->name && strcmp(name, key->name) != 0)
		key++;
	if (!key->name && pin == PIN_COUNT) {
		error_set(err, STATUS_USAGE, "unknown key '%s'", name);
		return error_hint(err, "ddctool-sim(7) lists the simulator's keys");
	}
	if (parse(key, name, text, &value, err))
		return err->status;
	if (!key->name)
		strap(sim, pin, (enum strap)value);
	else
		store((char *)sim + key->offset, key->size, value * key->unit);
	if (!strcmp(name, "start-bit"))
		sim->board.eeprom.startup_pulses = 0;
	if (!strcmp(name, "power-up-pointer"))
		sim->board.eeprom.pointer = value;
	/* A chip that is found in some state is not on a supply that the host switches. */
	if (!strcmp(name, "start-bit") || !strcmp(name, "mode"))
		sim->pins.wired &= ~(1U << PIN_VCC);
	return STATUS_OK;
}

static bool is_power_of_two(uint32_t value)
{
	return value && !(value & (value - 1));
}

enum status sim_apply_settings(struct sim *sim, char *list, struct error *err)
{
	struct sim_eeprom *chip = &sim->board.eeprom;
	const struct sim_part *part = &chip->part;
	const char *name, *text;

	sim->write_enable = true;
	while ((name = text_next_pair(&list, &text)))
		if (apply_pair(sim, name, text, err))
			return err->status;
	if (part->ddc1 == SIM_DDC1_NONE || (chip->mode && part->ddc1 != SIM_DDC1_RECOVERS))
		chip->mode = SIM_MODE_I2C;
	chip->config = sim->write_enable ? 0xff : (uint8_t)~SIM_WRITE_ENABLE;
	sim->board.has_eeprom &= !sim->absent;
	sim->board.has_stv0502 &= !sim->absent;
	/* Without a buffer, WP has a pull-up to the chip's own VCC. */
	if (sim->board.switched_pull_ups && part->gate == SIM_GATE_WP_LOW &&
	    pins_has(&sim->pins, PIN_WP))
		sim->board.idle_level[PIN_WP] = chip->level[PIN_WP] = true;
	if (sim->board.buffered)
		sim_board_add_resistors(&sim->board, sim->pins.wired);
	sim->pins.wired &= ~sim->unnamed;
	if (chip->scaler.present && part->size > SIM_RAM_SIZE)
		return error_set(err, STATUS_USAGE, "ram=1 needs a chip of %u bytes or fewer",
				 SIM_RAM_SIZE);
	if (chip->scaler.save_ns && !chip->scaler.present)
		return error_set(err, STATUS_USAGE, "save-ms= needs ram=1");
	if (sim->lines && !sim->store.path[0])
		return error_set(err, STATUS_USAGE, "lines= needs file=");
	if (!is_power_of_two(part->page) || !is_power_of_two(part->size) || part->size < 128)
		return error_set(err, STATUS_USAGE,
				 "page= and size= take a power of two, and size= 128 or more");
	return STATUS_OK;
}
