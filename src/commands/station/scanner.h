/* Labels from standard input, which may be a terminal, a pipe or a prepared list. */
#pragma once

#include "station/station.h"

/* On a terminal, drops what was typed before now, even half a line. True if there was any. */
bool scanner_discard_typed(void);

/* Whether standard input is a device that has hung up. A file or a pipe only ends. */
bool scanner_is_gone(void);

/* Waits a tenth of a second for more. What it has of a line is kept for the next call. */
enum scan_result scanner_read(char line[STATION_SCAN_SIZE]);

bool scanner_has_input(void);
