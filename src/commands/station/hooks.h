/* --hook and --hook-events: a program that hears of each unit. */
#pragma once

#include "cli/options.h"
#include "station/station.h"

extern const struct option hook_group[];

/* Has @station call the hook, if one is named. */
enum status hooks_attach(struct station *station, struct error *err);

/* STATUS_REFUSED if the hook is missing or not executable. This does not run it. */
enum status hooks_check(struct error *err);
