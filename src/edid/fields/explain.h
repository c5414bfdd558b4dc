/* From bytes to a tree of fields, from which build_edid() makes the very same bytes. */
#pragma once

#include "edid/edid.h"
#include "edid/fields/node.h"

/* With @all, fields that have their default are there too. NULL without memory. */
struct node *explain_edid(const struct edid *edid, bool all);
