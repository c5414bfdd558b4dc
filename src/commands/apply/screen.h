/*
 * A connector during a command that changes what it shows. At the end it shows what was asked for,
 * or what it showed before, or else the error has the command that restores it.
 */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"
#include "transport/hotplug.h"

struct screen {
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

/* Notes what @screen->connector shows now. */
void screen_note(struct screen *screen);

bool screen_is_as_before(struct screen *screen);

/* Makes the driver read the EDID again, and leaves the connector with @force. */
enum status screen_reread(struct screen *screen, enum connector_force force, struct error *err);

/* Tells the desktop, where that is safe and has not happened yet. */
enum status screen_announce(struct screen *screen, enum connector_force force, struct error *err);

/* Reports whether the desktop was told, with a note if not, or if @force is unknown. */
void screen_report(struct cli *cli, struct screen *screen, enum connector_force force);
void screen_note_unknown_force(const struct screen *screen);

/*
 * Call this after the failure in @err. If the connector is not as before, or may not stay so, it
 * adds the command that restores it, and changes the status to @otherwise.
 */
enum status screen_check_failure(struct screen *screen, enum status otherwise, struct error *err);
