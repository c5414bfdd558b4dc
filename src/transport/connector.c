#include "transport/connector.h"

#include "base/text.h"
#include "transport/attribute.h"

#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DRM CONNECTOR_SYSFS
#define DEBUG CONNECTOR_DEBUGFS

static bool number_of(const char *path, uint32_t *number)
{
	const char *name = basename(path);

	return text_starts_with(name, "i2c-") && text_to_u32(name + 4, INT32_MAX, number);
}

/*
 * The AUX bus is the connector's child, and the other is linked as "ddc". i915 has both for HDMI.
 */
static void find_buses(struct connector *c)
{
	struct bus_list *buses = &c->buses;
	char path[PATH_MAX], real[PATH_MAX];
	glob_t children = { 0 };

	snprintf(path, sizeof(path), DRM "/%s/i2c-[0-9]*", c->full);
	buses->count =
		!glob(path, 0, NULL, &children) && number_of(children.gl_pathv[0], buses->numbers);
	buses->has_aux = buses->count && connector_is_displayport(c);
	globfree(&children);
	snprintf(path, sizeof(path), DRM "/%s/ddc", c->full);
	if (realpath(path, real) && number_of(real, &buses->numbers[buses->count]) &&
	    (!buses->count || buses->numbers[1] != buses->numbers[0]))
		buses->count++;
}

/* "unknown" with an EDID is a monitor that the driver has read, as behind a closed lid. */
static void read_status(struct connector *c)
{
	char status[16] = "";

	attribute_read(status, sizeof(status) - 1, DRM "/%s/status", c->full);

	const bool is_unknown =
		text_starts_with(status, "unknown") && !text_starts_with(c->name, "Writeback");

	c->is_unprobed = is_unknown && !connector_edid(c->full, &(uint8_t){ 0 }, 1);
	c->connected = text_starts_with(status, "connected") || (is_unknown && !c->is_unprobed);
}

static bool card_has_hub(uint32_t card)
{
	char pattern[64];
	glob_t names = { 0 };
	bool found = false;

	snprintf(pattern, sizeof(pattern), DRM "/card%u/device/i2c-[0-9]*", card);
	glob(pattern, 0, NULL, &names);
	for (size_t i = 0; i < names.gl_pathc; i++) {
		char name[8] = "";
		uint32_t number;

		if (number_of(names.gl_pathv[i], &number))
			attribute_read_adapter(number, name, sizeof(name));
		found |= text_starts_with(name, "DPMST");
	}
	globfree(&names);
	return found;
}

static int by_name(const void *a, const void *b)
{
	return strverscmp(((const struct connector *)a)->full, ((const struct connector *)b)->full);
}

static void find_driver(struct connector *c)
{
	char path[64], real[PATH_MAX];

	snprintf(path, sizeof(path), DRM "/card%u/device/driver", c->card);
	snprintf(c->driver_name, sizeof(c->driver_name), "%s",
		 realpath(path, real) ? basename(real) : "");
	c->driver = graphics_driver_find(c->driver_name);
	c->port = connector_port(c->name);
	if (c->port != PORT_DP || c->buses.count || !c->driver->names_buses)
		return;
	/* A driver without a row may name no AUX bus at all, as msm does. */
	if (c->driver->name || card_has_hub(c->card))
		c->port = PORT_MST;
}

struct connector *connector_list(size_t *count)
{
	glob_t all = { 0 };

	glob(DRM "/card*-*", 0, NULL, &all);

	struct connector *list = calloc(all.gl_pathc + 1, sizeof(*list));

	*count = list ? all.gl_pathc : 0;
	for (size_t i = 0; i < *count; i++) {
		const char *full = basename(all.gl_pathv[i]);

		snprintf(list[i].full, sizeof(list[i].full), "%s", full);
		snprintf(list[i].name, sizeof(list[i].name), "%s", connector_short_name(full));
		list[i].card = (uint32_t)strtoul(full + strlen("card"), NULL, 10);
		read_status(&list[i]);
		find_buses(&list[i]);
		find_driver(&list[i]);
	}
	if (list)
		qsort(list, *count, sizeof(*list), by_name);
	globfree(&all);
	return list;
}

bool connector_hint_nearest(const char *typed, struct error *err)
{
	const struct connector *nearest = NULL;
	uint64_t min = UINT32_MAX;
	size_t count;
	struct connector *all = connector_list(&count);

	for (const struct connector *c = all; c < all + count; c++) {
		/* Of two that are equally near, the one with a monitor wins. */
		const uint64_t distance = 2ULL * connector_distance(typed, c->name) + !c->connected;

		if (distance < min) {
			min = distance;
			nearest = c;
		}
	}

	const bool found =
		nearest && strcmp(nearest->name, typed) != 0 && strcmp(nearest->full, typed) != 0;

	if (found)
		error_hint(
			err,
			"did you mean %s? 'ddctool list' shows the kernel's names for connectors",
			connector_short_name(typed) == typed ? nearest->name : nearest->full);
	free(all);
	return found;
}

enum status connector_find(const char *name, struct connector *connector, struct error *err)
{
	const struct connector *first = NULL, *second = NULL;
	enum status status = STATUS_OK;
	size_t count;
	struct connector *all = connector_list(&count);

