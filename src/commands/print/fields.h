/* The fields in which two EDIDs differ, with their values as the YAML form has them. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

/* Reports them under "fields", and shows them as data or as messages. */
void fields_show(struct cli *cli, const struct edid *a, const struct edid *b, bool as_data);
