/* The part of the evidence that comes over the wires. */
#pragma once

#include "diagnose/evidence.h"
#include "target/target.h"

/*
 * Fills in the chip and the link's registers of each connector that is examined. It reads the buses
 * at the same time, and each of them once. Every connector must have its kernel's copy and
 * @overridden already.
 */
void buses_read(struct connector_evidence *all, size_t count);

/* links.c: which registers of a connector's link may be read, and where. */

/* Reads SCDC and a passive adapter, on the open bus where the chip has just been read. */
void links_read_bus(struct connector_evidence *evidence, struct target *target);

/* Reads the DPCD. Read the chip first: its bus shows whether there is a passive adapter instead. */
void links_read_dpcd(struct connector_evidence *evidence);
