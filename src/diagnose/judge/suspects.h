/* The parts that may be at fault where the evidence does not settle it. */
#pragma once

#include "diagnose/evidence.h"

/* False for a built-in or virtual screen, and for a forced connector on which nothing answers. */
bool suspects_include_cable(const struct connector_evidence *evidence);

/* What may limit a mode, as a list in words. The driver is always among them. */
const char *suspects_of_limit(const struct connector_evidence *evidence);

/* The same for a signal or an EDID that does not arrive. */
const char *suspects_of_signal(const struct connector_evidence *evidence);
