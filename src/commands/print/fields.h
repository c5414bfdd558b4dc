/* The fields in which two EDIDs differ, with their values as the YAML form has them. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

/* A list of objects with "field", "from" and "to"; null stands for what is absent. */
json_t *fields_compare(const struct edid *a, const struct edid *b);
