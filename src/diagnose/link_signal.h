/* Whether the picture that is sent on a link arrives. */
#pragma once

#include "diagnose/evidence.h"

#define SIGNAL_LANES_TEXT 32

/* Whether the output is on, and the monitor is not told to sleep. */
bool signal_is_sent(const struct connector_evidence *evidence);

/*
 * Whether the output's state is unknown, since this driver reports "disabled" with a picture too.
 */
bool signal_is_unknown(const struct connector_evidence *evidence);

/* Whether the lock bits show that the picture arrives or not. */
bool signal_can_be_judged(const struct connector_evidence *evidence);

/* Both are false where there is no signal, or the registers do not tell. */
bool signal_lacks_lock(const struct connector_evidence *evidence);
bool signal_lacks_scrambling(const struct connector_evidence *evidence);

/*
 * Whether the monitor is not descrambling, while the mode in use is unknown or may need scrambling.
 */
bool signal_may_need_scrambling(const struct connector_evidence *evidence);

/* As "lanes 0, 2", from a bit for each; "the link" for none. */
void signal_name_lanes(uint32_t lanes, char text[SIGNAL_LANES_TEXT]);
