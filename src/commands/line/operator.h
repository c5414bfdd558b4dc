/* What the person at a programming station sees, and what their scanner types. */
#pragma once

#include "cli/command.h"
#include "station/station.h"

/* Gives @station its callbacks. */
void operator_attach(struct station *station, struct cli *cli);
