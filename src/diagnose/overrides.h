/* Entries of drm.edid_firmware that have no effect. */
#pragma once

#include "diagnose/verdict.h"

/* @all are the machine's connectors, among which a mistyped name finds its nearest. */
void diagnose_overrides(struct verdict *verdict, const struct connector_evidence *all,
			size_t count);
