/* An i2c_bus that adds a real adapter's habits, as they look from above i2c-dev. */
#pragma once

#include "transport/clock.h"
#include "transport/i2c_bus.h"

enum sim_adapter_kind {
	SIM_ADAPTER_PLAIN,
	SIM_ADAPTER_CH341, /* reports no NACK: what nobody answers reads FFh */
	SIM_ADAPTER_NVIDIA, /* a STOP between messages */
	SIM_ADAPTER_DW_HDMI, /* a segment for reads alone, and no page writes */
	SIM_ADAPTER_DESIGNWARE, /* one address in a transfer */
	SIM_ADAPTER_MST, /* a STOP between the messages of a write */
	SIM_ADAPTER_DP_SINK, /* turns writes down */
	SIM_ADAPTER_SMBUS, /* byte-data calls alone */
	SIM_ADAPTER_COUNT,
};

extern const char *const sim_adapter_names[SIM_ADAPTER_COUNT];

struct sim_adapter {
	struct i2c_bus bus;
	struct i2c_bus *inner;
	struct clock *clock;
	enum sim_adapter_kind kind;
};

/* Puts @adapter in front of @inner. Its kind stays. */
void sim_adapter_attach(struct sim_adapter *adapter, struct i2c_bus *inner, struct clock *clock);
