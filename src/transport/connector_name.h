/* Connectors' names: the kernel's, and those that people type in their place. */
#pragma once

#include "transport/graphics.h"

#define CONNECTOR_NAME_SIZE 64

/* Whether @name has the form of a connector's, as HDMI-A-1, eDP-1 or card0-DP-2. */
bool connector_is_name(const char *name);

/* @name without its card. */
const char *connector_short_name(const char *name);

/* The kind that @name stands for, in any letter case and also as xrandr has it. Never PORT_MST. */
enum port connector_port(const char *name);

/* The distance from @typed to the kernel's @name; UINT32_MAX if it is another kind of connector. */
uint32_t connector_distance(const char *typed, const char *name);
