#include "transport/sysfs.h"

#include "base/text.h"
#include "transport/attribute.h"

#include <glob.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
	const char *prefix;
	enum bus_role role;
} roles[] = {
	{ "SMBus", BUS_NOT_DISPLAY },  { "smu", BUS_FRAGILE },
	{ "AMDGPU SMU", BUS_FRAGILE }, { "AMDGPU DM i2c OEM bus", BUS_NOT_DISPLAY },
	{ "mac-io", BUS_NOT_DISPLAY }, { "u4", BUS_NOT_DISPLAY },
};

static void find_connector_of(struct bus_info *info)
{
	size_t count;
	struct connector *all = connector_list(&count);

	/* A DVI-I socket is two connectors on one bus: prefer the one in use. */
	for (const struct connector *c = all; c < all + count && !info->connected; c++) {
		const struct bus_list *buses = &c->buses;

		if (!buses->count || (buses->numbers[0] != info->number &&
				      buses->numbers[buses->count - 1] != info->number))
			continue;
		info->is_aux = buses->has_aux && buses->numbers[0] == info->number;
		info->connected = c->connected;
		memcpy(info->connector, c->full, sizeof(info->connector));
	}
	free(all);
}

bool sysfs_has_i2c_dev(void)
{
	return !access("/sys/class/i2c-dev", F_OK);
}

void sysfs_describe_bus(uint32_t number, struct bus_info *info)
{
	*info = (struct bus_info){ .number = number };
	attribute_read_adapter(number, info->adapter, sizeof(info->adapter));
	for (size_t i = 0; i < COUNT_OF(roles); i++)
		if (text_starts_with(info->adapter, roles[i].prefix))
			info->role = roles[i].role;
	find_connector_of(info);
}

bool sysfs_bus_is_of_card(uint32_t number, uint32_t card)
{
	char bus_path[64], card_path[64];
	struct stat parent, device;

	snprintf(bus_path, sizeof(bus_path), "/sys/bus/i2c/devices/i2c-%u/..", number);
	snprintf(card_path, sizeof(card_path), CONNECTOR_SYSFS "/card%u/device", card);
	return !stat(bus_path, &parent) && !stat(card_path, &device) &&
	       parent.st_ino == device.st_ino;
}

/* sysfs never reuses an inode number, so that number identifies the bus. */
uint64_t sysfs_bus_instance(uint32_t number)
{
	char path[64];
	struct stat st;

	snprintf(path, sizeof(path), "/sys/bus/i2c/devices/i2c-%u", number);
	return stat(path, &st) ? 0 : st.st_ino;
}

bool sysfs_is_memory_module(uint32_t number, uint8_t address)
{
	char name[32] = "";

	attribute_read(name, sizeof(name) - 1, "/sys/bus/i2c/devices/%u-%04x/name", number,
		       address);
	return text_starts_with(name, "spd") || text_starts_with(name, "ee1004");
}

static int by_version(const void *a, const void *b)
{
	return strverscmp(*(char *const *)a, *(char *const *)b);
}

void sysfs_each_bus(void (*visit)(void *context, const struct bus_info *info), void *context)
{
	glob_t all = { 0 };

	if (!glob(sysfs_has_i2c_dev() ? "/sys/class/i2c-dev/i2c-*" : "/sys/bus/i2c/devices/i2c-*",
		  0, NULL, &all))
		qsort(all.gl_pathv, all.gl_pathc, sizeof(*all.gl_pathv), by_version);
	for (size_t i = 0; i < all.gl_pathc; i++) {
		struct bus_info info;
		uint32_t number;

		if (text_to_u32(strrchr(all.gl_pathv[i], '-') + 1, INT32_MAX, &number)) {
			sysfs_describe_bus(number, &info);
			visit(context, &info);
		}
	}
	globfree(&all);
}

const char *sysfs_bus_driver(uint32_t number, char name[64])
{
	char path[PATH_MAX], link[PATH_MAX];

	snprintf(path, sizeof(path), "/sys/bus/i2c/devices/i2c-%u/driver", number);
	for (int level = 0; level < 6; level++) {
		const ssize_t length = readlink(path, link, sizeof(link) - 1);

		if (length > 0) {
			link[length] = '\0';
			snprintf(name, 64, "%s",
				 strrchr(link, '/') ? strrchr(link, '/') + 1 : link);
			return name;
		}
		path[strlen(path) - strlen("driver")] = '\0';
		text_append(path, sizeof(path), "../driver");
	}
	return "unknown";
}
