/*
 * The STV0502's serial bus. Its datasheet's figures are missing, so three things are assumed: the
 * most significant bit goes first, R/W = 1 reads, and read data is valid just before rising edges
 * 6 to 13. The values after a reset test all three.
 *
 * After any error here, even in a read, the registers may have changed, and the error says so.
 */
#pragma once

#include "transport/clock.h"
#include "transport/lines.h"
#include "transport/log.h"

#define STV0502_REGISTERS 3
#define STV0502_MAX_HZ 1000000U
/* Slow, so that an interrupt on the host leaves the duty cycle within 40-60 %. */
#define STV0502_DEFAULT_HZ 2500U

struct stv0502 {
	struct pins *pins;
	struct clock *clock;
	struct log *log; /* may be NULL */
	uint32_t speed_hz; /* 0 for the default */
	bool invert_rw; /* R/W = 0 reads */
	/* What the calls below have found. Start at false. */
	bool answered, no_pull_up;
	bool out_of_step; /* SDATA differed from a bit that was the host's to send */
	bool may_have_changed; /* a read succeeded, but out of step it could have been a write */
};

/*
 * Reads the registers twice. A bus with no chip reads all 00h or all FFh. That is an error, unless
 * @may_write: then a bit is flipped, read and put back, to tell.
 */
enum status stv0502_read(struct stv0502 *chip, bool may_write, uint8_t values[STV0502_REGISTERS],
			 struct error *err);

/* Writes the registers that differ between @values and @wanted, and reads all back into @values. */
enum status stv0502_write(struct stv0502 *chip, uint8_t values[STV0502_REGISTERS],
			  const uint8_t wanted[STV0502_REGISTERS], struct error *err);

/*
 * Sends the reset pattern, and checks that @values are the power-on ones. If not, sends it again.
 */
enum status stv0502_reset(struct stv0502 *chip, uint8_t values[STV0502_REGISTERS],
			  struct error *err);
