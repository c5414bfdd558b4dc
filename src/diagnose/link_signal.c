#include "diagnose/link_signal.h"

#include "diagnose/offered_modes.h"

#include <stdio.h>
#include <string.h>

bool signal_is_sent(const struct connector_evidence *e)
{
	return e->is_on && e->link.asleep != YES;
}

bool signal_is_unknown(const struct connector_evidence *e)
{
	return !e->is_on && !e->is_asleep && e->connector.driver->waits_for_probe;
}

/* A hub answers for its own ports with registers that it makes up. */
bool signal_can_be_judged(const struct connector_evidence *e)
{
	const struct link *link = &e->link;
	const bool forgot_its_settings = link->has_dpcd && e->registers.known[DPCD_SETTINGS] &&
					 !link->in_use.count && e->connector.port == PORT_DP;

	if (!signal_is_sent(e) || e->connector.port == PORT_MST || link->self_refreshes)
		return false;
	return link->locked != UNKNOWN || forgot_its_settings;
}

bool signal_lacks_lock(const struct connector_evidence *e)
{
	return signal_can_be_judged(e) && e->link.locked != YES;
}

/* A mode that the monitor takes in 4:2:0 too may be sent so, and then needs no scrambling. */
bool signal_lacks_scrambling(const struct connector_evidence *e)
{
	const struct link *link = &e->link;
	const uint32_t max_khz = 1000 * HDMI_1_MAX_MHZ;

	if (!signal_is_sent(e) || link->is_fixed_rate || link->descrambles == UNKNOWN)
		return false;
	if (offered_min_khz(e, &e->driver.active) > max_khz)
		return link->descrambles == NO || !link->has_slow_clock;
	if (link->descrambles == YES)
		return false;
	if (link->told_to_descramble == YES || link->has_slow_clock)
		return true;
	return e->driver.active.clock_khz > max_khz && !offered_is_only_420(e, &e->driver.active) &&
	       link->locked == NO;
}

bool signal_may_need_scrambling(const struct connector_evidence *e)
{
	const struct driver_mode *active = &e->driver.active;

	if (!signal_is_sent(e) || e->link.is_fixed_rate || e->link.descrambles != NO)
		return false;
	return !active->clock_khz ||
	       (active->clock_khz > 1000 * HDMI_1_MAX_MHZ && !offered_is_only_420(e, active));
}

void signal_name_lanes(uint32_t lanes, char text[SIGNAL_LANES_TEXT])
{
	const char *before = lanes & (lanes - 1) ? "lanes " : "lane ";

	snprintf(text, SIGNAL_LANES_TEXT, "%s", lanes ? "" : "the link");
	for (uint32_t lane = 0; lane < LINK_MAX_LANES; lane++) {
		if (!(lanes >> lane & 1))
			continue;
		snprintf(text + strlen(text), SIGNAL_LANES_TEXT - strlen(text), "%s%u", before,
			 lane);
		before = ", ";
	}
}
