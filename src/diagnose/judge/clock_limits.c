#include "diagnose/judge/clock_limits.h"

#include "diagnose/offered_modes.h"

static struct refusal clock_limit(enum rule rule, uint32_t max_khz)
{
	return (struct refusal){ max_khz ? rule : RULE_NONE, max_khz, BITS_PLAIN };
}

static struct refusal of_edid(const struct connector_evidence *e, const struct linux_mode *m,
			      bool is_new)
{
	const struct linux_view *view = &e->view;
	const uint32_t ignores = e->rules->ignores;
	/*
	 * To a driver, an HDMI block with no clock sets no limit. A new mode stays on the safe
	 * side.
	 */
	const uint32_t unstated_mhz = is_new ? HDMI_1_MAX_MHZ : TMDS_MAX_MHZ;
	uint32_t khz = view->max_tmds_khz ? view->max_tmds_khz : 1000 * unstated_mhz,
		 frl_khz = bandwidth_frl_khz(view->frl_gbit_s, 8);

	if (!e->copy.size || !offered_is_hdmi_sink(e))
		return clock_limit(RULE_NONE, 0);
	if (!view->is_hdmi && !(ignores & IGNORES_NO_HDMI_BLOCK))
		return clock_limit(RULE_NO_HDMI_BLOCK, 1000 * DVI_MAX_MHZ);
	if (!is_new && (ignores & IGNORES_SINK_LIMIT) &&
	    offered_needed_khz(e, m) <= 1000 * TMDS_MAX_MHZ)
		return clock_limit(RULE_NONE, 0);
	/* DSC gains nothing from 4:2:0, so halve its limit as the caller halves the clock. */
	if (view->dsc)
		frl_khz = bandwidth_needed_khz(frl_khz * (BITS_PLAIN / BITS_DSC),
					       offered_can_be_420(e, m));
	khz = (uint32_t)max_size(khz, frl_khz);
	return clock_limit(RULE_EDID_LIMIT, khz);
}

static struct refusal of_driver(const struct connector_evidence *e)
{
	switch (e->connector.port) {
	case PORT_VGA:
		return clock_limit(RULE_PORT_LIMIT, 1000 * VGA_MAX_MHZ);
	case PORT_DVI:
		return clock_limit(RULE_PORT_LIMIT, e->view.is_hdmi ? 0 : 1000 * DUAL_DVI_MAX_MHZ);
	case PORT_HDMI:
		return clock_limit(RULE_DRIVER_LIMIT, 1000 * e->rules->hdmi_limit.mhz);
	default:
		return clock_limit(RULE_NONE, 0);
	}
}

/* An adapter's fixed rate link counts only if the monitor has one too. */
uint32_t clock_limits_adapter_khz(const struct connector_evidence *e)
{
	const struct link_adapter *adapter = &e->link.adapter;

	return (uint32_t)max_size(adapter->max_khz,
				  e->view.frl_gbit_s ? bandwidth_frl_khz(adapter->frl_gbit_s, 8) :
						       0);
}

/* The modes that the driver offers show whether it goes down to 6 bits, or compresses. */
static struct refusal of_lanes(const struct connector_evidence *e, enum rule rule,
			       struct lanes lanes)
{
	const uint32_t ladder[] = { BITS_PLAIN, BITS_FEWER,
				    e->link.dsc_offered == YES || e->link.dsc == YES ? BITS_DSC :
										       BITS_FEWER };
	const size_t first = e->link.dsc == YES ? COUNT_OF(ladder) - 1 : e->view.depth == 6;

	for (size_t i = first; e->link.has_dpcd && lanes.count && i < COUNT_OF(ladder); i++)
		if (offered_fastest_khz(e) <= bandwidth_dp_khz(lanes, ladder[i]) && lanes.mbit_s)
			return (struct refusal){ rule, bandwidth_dp_khz(lanes, ladder[i]),
						 ladder[i] };
	return clock_limit(RULE_NONE, 0);
}

/*
 * A link is often trained only as fast as the present mode needs. So the rate in use is a limit
 * only if training has failed, or if half of it would carry that mode at the monitor's full depth.
 */
static bool is_trained_to_its_limit(const struct connector_evidence *e)
{
	const uint32_t active_khz = e->driver.active.clock_khz,
		       bits = 3 * (e->view.depth ? e->view.depth : 10);

	if (e->connector.port != PORT_DP || !e->is_on)
		return false;
	return e->driver.link_failed ||
	       (active_khz && active_khz <= bandwidth_dp_khz(e->link.in_use, bits) / 2);
}

/* Whether the driver offers a mode that gets under @max_khz only in 4:2:0. */
static bool is_seen_to_halve(const struct connector_evidence *e, uint32_t max_khz)
{
	for (const struct driver_mode *d = e->driver.modes; d < e->driver.modes + e->driver.count;
	     d++)
		if (d->clock_khz > max_khz && !offered_is_only_420(e, d))
			return true;
	return false;
}

static bool breaks(const struct connector_evidence *e, const struct linux_mode *m,
		   struct refusal limit)
{
	const bool is_of_edid = limit.rule == RULE_EDID_LIMIT || limit.rule == RULE_NO_HDMI_BLOCK;
	const bool halves = !clock_limits_is_of_lanes(limit) || !e->link.adapter.makes_420;

	if (!limit.rule || (halves ? linux_link_khz(m) : m->mode.clock_khz) <= limit.max_khz)
		return false;
	/* A limit that the driver's own modes exceed is not why it refuses another. */
	if (!is_of_edid && offered_fastest_khz(e) > limit.max_khz)
		return false;
	if (is_of_edid || limit.rule == RULE_DRIVER_LIMIT ||
	    (halves && is_seen_to_halve(e, limit.max_khz)))
		return offered_needed_khz(e, m) > limit.max_khz;
	return true;
}

/* An edit can add an HDMI block, but that is no use behind an adapter that is as slow. */
static bool is_lower(struct refusal limit, struct refusal than)
{
	if (!than.rule || limit.max_khz < than.max_khz)
		return true;
	return limit.max_khz == than.max_khz && than.rule == RULE_NO_HDMI_BLOCK;
}

size_t clock_limits_find_broken(const struct connector_evidence *e, const struct linux_mode *m,
				bool is_new, struct refusal broken[CLOCK_LIMITS])
{
	const struct lanes trained =
		is_trained_to_its_limit(e) ? e->link.in_use : (struct lanes){ 0 };
	const struct refusal limits[CLOCK_LIMITS] = {
		of_edid(e, m, is_new),
		clock_limit(RULE_ADAPTER_LIMIT, clock_limits_adapter_khz(e)),
		of_lanes(e, RULE_LINK_LIMIT, e->link.offered),
		of_lanes(e, RULE_TRAINED_LIMIT, trained),
		of_driver(e),
	};
	size_t count = 0;

	for (size_t i = 0; i < CLOCK_LIMITS; i++)
		if (breaks(e, m, limits[i]))
			broken[count++] = limits[i];
	return count;
}

struct refusal clock_limits_lowest_broken(const struct connector_evidence *e,
					  const struct linux_mode *m, bool is_new)
{
	struct refusal broken[CLOCK_LIMITS], lowest = { .rule = RULE_NONE };
	const size_t count = clock_limits_find_broken(e, m, is_new, broken);

	for (size_t i = 0; i < count; i++)
		if (is_lower(broken[i], lowest))
			lowest = broken[i];
	return lowest;
}
