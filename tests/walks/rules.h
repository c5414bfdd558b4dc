/* What must hold of any result. Each returns the rule that is broken, or NULL. */
#pragma once

#include "diagnose/evidence.h"
#include "walks/monitors.h"

const char *rules_of_edit(const struct edid *before, const struct edid *after,
			  const struct random_edit *edit, enum status status);

const char *rules_of_diagnosis(const struct evidence *all, const struct connector_evidence *e);
