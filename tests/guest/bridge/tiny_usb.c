/* i2c-tiny-usb: a vendor request for each message, and one for its status. */
#include "bridge.h"

#include <linux/i2c.h>
#include <string.h>

static void request(const struct control *control, uint8_t *data)
{
	static const uint32_t functions = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
	static bool acknowledged;

	if (control->request == 1)
		memcpy(data, &functions, sizeof(functions));
	else if (control->request == 3)
		data[0] = acknowledged ? 1 : 2;
	else if (control->request >= 4)
		acknowledged = wire_message((uint8_t)control->index, control->value & I2C_M_RD,
					    data, control->length, control->request & 2);
}

const struct bridge tiny_usb = { .name = "tiny-usb", 0x0403, 0xc631, .vendor_request = request };
