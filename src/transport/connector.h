/* The kernel's display connectors. */
#pragma once

#include "base/error.h"
#include "transport/connector_name.h"

#define CONNECTOR_MODES_SIZE 8192
#define CONNECTOR_SYSFS "/sys/class/drm"
#define CONNECTOR_DEBUGFS "/sys/kernel/debug/dri/%u/%s" /* takes the card and the name */

/* A DisplayPort connector may have an AUX bus, and after it one for a passive adapter. */
struct bus_list {
	uint32_t numbers[2];
	size_t count;
	bool has_aux;
};

struct connector {
	char full[CONNECTOR_NAME_SIZE]; /* as card0-HDMI-A-1 */
	char name[CONNECTOR_NAME_SIZE]; /* without its card */
	uint32_t card;
	bool connected;
	bool is_unprobed; /* its status is "unknown", and the kernel has no EDID for it */
	struct bus_list buses;
	enum port port;
	char driver_name[64]; /* or "" */
	const struct graphics_driver *driver;
};

enum connector_force {
	FORCE_NONE,
	FORCE_ON,
	FORCE_DIGITAL,
	FORCE_OFF,
	FORCE_UNKNOWN,
};

static inline bool force_is_on(enum connector_force force)
{
	return force == FORCE_ON || force == FORCE_DIGITAL;
}

/* All connectors, in the order of their names, for the caller to free. */
struct connector *connector_list(size_t *count);

/* Finds the one named, with or without its card. */
enum status connector_find(const char *name, struct connector *connector, struct error *err);

/* Gives @err the hint to use the connector nearest to @typed. False if none is of that kind. */
bool connector_hint_nearest(const char *typed, struct error *err);

/* The error for the connector @full, whose bus cannot be found. */
enum status connector_refuse_unnamed_bus(const char *full, struct error *err);

/* Copies up to @size bytes of the kernel's cached EDID, and counts them. The chip is not read. */
size_t connector_edid(const char *full, uint8_t *bytes, size_t size);

/* The names of its modes, a line each. */
void connector_modes(const struct connector *connector, char text[CONNECTOR_MODES_SIZE]);

/* As debugfs tells; FORCE_UNKNOWN where that is closed, as under Secure Boot's lockdown. */
enum connector_force connector_force(const struct connector *connector);

/* What the kernel's command line asked for. */
enum connector_force connector_force_at_boot(const char *name);

/* Whether its driver is known to read the EDID only when the connector appears. */
bool connector_is_read_once(const struct connector *connector);

/* DP or eDP. */
bool connector_is_displayport(const struct connector *connector);

/* Whether a picture goes to it. */
bool connector_is_in_use(const struct connector *connector);

/* Whether it is in use, and the desktop has not put it to sleep. */
bool connector_is_on(const struct connector *connector);

/* Whether this user may write to its status file. */
bool connector_may_probe(const struct connector *connector);

/* Writes @word to its status file, and updates @connected. */
enum status connector_write_status(struct connector *connector, const char *word,
				   struct error *err);

/* Whether debugfs has an EDID for it, which outranks any other. */
bool connector_has_debug_edid(const struct connector *connector);
size_t connector_debug_edid(const struct connector *connector, uint8_t *bytes, size_t size);
void connector_reset_debug_edid(const struct connector *connector);

/* What to write to its status, in turn, to probe it with @force. Ends with NULL. */
const char *const *connector_force_words(enum connector_force force);

/* Probes it and sets @force; none for FORCE_UNKNOWN. Not every driver reads the EDID for that. */
enum status connector_probe(struct connector *connector, enum connector_force force,
			    struct error *err);
