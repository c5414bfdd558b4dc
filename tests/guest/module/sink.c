/*
 * The folder "link" in debugfs has a file for each field of struct sink. The registers are in
 * dpcd, scdc/cells and adapter/cells, and a test's own writes to them are not counted.
 */
#include "sink.h"

#include <drm/display/drm_scdc.h>
#include <linux/debugfs.h>

#define SCDC_ADDRESS 0x54
#define ADAPTER_ADDRESS 0x40
#define DDC_CI_ADDRESS 0x37
#define SYMBOL_ERRORS 0x210 /* two bytes for each of four lanes */

struct sink sink;

void sink_reset(void)
{
	u8 *dpcd = sink.dpcd;

	memset(&sink, 0, sizeof(sink));
	dpcd[DP_DPCD_REV] = DP_DPCD_REV_14;
	dpcd[DP_MAX_LINK_RATE] = dpcd[DP_LINK_BW_SET] = DP_LINK_BW_8_1;
	dpcd[DP_MAX_LANE_COUNT] = dpcd[DP_LANE_COUNT_SET] = 4 | DP_ENHANCED_FRAME_CAP;
	dpcd[DP_MAIN_LINK_CHANNEL_CODING] = DP_CAP_ANSI_8B10B;
	dpcd[DP_MAIN_LINK_CHANNEL_CODING_SET] = DP_SET_ANSI_8B10B;
	dpcd[DP_DOWN_STREAM_PORT_COUNT] = DP_MSA_TIMING_PAR_IGNORED;
	dpcd[DP_TRAINING_AUX_RD_INTERVAL] = DP_EXTENDED_RECEIVER_CAP_FIELD_PRESENT;
	memcpy(&dpcd[DP_DP13_DPCD_REV], dpcd, DP_RECEIVER_CAP_SIZE);
	dpcd[DP_SINK_COUNT] = 1;
	dpcd[DP_LANE0_1_STATUS] = dpcd[DP_LANE2_3_STATUS] = DP_CHANNEL_EQ_BITS * 0x11;
	dpcd[DP_LANE_ALIGN_STATUS_UPDATED] = DP_INTERLANE_ALIGN_DONE;
	dpcd[DP_SET_POWER] = DP_SET_POWER_D0;
	for (int lane = 0; lane < 4; lane++)
		dpcd[SYMBOL_ERRORS + 2 * lane + 1] = BIT(7);

	sink.scdc.cells[SCDC_SINK_VERSION] = 1;
	sink.scdc.cells[SCDC_STATUS_FLAGS_0] = SCDC_CLOCK_DETECT | SCDC_CH_LOCK_MASK;
	for (int lane = 0; lane < 3; lane++)
		sink.scdc.cells[SCDC_ERR_DET_0_H + 2 * lane] = SCDC_CHANNEL_VALID;
}

/* Both links have counts of 15 bits, low byte first, with a "valid" bit on top. */
static u8 take_count(u8 *counts, u32 index)
{
	const u8 byte = counts[index];

	if (!sink.keeps_counts)
		counts[index] &= index % 2 ? BIT(7) : 0;
	return byte;
}

u8 sink_read_dpcd(u32 address)
{
	if (address >= SYMBOL_ERRORS && address < SYMBOL_ERRORS + 8)
		return take_count(&sink.dpcd[SYMBOL_ERRORS], address - SYMBOL_ERRORS);
	return address < DPCD_SIZE ? sink.dpcd[address] : 0;
}

static struct registers *device_at(u8 address)
{
	switch (address) {
	case SCDC_ADDRESS:
		return &sink.scdc;
	case ADAPTER_ADDRESS:
		return &sink.adapter;
	case DDC_CI_ADDRESS:
		return &sink.ddc_ci;
	default:
		return NULL;
	}
}

static void sum_counts(u8 *cells)
{
	cells[SCDC_ERR_DET_CHECKSUM] = 0;
	for (int at = SCDC_ERR_DET_0_L; at < SCDC_ERR_DET_CHECKSUM; at++)
		cells[SCDC_ERR_DET_CHECKSUM] -= cells[at];
}

