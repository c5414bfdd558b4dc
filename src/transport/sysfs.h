/* What sysfs says of I2C buses and display connectors. Causes no bus traffic. */
#pragma once

#include "base/error.h"

#include <stdbool.h>

enum bus_role {
	BUS_ANY,
	BUS_NOT_DISPLAY,
	BUS_FRAGILE, /* not a display's either, and any traffic can hang the card */
};

struct bus_info {
	uint32_t number;
	char adapter[64];
	char connector[64]; /* as card0-HDMI-A-1, or "" */
	bool connected;
	bool is_aux; /* of a DisplayPort connector */
	enum bus_role role;
};

/* A DisplayPort connector may have an AUX bus, and after it one for a passive adapter. */
struct bus_list {
	uint32_t numbers[2];
	size_t count;
	bool has_aux;
};

bool sysfs_has_i2c_dev(void);

/* Fills in what is known of bus @number, which may be nothing. */
void sysfs_describe_bus(uint32_t number, struct bus_info *info);

/* Whether the kernel takes the device at @address for a memory module's SPD. */
bool sysfs_is_memory_module(uint32_t number, uint8_t address);

/* Calls @visit for each bus, in the order of their numbers. */
void sysfs_each_bus(void (*visit)(void *context, const struct bus_info *info), void *context);

/* The buses of a connector, named with or without its card. */
enum status sysfs_find_connector(const char *name, struct bus_list *buses, struct error *err);

/* Copies up to @size bytes of the kernel's cached EDID, which is not the chip's, and counts them.
 */
size_t sysfs_cached_edid(const char *connector, uint8_t *bytes, size_t size);
