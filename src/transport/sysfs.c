#include "transport/sysfs.h"

#include "base/text.h"

#include <glob.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DRM "/sys/class/drm"

static const struct {
	const char *prefix;
	enum bus_role role;
} roles[] = {
	{ "SMBus", BUS_NOT_DISPLAY },  { "smu", BUS_FRAGILE },
	{ "AMDGPU SMU", BUS_FRAGILE }, { "AMDGPU DM i2c OEM bus", BUS_NOT_DISPLAY },
	{ "mac-io", BUS_NOT_DISPLAY }, { "u4", BUS_NOT_DISPLAY },
};

/* Reads up to @size bytes of the file whose path the format gives. */
static PRINTF(3, 4) size_t read_attribute(void *data, size_t size, const char *format, ...)
{
	char path[PATH_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(path, sizeof(path), format, args);
	va_end(args);

	FILE *file = fopen(path, "re");

	if (!file)
		return 0;
	size = fread(data, 1, size, file);
	fclose(file);
	return size;
}

static const char *last_part(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

static bool number_of(const char *path, uint32_t *number)
{
	const char *name = last_part(path);

	return text_starts_with(name, "i2c-") && text_to_u32(name + 4, INT32_MAX, number);
}

/* The AUX bus is the connector's child; the other has a link. False if there is neither. */
static bool buses_of_connector(const char *directory, struct bus_list *buses)
{
	char path[PATH_MAX], real[PATH_MAX];
	glob_t children = { 0 };

	snprintf(path, sizeof(path), "%s/i2c-[0-9]*", directory);
	buses->has_aux =
		!glob(path, 0, NULL, &children) && number_of(children.gl_pathv[0], buses->numbers);
	buses->count = buses->has_aux;
	globfree(&children);
	snprintf(path, sizeof(path), "%s/ddc", directory);
	if (realpath(path, real) && number_of(real, &buses->numbers[buses->count]) &&
	    (!buses->has_aux || buses->numbers[1] != buses->numbers[0]))
		buses->count++;
	return buses->count;
}

static void find_connector_of(struct bus_info *info)
{
	glob_t all = { 0 };

	glob(DRM "/card*-*", 0, NULL, &all);
	/* A DVI-I socket is two connectors on one bus: prefer the one in use. */
	for (size_t i = 0; i < all.gl_pathc && !info->connected; i++) {
		char status[16] = "";
		struct bus_list buses;

		if (!buses_of_connector(all.gl_pathv[i], &buses) ||
		    (buses.numbers[0] != info->number &&
		     buses.numbers[buses.count - 1] != info->number))
			continue;
		info->is_aux = buses.has_aux && buses.numbers[0] == info->number;
		snprintf(info->connector, sizeof(info->connector), "%s",
			 last_part(all.gl_pathv[i]));
		read_attribute(status, sizeof(status) - 1, "%s/status", all.gl_pathv[i]);
		info->connected = text_starts_with(status, "connected");
	}
	globfree(&all);
}

bool sysfs_has_i2c_dev(void)
{
	return !access("/sys/class/i2c-dev", F_OK);
}

void sysfs_describe_bus(uint32_t number, struct bus_info *info)
{
	const size_t room = sizeof(info->adapter) - 1;

	*info = (struct bus_info){ .number = number };
	if (!read_attribute(info->adapter, room, "/sys/class/i2c-dev/i2c-%u/name", number))
		read_attribute(info->adapter, room, "/sys/bus/i2c/devices/i2c-%u/name", number);
	info->adapter[strcspn(info->adapter, "\n")] = '\0';
	for (size_t i = 0; i < COUNT_OF(roles); i++)
		if (text_starts_with(info->adapter, roles[i].prefix))
			info->role = roles[i].role;
	find_connector_of(info);
}

bool sysfs_is_memory_module(uint32_t number, uint8_t address)
{
	char name[32] = "";

	read_attribute(name, sizeof(name) - 1, "/sys/bus/i2c/devices/%u-%04x/name", number,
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

		if (number_of(all.gl_pathv[i], &number)) {
			sysfs_describe_bus(number, &info);
			visit(context, &info);
		}
	}
	globfree(&all);
}

enum status sysfs_find_connector(const char *name, struct bus_list *buses, struct error *err)
{
	const char *first = NULL, *second = NULL;
	enum status status = STATUS_NO_DEVICE;
	glob_t all = { 0 };

	glob(DRM "/card*-*", 0, NULL, &all);
	for (size_t i = 0; i < all.gl_pathc; i++) {
		const char *full = last_part(all.gl_pathv[i]);

		if (!strcmp(full, name) || !strcmp(strchr(full, '-') + 1, name))
			*(first ? &second : &first) = all.gl_pathv[i];
	}
	if (!first) {
		error_set(err, status, "no such connector");
		error_hint(err, "'ddctool list' shows the buses and connectors");
	} else if (second) {
		status = error_set(err, STATUS_USAGE, "more than one card has that connector");
		error_hint(err, "name the card too: %s or %s", last_part(first), last_part(second));
	} else if (!buses_of_connector(first, buses)) {
		error_set(err, status, "the driver does not say which bus this connector has");
		error_hint(err, "MST and NVIDIA connectors do not: pick a bus from 'ddctool list'");
	} else {
		status = STATUS_OK;
	}
	globfree(&all);
	return status;
}

size_t sysfs_cached_edid(const char *connector, uint8_t *bytes, size_t size)
{
	return read_attribute(bytes, size, DRM "/%s/edid", connector);
}
