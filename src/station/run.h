/* Runs every fixture in a thread of its own, and watches for one that hangs. */
#pragma once

#include "station/station.h"

/*
 * STATUS_OK only if every unit passed; the units' own status if all failed alike; else
 * STATUS_MIXED if any is mixed, or STATUS_FAILED. Closes the ledger. A fixture that hung keeps its
 * thread, so @station must last until the process ends.
 */
enum status station_run(struct station *station, struct error *err);
