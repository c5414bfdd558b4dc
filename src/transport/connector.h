/* The kernel's display connectors. */
#pragma once

#include "base/error.h"

#include <stdbool.h>

#define CONNECTOR_NAME_SIZE 64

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
	struct bus_list buses;
};

enum connector_force {
	FORCE_NONE,
	FORCE_ON,
	FORCE_DIGITAL,
	FORCE_OFF
};

/* Whether @name has the form of a connector's, as HDMI-A-1, eDP-1 or card0-DP-2. */
bool connector_is_name(const char *name);

/* @name without its card. */
const char *connector_short_name(const char *name);

/* All connectors, in the order of their names, for the caller to free. */
struct connector *connector_list(size_t *count);

/* Finds the one named, with or without its card. */
enum status connector_find(const char *name, struct connector *connector, struct error *err);

/* Copies up to @size bytes of the kernel's cached EDID, which is not the chip's, and counts them.
 */
size_t connector_edid(const char *full, uint8_t *bytes, size_t size);

/* As debugfs tells, or else the kernel's command line. */
enum connector_force connector_force(const struct connector *connector);

/* Whether debugfs has an EDID for it, which outranks any other. */
bool connector_has_debug_edid(const struct connector *connector);

/* Has the kernel read the EDID again, and updates @connected. @force stays, or is set. */
enum status connector_probe(struct connector *connector, enum connector_force force,
			    struct error *err);
