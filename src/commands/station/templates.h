/* The templates of a station's inputs, from a job or from the command line. */
#pragma once

#include "cli/command.h"
#include "station/order.h"

/*
 * Loads @paths, one for each input of @order, or with NULL the job's. A flaw in one is a warning,
 * and with a job STATUS_INVALID.
 */
enum status templates_load(struct cli *cli, struct order *order, const char *const *paths);
