/* The faults of a monitor's chip and cable, and of the kernel's copy of the EDID. */
#pragma once

#include "diagnose/verdict.h"
#include "repair/pool.h"

/* Gives the default donors for @patient, or NULL. It is called only for a damaged EDID. */
typedef const struct pool *donor_source(const struct edid *patient);

void diagnose_chip(struct verdict *verdict, donor_source *donors);
