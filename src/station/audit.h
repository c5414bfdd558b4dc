/* Checks a finished unit against the ledger. Writes neither. */
#pragma once

#include "station/unit.h"

/* Sets @unit->status: STATUS_DIFFERENT unless its chips hold what last passed for one unit. */
void unit_audit(struct unit *unit);
