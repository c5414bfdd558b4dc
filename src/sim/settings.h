/* The KEY=VALUE part of a sim: target. */
#pragma once

#include "sim/sim.h"

/* Applies @list, which it cuts up and which may be NULL, to an initialised board. */
enum status sim_apply_settings(struct sim *sim, char *list, struct error *err);
