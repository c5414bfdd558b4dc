/* The options and targets of a station, which program and audit share. */
#pragma once

#include "cli/command.h"
#include "station/station.h"

extern struct station station;
extern const struct option fixture_group[];

/* Checks those options, and takes the operands from @first on as targets. Set the inputs' count. */
enum status fixtures_settle(struct cli *cli, size_t first);

/* Runs the station. Each unit has a report of its own. */
enum status fixtures_run(struct cli *cli);
