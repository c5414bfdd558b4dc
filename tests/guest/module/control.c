/* The board, and the files in debugfs that set it up and show what happened to it. */
#include "ddctest.h"

#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

struct ddctest ddctest;
u8 ddctest_cells[SIM_MAX_SIZE];

void ddctest_drive(enum pin pin, enum drive drive)
{
	struct ddctest *t = &ddctest;
	const u64 now = ktime_get_ns();

	if (pin <= PIN_VCLK && t->board.host[pin] != drive) {
		t->last_edge = now;
		if (!t->first_edge)
			t->first_edge = now;
	}
	sim_board_drive(&t->board, pin, drive, now);
	if (pin == PIN_VCLK || pin == PIN_WP)
		t->was_writable |= sim_eeprom_writable(&t->board.eeprom);
}

void ddctest_occupy(unsigned long us)
{
	if (!ddctest.first_edge)
		ddctest.first_edge = ktime_get_ns();
	if (ddctest_half_bit_us())
		udelay(us);
	ddctest.last_edge = ktime_get_ns();
}

bool ddctest_level(enum pin pin)
{
	return sim_board_level(&ddctest.board, pin, ktime_get_ns());
}

static void stored(void *context, u32 page, bool sets_fuse)
{
	const u32 cycles = ddctest.board.eeprom.write_cycles;

	if (cycles == ddctest.unplug_after)
		ddctest.board.has_eeprom = false;
	if (cycles == ddctest.signal_after)
		send_sig((int)ddctest.signal, current, 0);
}

static void place(const struct sim_part *part)
{
	memset(&ddctest, 0, sizeof(ddctest));
	memset(ddctest_cells, 0xff, sizeof(ddctest_cells));
	sim_board_init(&ddctest.board, part, ddctest_cells);
	ddctest.board.has_stv0502 = true;
	ddctest.board.eeprom.stored = stored;
}

int ddctest_place(const char *name)
{
	for (const struct sim_part *part = sim_parts; part->name; part++) {
		if (sysfs_streq(name, part->name)) {
			place(part);
			return 0;
		}
	}
	return -ENOENT;
}

static ssize_t chip_write(struct file *file, const char __user *from, size_t size, loff_t *at)
{
	char name[16] = "";

	if (size >= sizeof(name) || copy_from_user(name, from, size))
		return -EINVAL;
	return ddctest_place(name) ? -ENOENT : (ssize_t)size;
}

static ssize_t cells_read(struct file *file, char __user *to, size_t size, loff_t *at)
{
	return simple_read_from_buffer(to, size, at, ddctest_cells, ddctest.board.eeprom.part.size);
}

static ssize_t cells_write(struct file *file, const char __user *from, size_t size, loff_t *at)
{
	if (*at >= ddctest.board.eeprom.part.size)
		return -ENOSPC;
	return simple_write_to_buffer(ddctest_cells, ddctest.board.eeprom.part.size, at, from,
				      size);
}

static int seek_set(void *data, u64 bit)
{
	sim_eeprom_seek(&ddctest.board.eeprom, (u32)bit % SIM_DDC1_BITS);
	return 0;
}

static int fast_set(void *data, u64 fast)
{
	sim_board_set_fast(&ddctest.board, fast);
	return 0;
}

static int writable_get(void *data, u64 *writable)
{
	*writable = sim_eeprom_writable(&ddctest.board.eeprom);
	return 0;
}

static ssize_t violation_read(struct file *file, char __user *to, size_t size, loff_t *at)
{
	const char *symbol = ddctest.board.timing.last_violation;

	return symbol ? simple_read_from_buffer(to, size, at, symbol, strlen(symbol)) : 0;
}

static const struct file_operations chip_ops = { .write = chip_write };
static const struct file_operations cells_ops = { .read = cells_read, .write = cells_write };
static const struct file_operations violation_ops = { .read = violation_read };
DEFINE_DEBUGFS_ATTRIBUTE(seek_ops, NULL, seek_set, "%llu\n");
DEFINE_DEBUGFS_ATTRIBUTE(fast_ops, NULL, fast_set, "%llu\n");
DEFINE_DEBUGFS_ATTRIBUTE(writable_ops, writable_get, NULL, "%llu\n");

