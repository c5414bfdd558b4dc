/* Collects this machine's evidence. It changes nothing, and does not make the kernel probe. */
#pragma once

#include "diagnose/gather/recovery.h"

/*
 * Examines the connector @named, or with "" each that has a monitor. @donors is called only for a
 * damaged EDID. The caller frees the result, which is NULL without memory.
 */
struct evidence *evidence_gather(const char *named, donor_source *donors);
