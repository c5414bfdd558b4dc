#include "sim/board.h"

static bool host_level(const struct sim_board *b, enum pin pin)
{
	if (b->host[pin] == DRIVE_RELEASE)
		return b->idle_level[pin] || b->biased >> pin & 1;
	return b->host[pin] == DRIVE_HIGH;
}

static enum pin other_bus_line(enum pin pin)
{
	return pin == PIN_SCL ? PIN_SDA : PIN_SCL;
}

/* The chip's pin that the host's line @pin reaches. */
static enum pin reached_by(const struct sim_board *b, enum pin pin)
{
	return b->wiring == SIM_WIRING_SWAPPED && pin <= PIN_SDA ? other_bus_line(pin) : pin;
}

static bool is_shorted(const struct sim_board *b, enum pin pin)
{
	return b->wiring >= SIM_WIRING_SHORTED && pin <= PIN_SDA;
}

/* The buffered fixture has a resistor that switches the rail off when the host lets go. */
static bool is_switched_off(const struct sim_board *b)
{
	return b->buffered ? !host_level(b, PIN_VCC) : b->host[PIN_VCC] == DRIVE_LOW;
}

/* Whether nothing reaches the chip's @pin while the rail is off. */
static bool goes_with_rail(const struct sim_board *b, enum pin pin)
{
	if (pin == PIN_SCL || pin == PIN_SDA)
		return b->switched_pull_ups;
	return b->buffered && (pin == PIN_VCLK || pin == PIN_WP);
}

static bool is_held_low(const struct sim_board *b, enum pin pin, uint64_t now)
{
	return b->host[pin] == DRIVE_LOW || now < b->low_until[pin];
}

/* Whether a pull-up or leakage raises SCL or SDA, if nothing holds it low. */
static bool rises(const struct sim_board *b, enum pin pin, uint64_t now)
{
	if (host_level(b, pin))
		return true;
	return b->drift_ns && now - b->released_at[pin] >= b->drift_ns;
}

/* Joined lines share their pull-ups, and whatever holds one of them low. */
static bool shorted_level(const struct sim_board *b, uint64_t now)
{
	if (is_held_low(b, PIN_SCL, now))
		return false;
	if (is_held_low(b, PIN_SDA, now))
		return false;
	return rises(b, PIN_SCL, now) || rises(b, PIN_SDA, now);
}

/* The level of a line while the rail is on, leaving out what the chips themselves drive. */
static inline bool outside_level(const struct sim_board *b, enum pin pin, uint64_t now)
{
	if (is_shorted(b, pin))
		return shorted_level(b, now);
	if (is_held_low(b, pin, now))
		return false;
	return pin <= PIN_SDA ? rises(b, pin, now) : host_level(b, pin);
}

static bool level_while_off(const struct sim_board *b, enum pin pin, uint64_t now)
{
	if (!goes_with_rail(b, pin))
		return outside_level(b, pin, now);
	return pin == PIN_WP && b->eeprom.part.gate == SIM_GATE_FUSE;
}

static bool feeds(const struct sim_board *b, enum pin pin)
{
	if (goes_with_rail(b, pin))
		return false;
	return pin <= PIN_SDA ? b->host[pin] != DRIVE_LOW : b->host[pin] == DRIVE_HIGH;
}

/*
 * With vcc off, a chip lives on through a second supply. An EEPROM needs so little that the diode
 * of any input that is high will do as well.
 */
static bool is_fed_otherwise(const struct sim_board *b)
{
	if (b->second_supply)
		return true;
	if (b->eeprom.scaler.present)
		return false;
	return feeds(b, PIN_SCL) || feeds(b, PIN_SDA) || feeds(b, PIN_VCLK) || feeds(b, PIN_WP);
}

static void scl_fell(struct sim_board *b, uint64_t now)
{
	b->scl_pulses += !is_switched_off(b);
	if (b->stretch_ns && b->eeprom.phase != SIM_IDLE && !b->eeprom.clocks)
		b->low_until[PIN_SCL] = now + b->stretch_ns;
	if (b->upset_clocks && !--b->upset_clocks)
		b->low_until[b->upset_pin] =
			b->upset_ns == SIM_FOREVER ? SIM_FOREVER : now + b->upset_ns;
}

static void pass_edge(struct sim_board *b, enum pin pin, bool timed, uint64_t now)
{
	const bool level = !b->eeprom.level[pin];

	if (timed)
		sim_timing_edge(&b->timing, pin, level, now);
	sim_eeprom_edge(&b->eeprom, pin, level, now);
	b->vclk_pulses += pin == PIN_VCLK && level;
	if (pin == PIN_SCL && !level)
		scl_fell(b, now);
}

static void settle_while_off(struct sim_board *b, enum pin moved, uint64_t now)
{
	if ((b->has_eeprom && is_fed_otherwise(b)) != b->eeprom.level[PIN_VCC])
		pass_edge(b, PIN_VCC, false, now);
	for (int pin = PIN_WP; pin >= PIN_SCL; pin--)
		if (level_while_off(b, (enum pin)pin, now) != b->eeprom.level[pin])
			pass_edge(b, (enum pin)pin, pin == (int)moved || pin == PIN_SCL, now);
}

/*
 * Tells the chip of each line that has changed, SCL last. Timing is checked only for SCL and for
 * the pin that the host just @moved.
 */