void field(struct dentry *dir, const char *name, void *value, size_t size)
{
	if (size == sizeof(u64))
		debugfs_create_u64(name, 0600, dir, value);
	else if (size == sizeof(u32))
		debugfs_create_u32(name, 0600, dir, value);
	else
		debugfs_create_u8(name, 0600, dir, value);
}

static void add_pin_files(struct dentry *top)
{
	struct sim_board *board = &ddctest.board;

	for (int pin = 0; pin < PIN_COUNT; pin++) {
		struct dentry *dir = debugfs_create_dir(pin_name(pin), top);

		field(dir, "host", &board->host[pin], sizeof(board->host[pin]));
		field(dir, "strap", &board->idle_level[pin], sizeof(bool));
		field(dir, "low_until", &board->low_until[pin], sizeof(u64));
	}
}

static void add_files(struct dentry *dir)
{
	struct sim_board *board = &ddctest.board;

	debugfs_create_file("chip", 0200, dir, NULL, &chip_ops);
	debugfs_create_file("cells", 0600, dir, NULL, &cells_ops);
	debugfs_create_file("last_violation", 0400, dir, NULL, &violation_ops);
	debugfs_create_file_unsafe("seek", 0200, dir, NULL, &seek_ops);
	debugfs_create_file_unsafe("fast", 0200, dir, NULL, &fast_ops);
	debugfs_create_file_unsafe("writable", 0400, dir, NULL, &writable_ops);
	FIELD(dir, ddctest, first_edge);
	FIELD(dir, ddctest, last_edge);
	FIELD(dir, ddctest, gpio_calls);
	FIELD(dir, ddctest, unplug_after);
	FIELD(dir, ddctest, signal_after);
	FIELD(dir, ddctest, signal);
	FIELD(dir, ddctest, noise);
	FIELD(dir, ddctest, max_khz);
	FIELD(dir, ddctest, linger_ms);
	FIELD(dir, ddctest, max_at_once);
	FIELD(dir, ddctest, heeds_limit);
	FIELD(dir, ddctest, plugged);
	FIELD(dir, ddctest, latch);
	FIELD(dir, ddctest, was_writable);
	FIELD(dir, *board, has_eeprom);
	FIELD(dir, *board, has_stv0502);
	FIELD(dir, *board, second_supply);
	FIELD(dir, *board, stretch_ns);
	FIELD(dir, *board, contentions);
	FIELD(dir, *board, scl_pulses);
	FIELD(dir, *board, vclk_pulses);
	FIELD(dir, board->timing, violations);
	FIELD(dir, board->stv0502, read_bit);
	FIELD(dir, board->eeprom.part, page);
	FIELD(dir, board->eeprom, fuse);
	FIELD(dir, board->eeprom, config);
	FIELD(dir, board->eeprom, pointer);
	FIELD(dir, board->eeprom, mode);
	FIELD(dir, board->eeprom, ninth);
	FIELD(dir, board->eeprom, write_ns);
	FIELD(dir, board->eeprom, stuck_cell);
	FIELD(dir, board->eeprom, lose_writes);
	FIELD(dir, board->eeprom, ignores_segment);
	FIELD(dir, board->eeprom, write_cycles);
	FIELD(dir, board->eeprom, page_rollovers);
	FIELD(dir, board->eeprom, segment_accesses);
	FIELD(dir, board->eeprom, last_byte_writes);
	field(dir, "reg0", &board->stv0502.registers[0], 1);
	field(dir, "reg1", &board->stv0502.registers[1], 1);
	field(dir, "reg2", &board->stv0502.registers[2], 1);
	add_pin_files(dir);
}

static int __init ddctest_init(void)
{
	struct dentry *dir = debugfs_create_dir("ddctest", NULL);
	int ret;

	place(sim_parts);
	add_files(dir);
	ddctest_add_sink(dir);
	ret = ddctest_add_adapters();
	if (!ret)
		ret = ddctest_add_gpio();
	if (!ret)
		ret = ddctest_add_connectors();
	if (!ret)
		ret = ddctest_add_card_controls();
	if (!ret)
		ret = ddctest_add_sound();
	if (!ret)
		ret = ddctest_add_output();
	if (!ret)
		ret = ddctest_add_view();
	/* Last, so that the cards before it keep their numbers. */
	return ret ? ret : ddctest_add_parser(dir);
}

module_init(ddctest_init);
MODULE_DESCRIPTION("Simulated EDID EEPROMs for ddctool's tests");
MODULE_LICENSE("Dual MIT/GPL");
