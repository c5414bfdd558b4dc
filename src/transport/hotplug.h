/*
 * Makes a driver read an EDID again, and tells the desktop, as the driver's row in graphics.c says.
 * Both may take the connector away for a moment. A shell stands by to bring it back if we are
 * killed, and a mark under HOTPLUG_MARKS tells the next command in case that shell is killed too.
 */
#pragma once

#include "transport/connector.h"

#define HOTPLUG_MARKS "/run/ddctool"
#define HOTPLUG_COMMAND_SIZE 640

/* Whether the driver reads only at a plug, and debugfs is open to imitate one on @connector. */
bool hotplug_can_plug(const struct connector *connector);

/*
 * Makes the driver read the EDID again, and leaves @force set. Sets *@announced if the kernel sent
 * a hotplug event.
 */
enum status hotplug_reread(struct connector *connector, enum connector_force force, bool *announced,
			   struct error *err);

/* Tells the desktop, where hotplug_reread() does not. The arguments are the same. */
enum status hotplug_announce(struct connector *connector, enum connector_force force,
			     bool *announced, struct error *err);

/* hotplug_reread() as a shell command. @sudo goes before what needs root. */
void hotplug_command(const struct connector *connector, enum connector_force force,
		     const char *sudo, char command[HOTPLUG_COMMAND_SIZE]);

/* hotplug_reread() and then hotplug_announce(), as a shell command. */
void hotplug_announcing_command(const struct connector *connector, enum connector_force force,
				const char *sudo, char command[HOTPLUG_COMMAND_SIZE]);

/* Whether a command was killed while @connector was off, and which *@force it meant to leave. */
bool hotplug_was_cut_short(const struct connector *connector, enum connector_force *force);
