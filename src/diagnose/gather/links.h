/* Which registers of a connector's link may be read, and where. */
#pragma once

#include "diagnose/evidence.h"
#include "target/target.h"

/* SCDC and a passive adapter, on the open bus where the chip of @evidence has just been read. */
void links_read_bus(struct connector_evidence *evidence, struct target *target);

/* The DPCD. It comes after the chip, which shows whether there is a passive adapter instead. */
void links_read_dpcd(struct connector_evidence *evidence);