struct registers *sink_start(u8 address, bool reads)
{
	struct registers *device = device_at(address);

	if (!device)
		return NULL;
	device->transfers++;
	device->wants_offset = !reads;
	if (device->ignores_offset)
		device->pointer = 0;
	if (device == &sink.scdc)
		sum_counts(device->cells);
	return device->answers ? device : NULL;
}

u8 sink_read(struct registers *device)
{
	const u8 at = device->pointer++;

	if (device == &sink.scdc && at >= SCDC_ERR_DET_0_L && at < SCDC_ERR_DET_CHECKSUM)
		return take_count(&device->cells[SCDC_ERR_DET_0_L], at - SCDC_ERR_DET_0_L);
	return device->cells[at];
}

void sink_write(struct registers *device, u8 byte)
{
	if (device->wants_offset) {
		device->pointer = byte;
	} else {
		device->cells[device->pointer++] = byte;
		device->writes++;
	}
	device->wants_offset = false;
}

/* The messages go over the board's wires even so, to take their time. */
int sink_transfer(struct i2c_msg *msgs, int count)
{
	int ret;

	for (struct i2c_msg *m = msgs; m < msgs + count; m++)
		if (device_at(m->addr) && device_at(m->addr)->answers)
			m->flags |= I2C_M_IGNORE_NAK;
	ret = i2c_transfer(ddctest_wires(), msgs, count);
	for (struct i2c_msg *m = msgs; m < msgs + count; m++) {
		struct registers *device = sink_start(m->addr, m->flags & I2C_M_RD);

		for (int i = 0; device && i < m->len; i++) {
			if (m->flags & I2C_M_RD)
				m->buf[i] = sink_read(device);
			else
				sink_write(device, m->buf[i]);
		}
	}
	return ret;
}

static size_t size_of(const u8 *cells)
{
	return cells == sink.dpcd ? sizeof(sink.dpcd) : sizeof(sink.scdc.cells);
}

static ssize_t cells_read(struct file *file, char __user *to, size_t size, loff_t *at)
{
	return simple_read_from_buffer(to, size, at, file->private_data,
				       size_of(file->private_data));
}

static ssize_t cells_write(struct file *file, const char __user *from, size_t size, loff_t *at)
{
	if (*at >= size_of(file->private_data))
		return -ENOSPC;
	return simple_write_to_buffer(file->private_data, size_of(file->private_data), at, from,
				      size);
}

static const struct file_operations cells_operations = {
	.open = simple_open, .read = cells_read, .write = cells_write, .llseek = default_llseek
};

static void add_device(const char *name, struct dentry *top, struct registers *device)
{
	struct dentry *dir = debugfs_create_dir(name, top);

	debugfs_create_file("cells", 0600, dir, device->cells, &cells_operations);
	FIELD(dir, *device, answers);
	FIELD(dir, *device, ignores_offset);
	FIELD(dir, *device, transfers);
	FIELD(dir, *device, writes);
}

void ddctest_add_sink(struct dentry *top)
{
	struct dentry *dir = debugfs_create_dir("link", top);

	sink_reset();
	debugfs_create_file("dpcd", 0600, dir, sink.dpcd, &cells_operations);
	FIELD(dir, sink, dpcd_writes);
	FIELD(dir, sink, passive);
	FIELD(dir, sink, keeps_counts);
	FIELD(dir, sink, silent);
	FIELD(dir, sink, defers);
	FIELD(dir, sink, max_bytes);
	FIELD(dir, sink, deferred);
	FIELD(dir, sink, shortened);
	FIELD(dir, sink, timeouts);
	add_device("scdc", dir, &sink.scdc);
	add_device("adapter", dir, &sink.adapter);
	add_device("ddc_ci", dir, &sink.ddc_ci);
	decoded_add_files(dir);
}
