/*
 * A connector during a command that changes what it shows. At the end it shows what was asked for,
 * or what it showed before, or else the error has the command that restores it.
 */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"
#include "transport/hotplug.h"

struct connector_change {
	struct connector connector;
	/* From before the command. */
	bool was_connected;
	enum connector_force force;
	struct edid copy;
	char modes[CONNECTOR_MODES_SIZE];
	bool had_debug_edid; /* debugfs had an edid_override from someone else */

	bool announced; /* the kernel was heard to send a hotplug event */
	bool unsettled; /* a step failed, so the next probe may change what it shows */
};

/* Notes what @change->connector shows now. */
void change_note(struct connector_change *change);

bool change_is_as_before(struct connector_change *change);

/* Makes the driver read the EDID again, and leaves the connector with @force. */
enum status change_reread(struct connector_change *change, enum connector_force force,
			  struct error *err);

/* Tells the desktop, where that is safe and has not happened yet. */
enum status change_announce(struct connector_change *change, enum connector_force force,
			    struct error *err);

/* Reports whether the desktop was told, with a note if not, or if @force is unknown. */
void change_report(struct cli *cli, struct connector_change *change, enum connector_force force);
void change_note_unknown_force(const struct connector_change *change);

/*
 * Call this after the failure in @err. If the connector is not as before, or may not stay so, it
 * adds the command that restores it, and changes the status to @otherwise.
 */
enum status change_check_failure(struct connector_change *change, enum status otherwise,
				 struct error *err);
