/* The templates of a station's inputs, from a job or from the command line. */
#pragma once

#include "cli/command.h"
#include "station/order.h"
#include "station/station.h"

/*
 * Loads @paths, one for each input of @order, or with NULL the job's. A flaw in one is a warning,
 * and with a job STATUS_INVALID.
 */
enum status templates_load(struct cli *cli, struct order *order, const char *const *paths);

/* preview.c: --dry-run checks the ledger and the fixtures, and shows the next unit's serial. */

enum status preview_run(struct cli *cli, struct station *station);
