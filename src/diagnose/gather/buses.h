/* The part of the evidence that comes over the wires. */
#pragma once

#include "diagnose/evidence.h"

/*
 * Fills in the chip and the link's registers of each connector that is looked at. It reads the
 * buses at the same time, and each of them once. Every connector must have its kernel's copy and
 * @overridden already.
 */
void buses_read(struct connector_evidence *all, size_t count);
