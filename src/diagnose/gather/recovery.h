/* What could take the place of an EDID that cannot be read: a repair, or a backup. */
#pragma once

#include "diagnose/evidence.h"
#include "repair/pool.h"

/* Gives the default donors for @damaged, or NULL. */
typedef const struct pool *donor_source(const struct edid *damaged);

/* Fills in the damage and the backup of @evidence, whose chip has been read. */
void recovery_gather(const struct evidence *all, struct connector_evidence *evidence,
		     donor_source *donors);
