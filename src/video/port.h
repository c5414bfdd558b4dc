/* The kinds of port that drivers and EDIDs treat differently. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum port {
	PORT_OTHER, /* or unknown. A new EDID for it suits HDMI and DisplayPort alike */
	PORT_VGA,
	PORT_DVI,
	PORT_HDMI,
	PORT_DP,
	PORT_MST, /* behind a DisplayPort hub, dock or chain */
	PORT_PANEL, /* built in. An EDID for it is one for eDP */
	PORT_VIRTUAL,
	PORT_LVDS, /* only for an EDID: to a driver, such a connector is PORT_PANEL */
};

/* A set of ports is a bit mask. */
#define PORTS(port) (1U << (port))
#define ALL_PORTS UINT32_MAX

/* Whether it carries more than RGB pixels: audio, HDR, YCbCr and variable refresh. */
static inline bool port_has_extras(enum port port)
{
	return port != PORT_VGA && port != PORT_DVI && port != PORT_LVDS;
}
