/* A unit as JSON, for --json and for hooks. */
#pragma once

#include "station/station.h"

#include <jansson.h>

/* What is known before the chips are touched: the station, the targets and the product. */
json_t *unit_report_start(const struct station *station, const struct slot *slots,
			  const char *label);

/* The unit's whole report, without the fields that every report has. */
json_t *unit_report(const struct station *station, const struct outcome *outcome);

/* What follows the serial in a verdict, as " (known)"; or "". @unit may be NULL. */
const char *unit_report_remark(const struct unit *unit);
