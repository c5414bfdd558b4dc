/* What sysfs says of I2C buses. Causes no bus traffic. */
#pragma once

#include "transport/connector.h"

enum bus_role {
	BUS_ANY,
	BUS_NOT_DISPLAY,
	BUS_FRAGILE, /* not a display's either, and any traffic can hang the card */
};

struct bus_info {
	uint32_t number;
	char adapter[64];
	char connector[CONNECTOR_NAME_SIZE]; /* as card0-HDMI-A-1, or "" */
	bool connected;
	bool is_aux; /* of a DisplayPort connector */
	enum bus_role role;
};

bool sysfs_has_i2c_dev(void);

/* Fills in what is known of bus @number, which may be nothing. */
void sysfs_describe_bus(uint32_t number, struct bus_info *info);

/* The kernel driver of the nearest device above bus @number that has one, or "unknown". */
const char *sysfs_bus_driver(uint32_t number, char name[64]);

/* Whether bus @number is a child of the graphics device behind DRM card @card. */
bool sysfs_bus_is_of_card(uint32_t number, uint32_t card);

/* A number that no earlier or later bus has in this boot, or 0. */
uint64_t sysfs_bus_instance(uint32_t number);

/* Whether the kernel takes the device at @address for a memory module's SPD. */
bool sysfs_is_memory_module(uint32_t number, uint8_t address);

/* Calls @visit for each bus, in the order of their numbers. */
void sysfs_each_bus(void (*visit)(void *context, const struct bus_info *info), void *context);
