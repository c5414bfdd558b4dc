#include "sim/eeprom.h"

#define RECOVERY_PULSES 128
#define RECOVERY_NS (2 * SECOND)
#define SAVING_NS (100 * MS)

static uint8_t read_cell(const struct sim_eeprom *c, uint32_t at)
{
	return at < SIM_RAM_SIZE && c->scaler.unsaved[at] ? c->scaler.ram[at] : c->cells[at];
}

static void put(struct sim_eeprom *c, bool level, uint64_t valid_at)
{
	c->old_output = c->output;
	c->output = level;
	c->output_valid_at = valid_at;
}

static void restart_stream(struct sim_eeprom *c)
{
	c->mode = c->part.ddc1 == SIM_DDC1_NONE ? SIM_MODE_I2C : SIM_MODE_DDC1;
	c->phase = SIM_IDLE;
	c->startup_pulses = 9;
	c->stream_bit = 0;
}

static bool stream_level(struct sim_eeprom *c, uint32_t bit)
{
	const uint8_t byte = read_cell(c, bit / 9);

	if (bit % 9 < 8)
		return byte >> (7 - bit % 9) & 1;
	if (c->ninth == SIM_NINTH_RANDOM)
		return random_next(&c->noise) & 1;
	return c->ninth == SIM_NINTH_HOLD ? byte & 1 : c->ninth == SIM_NINTH_HIGH;
}

static void vclk_rose(struct sim_eeprom *c, uint64_t now)
{
	if (c->mode == SIM_MODE_TRANSITION && ++c->recovery_pulses == RECOVERY_PULSES) {
		restart_stream(c);
	} else if (c->mode == SIM_MODE_DDC1 && c->startup_pulses) {
		c->startup_pulses--;
	} else if (c->mode == SIM_MODE_DDC1) {
		put(c, stream_level(c, c->stream_bit), now + c->part.vclk_valid_ns);
		c->stream_bit = (c->stream_bit + 1) % SIM_DDC1_BITS;
	}
}

bool sim_eeprom_writable(const struct sim_eeprom *c)
{
	switch (c->part.gate) {
	case SIM_GATE_VCLK:
		return c->level[PIN_VCLK];
	case SIM_GATE_WC_HIGH:
		return c->level[PIN_WP];
	case SIM_GATE_FUSE:
		return c->level[PIN_VCLK] && (!c->fuse || c->level[PIN_WP]);
	case SIM_GATE_REGISTER:
		return c->config & SIM_WRITE_ENABLE;
	default:
		return !c->level[PIN_WP];
	}
}

static uint32_t cell_address(const struct sim_eeprom *c)
{
	return (c->segment * 256 + c->pointer) % c->part.size;
}

/* Stores the latched bytes, or leaves their cells erased where the cycle is cut short. */
static void program(struct sim_eeprom *c, bool complete)
{
	bool last_byte = false;

	for (uint32_t i = 0; i < c->part.page; i++) {
		const uint32_t at = c->latch_start + i;

		if (!c->latched || !c->in_latch[i])
			continue;
		if ((int32_t)at != c->stuck_cell)
			c->cells[at] = complete ? c->latch[i] : 0xff;
		last_byte |= complete && at == 0x7f;
	}
	c->last_byte_writes += last_byte;
	last_byte &= c->part.gate == SIM_GATE_FUSE;
	if (c->stored)
		c->stored(c->context, c->latch_start, last_byte && !c->fuse);
	c->fuse |= last_byte;
}

static void write_ram(struct sim_eeprom *c, uint64_t now)
{
	struct sim_scaler *scaler = &c->scaler;

	for (uint32_t i = 0; i < c->part.page; i++) {
		const uint32_t at = (c->latch_start + i) % SIM_RAM_SIZE;

		if (c->in_latch[i] && (int32_t)at != c->stuck_cell) {
			scaler->ram[at] = c->latch[i];
			scaler->unsaved[at] = true;
		}
	}
	scaler->save_at = scaler->save_ns ? now + scaler->save_ns : 0;
	c->latched = 0;
}

static void forget_ram(struct sim_scaler *scaler)
{
	for (uint32_t at = 0; at < SIM_RAM_SIZE; at++)
		scaler->unsaved[at] = false;
	scaler->save_at = 0;
}

