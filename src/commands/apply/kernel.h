/* The kernel's copy of a connector's EDID. */
#pragma once

#include "cli/command.h"
#include "core/write.h"
#include "transport/connector.h"
#include "transport/sysfs.h"

extern const struct option reload_group[];

/* Whether --reload was given. */
bool kernel_reloads(void);

/* Whether an override hides the chip of the connector @full, which may be "". */
bool kernel_is_overridden(const char *full);

/* Prints a note if an override hides the chip on @bus, which the user named as @name. */
void kernel_note_override(const char *name, const struct bus_info *bus);

/*
 * Takes the kernel's copy as the source, with a note. @cli's error says why the chip was not read.
 */
enum status kernel_copy(struct cli *cli, const struct connector *connector, struct edid *edid);

/* Adds to @err's hint that the kernel still has an EDID for @connector, if it has. */
void kernel_offer_copy(const struct connector *connector, struct error *err);

/* Reads the chip behind @connector, valid or not. False if it cannot be read. */
bool kernel_read_chip(const struct connector *connector, struct edid *edid);

/* What a person can do where the driver has not read the EDID again. */
const char *kernel_reread_hint(const struct connector *connector);

/*
 * Call these around a write of @file that ends in @status. They do --reload, and warn of overrides.
 */
enum status kernel_before_write(struct cli *cli, const struct bus_info *bus);
enum status kernel_after_write(struct cli *cli, const struct bus_info *bus,
			       const struct write_job *job, const char *file, enum status status);
