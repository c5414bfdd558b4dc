/* What is on a card's cable besides the EDID's chip: DPCD, SCDC and a passive DP++ adapter. */
#pragma once

#include "card.h"

#define DPCD_SIZE 0x3000

/* An I2C device that takes an offset, and then data. */
struct registers {
	u8 cells[256];
	bool answers;
	bool ignores_offset; /* each read starts at 0 */
	u32 transfers; /* messages to its address, whether it answers or not */
	u32 writes; /* bytes of data */
	u8 pointer;
	bool wants_offset;
};

extern struct sink {
	u8 dpcd[DPCD_SIZE];
	u32 dpcd_writes;
	struct registers scdc, adapter, ddc_ci;
	bool passive; /* a DP++ adapter is plugged in: I2C has the wires, and AUX is dead */
	bool keeps_counts; /* reading an error count does not clear it */
	bool silent; /* AUX requests time out */
	u32 defers; /* replies of DEFER before each AUX request is served */
	u32 max_bytes; /* in an I2C-over-AUX reply; 0 for no limit */
	u32 deferred, shortened; /* counts of such replies */
	u32 timeouts; /* requests for DPCD that got no reply */
} sink;

/* A healthy DisplayPort sink with four lanes at 8.1 Gbit/s, and nothing else. */
void sink_reset(void);
u8 sink_read_dpcd(u32 address);
/* Counts a message. Returns the device that acknowledges it, or NULL if that is up to the board. */
struct registers *sink_start(u8 address, bool reads);
u8 sink_read(struct registers *device);
void sink_write(struct registers *device, u8 byte);
/* A transfer on plain I2C wires, to those devices or to the board. */
int sink_transfer(struct i2c_msg *msgs, int count);

ssize_t aux_transfer(struct drm_dp_aux *aux, struct drm_dp_aux_msg *msg);
/* Adds "seed" and "decoded". */
void decoded_add_files(struct dentry *dir);