void sim_eeprom_wait(struct sim_eeprom *c, uint64_t now)
{
	if (!c->scaler.save_at || now < c->scaler.save_at)
		return;
	for (uint32_t at = 0; at < SIM_RAM_SIZE && at < c->part.size; at++)
		c->cells[at] = read_cell(c, at);
	for (uint32_t at = 0; c->stored && at < c->part.size; at += c->part.page)
		c->stored(c->context, at, false);
	c->busy_until = c->scaler.save_at + SAVING_NS;
	c->phase = SIM_IDLE;
	c->latched = 0;
	forget_ram(&c->scaler);
}

static void stop(struct sim_eeprom *c, uint64_t now)
{
	/* Only a STOP in the clock after an acknowledge starts the write cycle. */
	const bool follows_ack = c->latched && c->clocks == 1;

	if (c->phase == SIM_DATA_IN && follows_ack && c->enabled && sim_eeprom_writable(c)) {
		if (c->lose_writes) {
			c->lose_writes--;
		} else if (c->scaler.present) {
			write_ram(c, now);
		} else {
			c->write_cycles++;
			c->busy_until = now + c->write_ns + c->slow_ns;
			c->slow_ns = 0;
			program(c, true);
		}
	}
	if (c->phase == SIM_REGISTER_IN && c->latched && c->clocks == 1) {
		c->config = c->new_config;
		c->latched = 0; /* no cell of the array is in this cycle */
		c->busy_until = now + c->write_ns;
	}
	c->phase = SIM_IDLE;
	c->segment = 0;
}

static enum sim_phase take_address(struct sim_eeprom *c)
{
	const uint8_t address = c->shift >> 1;
	const bool read = c->shift & 1;
	const bool has_segments = c->part.size > 256 && c->part.layout == SIM_SEGMENTS;

	c->latched = 0;
	c->at_register = address == 0x31 && c->part.gate == SIM_GATE_REGISTER;
	if (c->at_register)
		return read ? SIM_DATA_OUT : SIM_REGISTER_OFFSET;
	if (address == 0x30) {
		c->segment_accesses++;
		return !read && (has_segments || c->ignores_segment) ? SIM_SEGMENT : SIM_IDLE;
	}
	if ((address & ~c->part.dont_care) != 0x50)
		return SIM_IDLE;
	c->mode = SIM_MODE_I2C;
	if (!c->addressed) {
		c->addressed = true;
		if (c->nacks_first)
			return SIM_IDLE;
	}
	c->enabled = sim_eeprom_writable(c);
	c->high = c->part.layout == SIM_BANKS ? address & 7 : 0;
	if (read)
		return SIM_DATA_OUT;
	return c->part.layout == SIM_TWO_BYTES ? SIM_OFFSET_HIGH : SIM_OFFSET;
}

static void take_data(struct sim_eeprom *c)
{
	const uint32_t slot = c->pointer % c->part.page;

	c->page_rollovers += c->latched && !slot;
	c->latch_start = cell_address(c) - slot;
	c->latch[slot] = c->shift;
	for (uint32_t i = 0; i < c->part.page; i++)
		c->in_latch[i] = i == slot || (c->latched && c->in_latch[i]);
	c->latched = 1;
	c->enabled &= sim_eeprom_writable(c);
	c->pointer += (slot + 1) % c->part.page - slot;
}

static void take_byte(struct sim_eeprom *c)
{
	switch (c->phase) {
	case SIM_ADDRESS:
		c->phase = take_address(c);
		break;
	case SIM_SEGMENT:
		c->segment = c->ignores_segment ? 0 : c->shift;
		break;
	case SIM_OFFSET_HIGH: /* alone, it leaves the pointer where it stood */
		c->high = c->shift;
		c->phase = SIM_OFFSET;
		break;
	case SIM_OFFSET:
		c->pointer = c->high * 256U + c->shift;
		c->phase = SIM_DATA_IN;
		break;
	case SIM_REGISTER_OFFSET:
		c->phase = SIM_REGISTER_IN;
		break;
	case SIM_REGISTER_IN:
		c->new_config = c->shift;
		c->latched = 1;
		break;
	default:
		if (c->part.refuses_data && !c->enabled)
			c->phase = SIM_IDLE;
		else
			take_data(c);
		break;
	}
}

