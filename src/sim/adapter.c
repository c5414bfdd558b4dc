#include "sim/adapter.h"

#include <string.h>

#define BYTE_NS (90 * US)

const char *const sim_adapter_names[SIM_ADAPTER_COUNT] = {
	"plain", "ch341", "nvidia", "dw-hdmi", "designware", "mst", "dp-sink", "smbus",
};

static int one_by_one(struct i2c_bus *bus, const struct i2c_message *messages, size_t count)
{
	int ret = 0;

	for (size_t i = 0; i < count && !ret; i++)
		ret = bus->transfer(bus, &messages[i], 1);
	return ret;
}

static int unheeding(const struct sim_adapter *adapter, const struct i2c_message *messages,
		     size_t count)
{
	struct i2c_bus *bus = adapter->inner;
	const struct i2c_message *last = &messages[count - 1];
	int ret = bus->transfer(bus, messages, count);

	if (ret && messages->address != last->address)
		ret = bus->transfer(bus, messages + 1, count - 1);
	/* After a NACK, this adapter still clocks the rest of the message. */
	if (ret)
		clock_sleep(adapter->clock, last->length * BYTE_NS);
	if (ret && last->read)
		memset(last->data, 0xff, last->length);
	return 0;
}

/* Each byte of a read is a call of its own, with its offset. */
static int byte_by_byte(struct i2c_bus *bus, const struct i2c_message *messages)
{
	const uint8_t address = messages->address;
	int ret = 0;

	for (uint16_t n = 0; n < messages[1].length && !ret; n++) {
		uint8_t offset = (uint8_t)(messages->data[0] + n);
		const struct i2c_message call[] = { { address, false, 1, &offset },
						    { address, true, 1, messages[1].data + n } };

		ret = bus->transfer(bus, call, COUNT_OF(call));
	}
	return ret;
}

static int transfer(struct i2c_bus *bus, const struct i2c_message *messages, size_t count)
{
	const struct sim_adapter *adapter = (struct sim_adapter *)bus;
	const struct i2c_message *last = &messages[count - 1];
	const bool two_addresses = messages->address != last->address;

	bus = adapter->inner;
	switch (adapter->kind) {
	case SIM_ADAPTER_CH341:
		return unheeding(adapter, messages, count);
	case SIM_ADAPTER_NVIDIA:
		return one_by_one(bus, messages, count);
	case SIM_ADAPTER_DW_HDMI:
		if (!last->read)
			return last->length > 2 ? -EAGAIN : bus->transfer(bus, last, 1);
		break;
	case SIM_ADAPTER_DESIGNWARE:
		if (two_addresses)
			return -EOPNOTSUPP;
		break;
	case SIM_ADAPTER_MST:
		if (!last->read)
			return one_by_one(bus, messages, count);
		break;
	case SIM_ADAPTER_DP_SINK:
		if (!last->read)
			return -EREMOTEIO;
		break;
	case SIM_ADAPTER_SMBUS:
		if (two_addresses || messages->length > (last->read ? 1 : 2))
			return -EOPNOTSUPP;
		if (count == 2 && last->read)
			return byte_by_byte(bus, messages);
		break;
	default:
		break;
	}
	return bus->transfer(bus, messages, count);
}

void sim_adapter_attach(struct sim_adapter *adapter, struct i2c_bus *inner, struct clock *clock)
{
	adapter->clock = clock;
	adapter->bus.transfer = transfer;
	adapter->inner = inner;
}
