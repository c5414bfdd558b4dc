/* A file in place of a monitor's EDID: the kernel's parameter, and what comes of it. */
#pragma once

#include "override/record.h"

/* STATUS_NO_DEVICE if the kernel has no such parameter. */
enum status override_read(struct parameter *parameter, struct error *err);

/* Locks the parameter against other ddctool processes, until this one ends. */
enum status override_lock(struct error *err);

/* The parameter as it would be with our entry for @name at @file, or without it for NULL. */
enum status override_plan(const char *name, const char *file, char text[PARAMETER_SIZE],
			  struct error *err);

/* Like override_plan(), and writes the result to the parameter. */
enum status override_enter(const char *name, const char *file, struct error *err);

/* The file of our own entry for @name, or NULL. */
const char *override_entered(const struct parameter *parameter, const char *name);

/*
 * The connector's force. The sources are, in order: what a killed command meant to leave, debugfs,
 * our record, and the kernel's command line. FORCE_UNKNOWN if none of them tells.
 */
enum connector_force override_force(const struct connector *connector);

/* Maker and product, as DEL40F7; "" if the base block is not sound, or is NVIDIA's stand-in. */
void override_monitor_id(const struct edid *edid, char id[8]);

/* Whether the kernel's copy for @connector is @edid, or the contents of the firmware @file. */
bool override_shows(const struct connector *connector, const struct edid *edid);
bool override_shows_file(const struct connector *connector, const char *file);

/* Whether the kernel is told to pass over the chip of @connector. */
bool override_hides(const struct connector *connector);

/* Why the kernel, once probed, does not show @edid. */
enum status override_explain(const struct connector *connector, const struct edid *edid,
			     struct error *err);

/* Whether the running kernel is older than @release, as "6.2". */
bool override_kernel_is_before(const char *release);

/*
 * Whether debugfs has another EDID than @edid, which the kernel does not show yet. Newer kernels
 * than 6.1 take it at the next probe, so a trial would bring it in, and could not take it out.
 */
bool override_is_outranked_later(const struct connector *connector, const struct edid *edid);
