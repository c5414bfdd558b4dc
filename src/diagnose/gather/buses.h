/* The part of the evidence that comes over the wires. */
#pragma once

#include "diagnose/evidence.h"
#include "target/target.h"

/*
 * Fills in the chip and the link's registers of each connector that is looked at. It reads the
 * buses at the same time, and each of them once. Every connector must have its kernel's copy and
 * @overridden already.
 */
void buses_read(struct connector_evidence *all, size_t count);

/* links.c: which registers of a connector's link may be read, and where. */

/* SCDC and a passive adapter, on the open bus where the chip of @evidence has just been read. */
void links_read_bus(struct connector_evidence *evidence, struct target *target);

/* The DPCD. It comes after the chip, which shows whether there is a passive adapter instead. */
void links_read_dpcd(struct connector_evidence *evidence);
