#include "sim/fault.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#define UPSET_NS (20 * MS)
#define SLOW_NS (50 * MS)

const char *const sim_fault_names[SIM_FAULT_COUNT] = {
	"none", "nack",	   "errno", "short",  "flip-out", "flip-in", "lost", "stuck",
	"slow", "sda-low", "power", "unplug", "signal",	  "kill",    "hang",
};

static uint32_t pick(struct sim_fault *f, size_t choices)
{
	return (uint32_t)(random_next(&f->seed) % max_size(choices, 1));
}

static int pass(struct sim_fault *f, const struct i2c_message *messages, size_t count)
{
	const struct i2c_message *last = &messages[count - 1];
	const int ret = f->inner->transfer(f->inner, messages, count);

	if (last->read && f->fade_after && last->length > f->fade_after)
		memset(last->data + f->fade_after, 0xff, last->length - f->fade_after);
	return ret;
}

static int cut_short(struct sim_fault *f, const struct i2c_message *messages, size_t count)
{
	struct i2c_message copy[I2C_BUS_MAX_MESSAGES];

	memcpy(copy, messages, count * sizeof(*copy));
	count = 1 + pick(f, count);
	copy[count - 1].length = (uint16_t)(1 + pick(f, copy[count - 1].length));
	pass(f, copy, count);
	return -EIO;
}

/* Flips a bit of an address or of a byte that the host sends. */
static int flip_out(struct sim_fault *f, const struct i2c_message *messages, size_t count)
{
	struct i2c_message copy[I2C_BUS_MAX_MESSAGES];
	const size_t n = pick(f, count);
	const size_t byte = pick(f, messages[n].read ? 1 : messages[n].length + 1U);

	memcpy(copy, messages, count * sizeof(*copy));

	uint8_t *victim = byte ? &copy[n].data[byte - 1] : &copy[n].address;
	const uint8_t bit = (uint8_t)(1U << pick(f, byte ? 8 : 7));

	f->misaddressed = byte == 1 && copy[n].length > 1;
	*victim ^= bit;

	const int ret = pass(f, copy, count);

	*victim ^= bit;
	return ret;
}

/* Flips a bit that the chip sends: data if there is any, else an acknowledge. */
static int flip_in(struct sim_fault *f, const struct i2c_message *messages, size_t count)
{
	const struct i2c_message *last = &messages[count - 1];
	const int ret = pass(f, messages, count);

	if (ret || !last->read)
		return ret ? ret : -EIO;
	last->data[pick(f, last->length)] ^= (uint8_t)(1U << pick(f, 8));
	return 0;
}

static int32_t pick_cell(struct sim_fault *f, const struct i2c_message *messages, size_t count)
{
	const struct i2c_message *last = &messages[count - 1];
	const struct i2c_message *offset = last->read ? last - 1 : last;
	if (offset < messages)
		return -1;

	const uint32_t segment = offset > messages ? messages[0].data[0] : 0;
	const uint32_t within = pick(f, last->read ? last->length : last->length - 1U);

	return (int32_t)((segment * 256 + offset->data[0] + within) % f->board->eeprom.part.size);
}

/* Holds @pin low from some clock of this transfer on. */
static void upset(struct sim_fault *f, const struct i2c_message *messages, size_t count,
		  enum pin pin, uint64_t duration_ns)
{
	size_t clocks = 0;

	for (size_t i = 0; i < count; i++)
		clocks += 9 * ((size_t)messages[i].length + 1);
	f->board->upset_clocks = 1 + pick(f, clocks);
	f->board->upset_pin = pin;
	f->board->upset_ns = duration_ns;
}

/* Just after the STOP, which is in the write cycle if the transfer began one. */
static int lose_power_after(struct sim_fault *f, const struct i2c_message *messages, size_t count)
{
	const int ret = pass(f, messages, count);
	const uint64_t now = f->board->timing.stop_at;

	f->board->low_until[PIN_VCC] = now + UPSET_NS;
	sim_board_level(f->board, PIN_VCC, now);
	return ret;
}

static int transfer(struct i2c_bus *bus, const struct i2c_message *messages, size_t count)
{
	struct sim_fault *f = (struct sim_fault *)bus;

	switch (++f->transfers == f->at ? f->kind : SIM_FAULT_NONE) {
	case SIM_FAULT_NACK:
		return -ENXIO;
	case SIM_FAULT_ERRNO:
		if (pick(f, 2))
			pass(f, messages, count);
		return f->number ? -(int)f->number : -EIO;
	case SIM_FAULT_SHORT:
		return cut_short(f, messages, count);
	case SIM_FAULT_FLIP_OUT:
		return flip_out(f, messages, count);
	case SIM_FAULT_FLIP_IN:
		return flip_in(f, messages, count);
	case SIM_FAULT_LOST:
		f->board->eeprom.lose_writes = 1;
		break;
	case SIM_FAULT_STUCK:
		f->board->eeprom.stuck_cell = pick_cell(f, messages, count);
		break;
	case SIM_FAULT_SLOW:
		f->board->eeprom.slow_ns = SLOW_NS;
		break;
	case SIM_FAULT_SDA_LOW:
		upset(f, messages, count, PIN_SDA, UPSET_NS);
		break;
	case SIM_FAULT_POWER:
		if (!pick(f, 3))
			return lose_power_after(f, messages, count);
		upset(f, messages, count, PIN_VCC, UPSET_NS);
		break;
	case SIM_FAULT_UNPLUG:
		upset(f, messages, count, PIN_VCC, SIM_FOREVER);
		break;
	case SIM_FAULT_SIGNAL:
		raise(f->number ? (int)f->number : SIGINT);
		break;
	case SIM_FAULT_KILL:
		raise(SIGKILL);
		break;
	case SIM_FAULT_HANG:
		for (;;)
			pause();
	default:
		break;
	}
	return pass(f, messages, count);
}

void sim_fault_attach(struct sim_fault *fault, struct i2c_bus *inner, struct sim_board *board)
{
	fault->bus.transfer = transfer;
	fault->inner = inner;
	fault->board = board;
}
