/* What the person at a programming station sees, and what their scanner types. */
#pragma once

#include "cli/command.h"
#include "station/station.h"

/* Gives @station its callbacks. */
void operator_attach(struct station *station, struct cli *cli);

/* Runs that station, with a board in place of the log where a job loops on a terminal. */
enum status operator_run(struct station *station, struct cli *cli);
