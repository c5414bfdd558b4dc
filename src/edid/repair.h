/* Mends what can be worked out from the rest: header, extension count and checksums. */
#pragma once

#include "edid/edid.h"

/*
 * @spare bytes follow the EDID in @edid->bytes, and may be extensions that its count leaves out.
 * Bytes that are nothing like an EDID are not made into one.
 */
enum status repair_edid(struct edid *edid, size_t spare, struct error *err);