static void settle_eeprom(struct sim_board *b, enum pin moved, uint64_t now)
{
	if (b->host[PIN_VCC] != DRIVE_HIGH && is_switched_off(b)) {
		settle_while_off(b, moved, now);
		return;
	}
	if ((b->has_eeprom && outside_level(b, PIN_VCC, now)) != b->eeprom.level[PIN_VCC])
		pass_edge(b, PIN_VCC, false, now);
	if (b->wiring == SIM_WIRING_SHORTED_SCL_FIRST &&
	    outside_level(b, PIN_SCL, now) != b->eeprom.level[PIN_SCL])
		pass_edge(b, PIN_SCL, true, now);
		/* Most of a simulated run's time is spent here. */
#pragma GCC unroll 4
	for (int pin = PIN_WP; pin >= PIN_SCL; pin--)
		if (outside_level(b, (enum pin)pin, now) != b->eeprom.level[pin])
			pass_edge(b, (enum pin)pin, pin == (int)moved || pin == PIN_SCL, now);
}

static bool sdata_level(struct sim_board *b, uint64_t now)
{
	const enum drive chip = sim_stv0502_output(&b->stv0502, now);

	if (chip == DRIVE_RELEASE)
		return outside_level(b, PIN_SDATA, now);
	b->contentions += b->host[PIN_SDATA] != DRIVE_RELEASE;
	return chip == DRIVE_HIGH;
}

static void drive_stv0502(struct sim_board *b, enum pin pin, enum drive drive, uint64_t now)
{
	const bool data = sdata_level(b, now);

	b->host[pin] = drive;
	if (pin == PIN_SDATA && sdata_level(b, now) != data && now - b->stv0502.rose_at < 300)
		sim_timing_violate(&b->timing, "tDW");
	if (b->sclk == outside_level(b, PIN_SCLK, now))
		return;
	b->sclk = !b->sclk;
	if (b->has_stv0502)
		sim_stv0502_clock(&b->stv0502, &b->timing, b->sclk, data, now);
}

void sim_board_drive(struct sim_board *b, enum pin pin, enum drive drive, uint64_t now)
{
	if (pin >= PIN_SCLK) {
		drive_stv0502(b, pin, drive, now);
		return;
	}
	pin = reached_by(b, pin);
	/* A line may have drifted high since the last call, and that edge came first. */
	if (b->drift_ns)
		settle_eeprom(b, PIN_COUNT, now);
	if (pin <= PIN_SDA && b->host[pin] == DRIVE_LOW)
		b->released_at[pin] = now;
	b->contentions += pin <= PIN_SDA && drive == DRIVE_HIGH;
	b->host[pin] = drive;
	settle_eeprom(b, pin, now);
}

void sim_board_bias(struct sim_board *b, enum pin pin, bool pulls_up, uint64_t now)
{
	const uint32_t bit = 1U << reached_by(b, pin);

	b->biased = pulls_up ? b->biased | bit : b->biased & ~bit;
	sim_board_drive(b, pin, DRIVE_RELEASE, now);
}

bool sim_board_level(struct sim_board *b, enum pin pin, uint64_t now)
{
	if (pin == PIN_SDATA)
		return sdata_level(b, now);
	if (pin == PIN_SCLK)
		return b->sclk;
	settle_eeprom(b, PIN_COUNT, now);
	pin = reached_by(b, pin);
	if (pin == PIN_SDA || is_shorted(b, pin))
		return b->eeprom.level[pin] && sim_eeprom_output(&b->eeprom, now);
	return b->eeprom.level[pin];
}

void sim_board_set_fast(struct sim_board *b, bool fast)
{
	b->timing.fast = fast;
	b->eeprom.scl_valid_ns = fast ? 900 : 3500;
	if (fast && b->eeprom.part.vclk_valid_ns > 1000)
		b->eeprom.part.vclk_valid_ns = 1000;
}

void sim_board_add_resistors(struct sim_board *b, uint32_t wired)
{
	for (enum pin pin = PIN_VCLK; pin <= PIN_VCC; pin++)
		if (wired >> pin & 1)
			b->idle_level[pin] =
				pin == PIN_WP && b->eeprom.part.gate == SIM_GATE_WP_LOW;
	/* The lines have stood like this since before the chip got power, so it saw no edge. */
	for (enum pin pin = PIN_SCL; pin <= PIN_WP; pin++)
		b->eeprom.level[pin] =
			(is_switched_off(b) ? level_while_off : outside_level)(b, pin, 0);
	b->timing.scl_low = !b->eeprom.level[PIN_SCL];
}

void sim_board_init(struct sim_board *b, const struct sim_part *part, uint8_t *cells)
{
	*b = (struct sim_board){ .has_eeprom = true };
	sim_eeprom_init(&b->eeprom, part, cells);
	sim_stv0502_init(&b->stv0502);
	for (int pin = 0; pin < PIN_COUNT; pin++) {
		b->host[pin] = DRIVE_RELEASE;
		b->idle_level[pin] = pin != PIN_SCLK;
	}
	b->idle_level[PIN_WP] = part->gate != SIM_GATE_WP_LOW;
	b->eeprom.level[PIN_WP] = b->idle_level[PIN_WP];
	b->eeprom.level[PIN_VCLK] = true;
}
