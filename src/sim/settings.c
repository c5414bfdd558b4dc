#include "sim/settings.h"

#include "base/text.h"

#include <string.h>

enum key {
	KEY_PAGE,
	KEY_SIZE,
	KEY_WRITE_US,
	KEY_STRETCH_US,
	KEY_FUSE,
	KEY_START_BIT,
	KEY_NINTH,
	KEY_MODE,
	KEY_SEGMENT,
	KEY_ABSENT,
	KEY_HOTPLUG,
	KEY_REALTIME,
	KEY_READ_BIT,
	KEY_STUCK_CELL,
	KEY_AT,
	KEY_SEED,
	KEY_NUMBER,
	KEY_POINTER,
	KEY_WRITE_ENABLE,
	KEY_ADAPTER,
	KEY_FAULT,
	KEY_PIN,
};

enum strap {
	STRAP_LOW,
	STRAP_HIGH,
	STRAP_OPEN,
	STRAP_GPIO,
};

/* A value is one of @words, or else a number up to @limit. */
struct setting {
	const char *name;
	uint32_t limit; /* with @words, how many */
	const char *const *words;
};

static const struct setting settings[] = {
	[KEY_PAGE] = { "page", SIM_MAX_PAGE, NULL },
	[KEY_SIZE] = { "size", SIM_MAX_SIZE, NULL },
	[KEY_WRITE_US] = { "write-us", 10000000, NULL },
	[KEY_STRETCH_US] = { "stretch-us", 10000000, NULL },
	[KEY_FUSE] = { "fuse", 1, NULL },
	[KEY_START_BIT] = { "start-bit", SIM_DDC1_BITS - 1, NULL },
	[KEY_NINTH] = { "ninth", 4, (const char *const[]){ "0", "1", "hold", "random" } },
	[KEY_MODE] = { "mode", 3, (const char *const[]){ "ddc1", "transition", "i2c" } },
	[KEY_SEGMENT] = { "segment", 2, (const char *const[]){ "normal", "ignored" } },
	[KEY_ABSENT] = { "absent", 1, NULL },
	[KEY_HOTPLUG] = { "hotplug", 1, NULL },
	[KEY_REALTIME] = { "realtime", 1, NULL },
	[KEY_READ_BIT] = { "read-bit", 1, NULL },
	[KEY_STUCK_CELL] = { "stuck-cell", SIM_MAX_SIZE - 1, NULL },
	[KEY_AT] = { "at", UINT32_MAX, NULL },
	[KEY_SEED] = { "seed", UINT32_MAX, NULL },
	[KEY_NUMBER] = { "number", 255, NULL },
	[KEY_POINTER] = { "pointer", SIM_MAX_SIZE - 1, NULL },
	[KEY_WRITE_ENABLE] = { "we", 1, NULL },
	[KEY_ADAPTER] = { "adapter", SIM_ADAPTER_COUNT, sim_adapter_names },
	[KEY_FAULT] = { "fault", SIM_FAULT_COUNT, sim_fault_names },
	[KEY_PIN] = { "", 4, (const char *const[]){ "0", "1", "open", "gpio" } },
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

	if (pin == PIN_SCL || pin == PIN_SDA || pin >= PIN_SCLK) {
		/* The host keeps the bus; 0 is a short to ground, and open a line with no pull-up.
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
		board->eeprom.config &= (uint8_t)~SIM_WRITE_ENABLE;
}

static void apply(struct sim *sim, enum key key, uint32_t value)
{
	struct sim_eeprom *chip = &sim->board.eeprom;

	switch (key) {
	case KEY_PAGE:
		chip->part.page = value;
		break;
	case KEY_SIZE:
		chip->part.size = value;
		break;
	case KEY_WRITE_US:
		chip->write_ns = value * US;
		break;
	case KEY_STRETCH_US:
		sim->board.stretch_ns = value * US;
		break;
	case KEY_FUSE:
		chip->fuse = value;
		break;
	case KEY_START_BIT:
		chip->startup_pulses = 0;
		chip->stream_bit = value;
		break;
	case KEY_NINTH:
		chip->ninth = (enum sim_ninth)value;
		break;
	case KEY_MODE:
		if (chip->part.ddc1 == SIM_DDC1_RECOVERS)
			chip->mode = (enum sim_mode)value;
		else if (value != SIM_MODE_DDC1)
			chip->mode = SIM_MODE_I2C;
		break;
	case KEY_SEGMENT:
		chip->ignores_segment = value;
		break;
	case KEY_ABSENT:
		sim->board.has_eeprom &= !value;
		sim->board.has_stv0502 &= !value;
		break;
	case KEY_HOTPLUG:
		sim->hotplug = value;
		break;
	case KEY_REALTIME:
		sim->realtime = value;
		break;
	case KEY_READ_BIT:
		sim->board.stv0502.read_bit = value;
		break;
	case KEY_STUCK_CELL:
		chip->stuck_cell = (int32_t)value;
		break;
	case KEY_AT:
		sim->fault.at = value;
		break;
	case KEY_SEED:
		sim->fault.seed = value;
		break;
	case KEY_NUMBER:
		sim->fault.number = value;
		break;
	case KEY_POINTER:
		chip->pointer = value;
		break;
	case KEY_WRITE_ENABLE:
		chip->config = value ? 0xff : (uint8_t)~SIM_WRITE_ENABLE;
		break;
	case KEY_ADAPTER:
		sim->adapter.kind = (enum sim_adapter_kind)value;
		break;
	default:
		sim->fault.kind = (enum sim_fault_kind)value;
		break;
	}
}

static enum status apply_pair(struct sim *sim, const char *name, const char *text,
			      struct error *err)
{
	enum key key = KEY_PAGE;
	enum pin pin = PIN_SCL;
	uint32_t value;

	if (!strcmp(name, "file")) {
		if (!*text || strlen(text) >= sizeof(sim->store.path))
			return error_set(err, STATUS_USAGE, "file= takes a path");
		memcpy(sim->store.path, text, strlen(text) + 1);
		return STATUS_OK;
	}
	while (key < KEY_PIN && strcmp(name, settings[key].name) != 0)
		key++;
	while (pin < PIN_COUNT && strcmp(name, pin_name(pin)) != 0)
		pin++;
	if (key == KEY_PIN && pin == PIN_COUNT) {
		error_set(err, STATUS_USAGE, "unknown key '%s'", name);
		return error_hint(err, "ddctool-sim(7) lists the simulator's keys");
	}
	if (parse(&settings[key], name, text, &value, err))
		return err->status;
	if (key == KEY_PIN)
		strap(sim, pin, (enum strap)value);
	else
		apply(sim, key, value);
	/* A chip that is found in some state is not on a supply that the host switches. */
	if (key == KEY_START_BIT || key == KEY_MODE)
		sim->pins.wired &= ~(1U << PIN_VCC);
	return STATUS_OK;
}

static bool is_power_of_two(uint32_t value)
{
	return value && !(value & (value - 1));
}

enum status sim_apply_settings(struct sim *sim, char *list, struct error *err)
{
	const struct sim_part *part = &sim->board.eeprom.part;
	const char *name, *text;

	while ((name = text_next_pair(&list, &text)))
		if (apply_pair(sim, name, text, err))
			return err->status;
	if (!is_power_of_two(part->page) || !is_power_of_two(part->size) || part->size < 128)
		return error_set(err, STATUS_USAGE,
				 "page= and size= take a power of two, and size= 128 or more");
	return STATUS_OK;
}
