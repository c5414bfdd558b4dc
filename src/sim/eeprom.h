/* An EEPROM as its pins see it. Freestanding, for the kernel test module. */
#pragma once

#include "base/util.h"
#include "sim/part.h"
#include "transport/pins.h"

enum sim_mode {
	SIM_MODE_DDC1,
	SIM_MODE_TRANSITION, /* I2C, but not yet addressed */
	SIM_MODE_I2C,
};

enum sim_phase {
	SIM_IDLE,
	SIM_ADDRESS,
	SIM_SEGMENT,
	SIM_OFFSET_HIGH,
	SIM_OFFSET,
	SIM_DATA_IN,
	SIM_DATA_OUT,
	SIM_REGISTER_OFFSET,
	SIM_REGISTER_IN,
};

/* The ninth bit of a DDC1 byte. */
enum sim_ninth {
	SIM_NINTH_LOW,
	SIM_NINTH_HIGH,
	SIM_NINTH_HOLD,
	SIM_NINTH_RANDOM,
};

#define SIM_DDC1_BITS (128U * 9)
#define SIM_RAM_SIZE 256U

/* A monitor's scaler in the place of the EEPROM. It answers from RAM, with no write cycle. */
struct sim_scaler {
	bool present;
	uint64_t save_ns; /* from the last write until the RAM is saved; 0 for never */
	uint64_t save_at; /* 0 if no save is due */
	uint8_t ram[SIM_RAM_SIZE];
	bool unsaved[SIM_RAM_SIZE]; /* the other bytes are as in the cells */
};

struct sim_eeprom {
	struct sim_part part;
	uint8_t *cells;
	bool fuse;
	uint8_t config; /* the register at 0x31 */

	/* Settings. */
	uint64_t write_ns;
	uint32_t scl_valid_ns; /* from SCL falling to valid data */
	enum sim_ninth ninth;
	bool ignores_segment; /* acknowledges 0x30, to no effect */
	uint32_t power_up_pointer;
	bool nacks_first; /* it does not acknowledge the first access after power-up */
	struct sim_scaler scaler;
	/* Called when cells change, and before @fuse is set by that write. May be NULL. */
	void (*stored)(void *context, uint32_t page_start, bool sets_fuse);
	void *context;

	/* Faults. */
	uint32_t lose_writes; /* this many writes are acknowledged and dropped */
	uint64_t slow_ns; /* added to the next write cycle */
	int32_t stuck_cell; /* keeps its value; -1 for none */

	/* Counts. */
	uint32_t write_cycles, page_rollovers, segment_accesses, last_byte_writes;

	bool level[PIN_COUNT];
	enum sim_mode mode;
	enum sim_phase phase;
	uint32_t clocks, segment, pointer, stream_bit, startup_pulses, recovery_pulses;
	uint8_t shift, high, new_config, latch[SIM_MAX_PAGE];
	uint8_t in_latch[SIM_MAX_PAGE]; /* 1 for each byte of the page that has come */
	uint32_t latched, latch_start; /* whether any byte has come; the page's address */
	bool addressed; /* it has been addressed since power-up */
	bool at_register, enabled, output, old_output;
	uint64_t output_valid_at, busy_until, scl_fell_at, noise;
};

/* A powered chip on an idle bus, with @cells as they are. */
void sim_eeprom_init(struct sim_eeprom *chip, const struct sim_part *part, uint8_t *cells);

/* Tells the chip that @pin, as everything else drives it, went to @level. */
void sim_eeprom_edge(struct sim_eeprom *chip, enum pin pin, bool level, uint64_t now);

/* Lets a scaler save its RAM, if the time for that has come. */
void sim_eeprom_wait(struct sim_eeprom *chip, uint64_t now);

/* False while the chip pulls SDA low. */
bool sim_eeprom_output(const struct sim_eeprom *chip, uint64_t now);

/* Whether the pins, as they stand, let a write through. */
bool sim_eeprom_writable(const struct sim_eeprom *chip);

/* Puts the chip in mid-stream: the next VCLK pulse sends @bit. */
void sim_eeprom_seek(struct sim_eeprom *chip, uint32_t bit);
