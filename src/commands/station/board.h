/* The board that stands in for a station's log: what each fixture's panel says. */
#pragma once

#include "station/station.h"

/* False if there is no terminal for it. The other calls are for an open board. */
bool board_open(const struct station *station);

/* Restores the terminal, and prints the messages that were held back and the tally. */
void board_close(void);

void board_report(const struct outcome *outcome);
void board_event(const struct news *news);
void board_warn(const struct slot *slots, const char *text);

/* A warning from before board_open(), which would cover it. It stays under the title. */
void board_keep_notice(const char *text);
