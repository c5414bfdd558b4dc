/* A file in place of a monitor's EDID: the kernel's parameter, and the files under /lib/firmware.
 */
#pragma once

#include "edid/edid.h"
#include "override/parameter.h"

#define OVERRIDE_FIRMWARE "/lib/firmware/"

struct override_file {
	char path[128];
	const char *relative; /* as the parameter has it */
};

/* Our file for the connector @name. One that is on @trial has a name of its own. */
void override_file(struct override_file *file, const char *name, bool trial);

/* STATUS_NO_DEVICE if the kernel has no such parameter. */
enum status override_read(struct parameter *parameter, struct error *err);

/* Takes the right to change it, until the process ends. */
enum status override_lock(struct error *err);

/* The parameter as it would be with our entry for @name at @file, or without it for NULL. */
enum status override_plan(const char *name, const char *file, char text[PARAMETER_SIZE],
			  struct error *err);

/* The same, and puts it in place. */
enum status override_enter(const char *name, const char *file, struct error *err);

enum status override_store(const struct override_file *file, const struct edid *edid,
			   struct error *err);

/* Removes the file, and its folder if that is then empty. True if there was one. */
bool override_discard(const struct override_file *file);

/* Whether the kernel's copy for @connector is @edid, or the contents of the firmware @file. */
bool override_shows(const struct connector *connector, const struct edid *edid);
bool override_shows_file(const struct connector *connector, const char *file);

/* Whether the kernel is told to pass over the chip of @connector. */
bool override_hides(const struct connector *connector);

/* Why the kernel, once probed, does not show @edid. */
enum status override_explain(const struct connector *connector, const struct edid *edid,
			     struct error *err);
