/* What is on a fixture's cables between units. A set of inputs has bit n for input n + 1. */
#pragma once

#include "station/unit.h"

struct cables {
	uint32_t all;
	uint32_t present; /* their chips answered at the last look */
	uint32_t staying; /* not yet seen to leave the last unit */
	bool switched; /* vcc is wired */

	uint32_t known; /* those of which @held is what the last unit held */
	uint32_t was_absent; /* at the look before */
	uint8_t held[ORDER_MOST_INPUTS][EDID_BLOCK];
};

/* After a verdict: all inputs are on @unit, until each is seen to leave or to hold other bytes. */
void cables_note_unit(struct cables *cables, const struct unit *unit);

/* Looks at each input once. A failure counts as an absent chip, and the first is returned. */
enum status cables_look(struct cables *cables, struct unit *unit, struct error *err);