static void scl_rose(struct sim_eeprom *c)
{
	const bool sda = c->level[PIN_SDA] && c->output;

	if (c->phase == SIM_IDLE)
		return;
	if (++c->clocks <= 8)
		c->shift = (uint8_t)(c->shift << 1 | sda);
	else if (c->phase == SIM_DATA_OUT && sda)
		c->phase = SIM_IDLE;
}

static void scl_fell(struct sim_eeprom *c, uint64_t now)
{
	bool level = true;

	if (c->mode == SIM_MODE_DDC1)
		c->mode = c->part.ddc1 == SIM_DDC1_RECOVERS ? SIM_MODE_TRANSITION : SIM_MODE_I2C;
	c->recovery_pulses = 0;
	c->scl_fell_at = now;
	if (c->clocks == 9) {
		c->clocks = 0;
		if (c->phase == SIM_DATA_OUT && c->at_register) {
			c->shift = c->config;
		} else if (c->phase == SIM_DATA_OUT) {
			c->shift = read_cell(c, cell_address(c));
			c->pointer = (c->pointer + 1) % (c->part.layout ? c->part.size : 256);
		}
	}
	if (c->phase == SIM_DATA_OUT) {
		level = c->clocks == 8 || c->shift >> 7;
	} else if (c->phase != SIM_IDLE && c->clocks == 8) {
		take_byte(c);
		level = c->phase == SIM_IDLE;
	}
	put(c, level, now + c->scl_valid_ns);
}

static void sda_moved(struct sim_eeprom *c, bool level, uint64_t now)
{
	if (!c->level[PIN_SCL] || !c->output || c->mode == SIM_MODE_DDC1)
		return;
	if (level) {
		stop(c, now);
	} else {
		c->phase = now < c->busy_until ? SIM_IDLE : SIM_ADDRESS;
		c->clocks = 0;
	}
}

static void power_off(struct sim_eeprom *c, uint64_t now)
{
	if (now < c->busy_until)
		program(c, false);
	c->busy_until = 0;
	c->segment = 0;
	c->pointer = c->power_up_pointer;
	c->addressed = false;
	forget_ram(&c->scaler);
	put(c, true, 0);
	restart_stream(c);
}

void sim_eeprom_edge(struct sim_eeprom *c, enum pin pin, bool level, uint64_t now)
{
	if (c->scaler.save_at)
		sim_eeprom_wait(c, now);
	c->level[pin] = level;
	if (pin == PIN_VCC && !level)
		power_off(c, now);
	if (!c->level[PIN_VCC])
		return;
	if (c->mode == SIM_MODE_TRANSITION && now - c->scl_fell_at > RECOVERY_NS)
		restart_stream(c);
	if (pin == PIN_SCL && level)
		scl_rose(c);
	else if (pin == PIN_SCL)
		scl_fell(c, now);
	else if (pin == PIN_SDA)
		sda_moved(c, level, now);
	else if (pin == PIN_VCLK && level)
		vclk_rose(c, now);
}

bool sim_eeprom_output(const struct sim_eeprom *c, uint64_t now)
{
	return now < c->output_valid_at ? c->old_output : c->output;
}

void sim_eeprom_seek(struct sim_eeprom *c, uint32_t bit)
{
	c->startup_pulses = 0;
	c->stream_bit = bit;
	put(c, stream_level(c, (bit + SIM_DDC1_BITS - 1) % SIM_DDC1_BITS), 0);
}

void sim_eeprom_init(struct sim_eeprom *c, const struct sim_part *part, uint8_t *cells)
{
	*c = (struct sim_eeprom){
		.part = *part,
		.config = 0xff,
		.write_ns = 3 * MS,
		.scl_valid_ns = 3500,
		.ninth = SIM_NINTH_HIGH,
		.stuck_cell = -1,
		.level = { [PIN_SCL] = true, [PIN_SDA] = true, [PIN_VCC] = true },
		.output = true,
	};
	c->cells = cells;
	restart_stream(c);
}
