/* Telling the desktop of a new EDID, with the kernel's own hotplug events. */
#pragma once

#include "transport/connector.h"

/*
 * Forces @connector off for a moment, and then probes it with @force. *@announced: the kernel was
 * heard to send an event, which only a driver that polls its connectors does.
 */
enum status hotplug_replug(struct connector *connector, enum connector_force force, bool *announced,
			   struct error *err);
