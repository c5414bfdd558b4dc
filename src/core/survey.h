/* Finds out what a write would overwrite, and whether it may. */
#pragma once

#include "core/device.h"
#include "edid/edid.h"

/*
 * Reads into @old all that a write of @size bytes could reach, even with a bit of an offset
 * flipped, and all of the EDID that is there now. No single bad read can make @old untrue.
 * Refuses buses and contents that are not a monitor's, unless @force.
 */
enum status survey_chip(struct device *device, size_t size, bool force, struct edid *old,
			struct error *err);
