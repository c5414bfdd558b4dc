/* What is on a fixture's cables between units. A set of inputs has bit n for input n + 1. */
#pragma once

#include "station/unit.h"

struct cables {
	uint32_t all;
	uint32_t present; /* the inputs whose chips answered at the last poll */
	uint32_t staying; /* not yet seen to leave the last unit */
	bool switched; /* vcc is wired */

	uint32_t known; /* the inputs for which @held has the last unit's bytes */
	uint32_t was_absent; /* the inputs that did not answer at the previous poll */
	uint8_t held[ORDER_MAX_INPUTS][EDID_BLOCK];
};

/* After a verdict: all inputs are on @unit, until each is seen to leave or to hold other bytes. */
void cables_note_unit(struct cables *cables, const struct unit *unit);

/* Polls each input once. A failure counts as an absent chip, and the first is returned. */
enum status cables_poll(struct cables *cables, struct unit *unit, struct error *err);