	for (size_t i = 0; i < count; i++)
		if (!strcmp(all[i].full, name) || !strcmp(all[i].name, name))
			*(first ? &second : &first) = &all[i];
	if (!first) {
		status = error_set(err, STATUS_NO_DEVICE, "no such connector");
		if (!connector_hint_nearest(name, err))
			error_hint(err, "'ddctool list' shows the buses and connectors");
	} else if (second) {
		status = error_set(err, STATUS_USAGE, "more than one card has that connector");
		error_hint(err, "name the card too: %s or %s", first->full, second->full);
	} else {
		*connector = *first;
	}
	free(all);
	return status;
}

enum status connector_refuse_unnamed_bus(const char *full, struct error *err)
{
	error_set(err, STATUS_NO_DEVICE, "the driver does not say which bus this connector has");
	return error_hint(err,
			  "pick a bus from 'ddctool list'. 'ddctool convert %s' gives the kernel's "
			  "copy, and 'ddctool override set %s FILE' replaces it",
			  full, full);
}

size_t connector_edid(const char *full, uint8_t *bytes, size_t size)
{
	return attribute_read(bytes, size, DRM "/%s/edid", full);
}

void connector_modes(const struct connector *c, char text[CONNECTOR_MODES_SIZE])
{
	text[attribute_read(text, CONNECTOR_MODES_SIZE - 1, DRM "/%s/modes", c->full)] = '\0';
}

/* video=NAME:MODE ends in e, D or d, before any options. */
enum connector_force connector_force_at_boot(const char *name)
{
	char line[4096] = "", key[CONNECTOR_NAME_SIZE + 8];

	attribute_read(line, sizeof(line) - 1, "/proc/cmdline");
	snprintf(key, sizeof(key), "video=%s:", name);

	const char *mode = strstr(line, key);
	const int last = mode ? mode[strcspn(mode, ", \n") - 1] : 0;

	if (last == 'e')
		return FORCE_ON;
	if (last == 'D')
		return FORCE_DIGITAL;
	return last == 'd' ? FORCE_OFF : FORCE_NONE;
}

enum connector_force connector_force(const struct connector *c)
{
	char word[16] = "";

	if (!attribute_read(word, sizeof(word) - 1, DEBUG "/force", c->card, c->name))
		return FORCE_UNKNOWN;
	if (text_starts_with(word, "on"))
		return FORCE_ON;
	if (text_starts_with(word, "digital"))
		return FORCE_DIGITAL;
	return text_starts_with(word, "off") ? FORCE_OFF : FORCE_NONE;
}

size_t connector_debug_edid(const struct connector *c, uint8_t *bytes, size_t size)
{
	return attribute_read(bytes, size, DEBUG "/edid_override", c->card, c->name);
}

bool connector_has_debug_edid(const struct connector *c)
{
	return connector_debug_edid(c, &(uint8_t){ 0 }, 1);
}

void connector_reset_debug_edid(const struct connector *c)
{
	attribute_write("reset", DEBUG "/edid_override", c->card, c->name);
}

bool connector_is_read_once(const struct connector *c)
{
	return c->driver->read_once & PORTS(c->port);
}

bool connector_is_displayport(const struct connector *c)
{
	return text_starts_with(c->name, "DP-") || text_starts_with(c->name, "eDP-");
}

bool connector_is_in_use(const struct connector *c)
{
	char word[16] = "";

	attribute_read(word, sizeof(word) - 1, DRM "/%s/enabled", c->full);
	return text_starts_with(word, "enabled");
}

/* An output that the desktop has put to sleep still counts as enabled. */
bool connector_is_on(const struct connector *c)
{
	char power[16] = "";

	attribute_read(power, sizeof(power) - 1, DRM "/%s/dpms", c->full);
	return c->connected && connector_is_in_use(c) && text_starts_with(power, "On");
}

bool connector_may_probe(const struct connector *c)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), DRM "/%s/status", c->full);
	return !access(path, W_OK);
}

enum status connector_write_status(struct connector *c, const char *word, struct error *err)
{
	const int ret = attribute_write(word, DRM "/%s/status", c->full);

	read_status(c);
	if (!ret)
		return STATUS_OK;
	error_set(err, STATUS_NO_DEVICE, "cannot have %s probed: %s", c->full, strerror(-ret));
	return ret == -EACCES || ret == -EPERM ? error_hint(err, "run it as root") : err->status;
}

const char *const *connector_force_words(enum connector_force force)
{
	/* "detect" would undo a force, and a force is probed only when it changes. */
	static const char *const words[][3] = { [FORCE_NONE] = { "detect" },
						[FORCE_ON] = { "on-digital", "on" },
						[FORCE_DIGITAL] = { "on", "on-digital" },
						[FORCE_OFF] = { "off" },
						[FORCE_UNKNOWN] = { "detect" } };

	return words[force];
}

enum status connector_probe(struct connector *c, enum connector_force force, struct error *err)
{
	for (const char *const *word = connector_force_words(force); *word; word++)
		if (connector_write_status(c, *word, err))
			return err->status;
	return STATUS_OK;
}
