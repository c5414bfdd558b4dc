#include "diagnose/judge/causes/judges.h"

#include "diagnose/judge/driver_model.h"
#include "diagnose/judge/trial.h"

#define MAX_RANGE_HZ 510

static uint32_t highest_hz(const struct linux_modes *modes)
{
	uint32_t hz = 0;

	for (const struct linux_mode *m = modes->all; m < modes->all + modes->count; m++)
		hz = (uint32_t)max_size(hz, m->hz);
	return hz;
}

/* The first range that promises variable refresh on this kind of link. */
static bool find_stated_vrr(const struct connector_evidence *e, const struct traits *traits,
			    struct vrr *range)
{
	const enum vrr_source foreign = offered_is_hdmi_sink(e) ? VRR_ADAPTIVE_SYNC : VRR_HDMI;

	for (const struct vrr *r = traits->vrr; r < traits->vrr + traits->vrr_count; r++) {
		*range = *r;
		if (r->source == VRR_HDMI && !r->max_hz)
			range->max_hz = highest_hz(&e->view.modes);
		if (r->source != VRR_DISPLAYID && r->source != foreign &&
		    driver_model_is_variable(range->min_hz, range->max_hz))
			return true;
	}
	return false;
}

/*
 * On DisplayPort, drivers take the range limits as the range. Monitors with a fixed rate state
 * such limits too, so they promise it only together with the monitor's DPCD.
 */
static bool find_vrr_in_limits(struct verdict *v, struct vrr *range)
{
	const struct connector_evidence *e = v->evidence;
	const uint32_t port = PORTS(e->connector.port);

	*range = (struct vrr){ VRR_RANGE_LIMITS, e->view.vrr_min_hz, e->view.vrr_max_hz };
	if (!(port & (PORTS(PORT_DP) | PORTS(PORT_MST) | PORTS(PORT_PANEL))) ||
	    offered_is_hdmi_sink(e) || !driver_model_is_variable(range->min_hz, range->max_hz))
		return false;
	if (e->driver.vrr_capable || ((port & e->rules->vrr & PORTS(PORT_DP)) &&
				      e->link.can_vary == YES && !e->link.adapter.kind))
		return true;
	texts_add(&v->unchecked,
		  "variable refresh: the EDID has only range limits, of %u to %u Hz, which do not "
		  "prove that the monitor can do it%s",
		  range->min_hz, range->max_hz,
		  e->driver.has_rates ? ". The driver does not offer it" : "");
	return false;
}

static bool is_behind_adapter(const struct connector_evidence *e)
{
	if (e->link.adapter.kind)
		return true;
	return e->connector.port != PORT_HDMI && offered_is_hdmi_sink(e);
}

/* Why the driver has no variable refresh on this connector, whatever the EDID says; or NULL. */
static const char *connector_limit(const struct connector_evidence *e)
{
	const struct graphics_driver *driver = e->connector.driver;

	if (driver->is_console || driver->is_firmware || !e->rules->vrr)
		return "this driver has none";
	if (e->connector.port == PORT_MST && !(e->rules->vrr & PORTS(PORT_MST)))
		return "the driver has none behind a dock or hub";
	if (!(e->rules->vrr & PORTS(e->connector.port)))
		return "the driver has none on this port";
	if (e->driver.has_rates && !e->driver.has_vrr_property)
		return "the driver has none on this port";
	if (offered_is_hdmi_sink(e) && !(e->rules->vrr & PORTS(PORT_HDMI)))
		return "the driver has none behind an adapter to HDMI";
	return NULL;
}

/* Why this set-up lacks variable refresh with nothing broken, or NULL. */
static const char *design_limit(const struct connector_evidence *e)
{
	const char *limit = connector_limit(e);

	if (limit)
		return limit;
	if (is_behind_adapter(e))
		return "drivers pass it through only a few adapters";
	if (e->connector.port == PORT_PANEL) {
		if (e->link.can_vary == NO)
			return "the panel's DPCD does not allow it";
		if (driver_model_finds_vrr(e))
			return "the EDID is in order, and the laptop's firmware may not enable it";
	}
	if (!offered_is_hdmi_sink(e) || driver_model_finds_vrr(e))
		return NULL;
	if (!e->view.is_hdmi)
		return "the EDID has no HDMI block, so the driver sends DVI";
	/* The two protocols differ, so a FreeSync monitor must not be made to claim HDMI's. */
	if (e->rules->hdmi_vrr != HDMI_VRR_FREESYNC)
		return "on HDMI the driver has only HDMI's own VRR, and the monitor only FreeSync";
	return NULL;
}

/* A sentence with a space before it, or "". */
static const char *workaround(const struct connector_evidence *e)
{
	const bool is_direct_dp = e->connector.port == PORT_DP && !is_behind_adapter(e);

	if (evidence_is_built_in(e))
		return "";
	if (!(e->rules->vrr & PORTS(PORT_DP)) || is_direct_dp)
		return " It needs another driver or graphics card.";
	return " If the monitor has a DisplayPort input, connect that directly to the computer.";
}

static bool states_hdmi_vrr(const struct traits *traits)
{
	for (const struct vrr *r = traits->vrr; r < traits->vrr + traits->vrr_count; r++)
		if (r->source == VRR_HDMI)
			return true;
	return false;
}

static void report_fault(struct verdict *v, const struct traits *traits, const struct vrr *range)
{
	const struct connector_evidence *e = v->evidence;
	struct remedy remedy = { 0 };
	struct fault *fault =
		verdict_fault(v,
			      "The monitor has variable refresh, but the driver does not offer it. "
			      "The EDID states %u to %u Hz in its %s block.",
			      range->min_hz, range->max_hz, vrr_source_names[range->source]);

	if (e->link.can_vary == NO) {
		fault_no_fix(fault, "the monitor's DPCD does not allow it. Switch FreeSync "
				    "or Adaptive-Sync on in the monitor's menu");
		return;
	}
	if (driver_model_finds_vrr(e)) {
		fault->certain = false;
		fault_no_fix(fault, "the EDID is in order. It may be switched off in the monitor's "
				    "menu, or the driver or the card may lack it");
		return;
	}
	fault->certain = e->driver.has_rates;
	if (offered_is_hdmi_sink(e)) {
		fault_say(fault, " On HDMI this driver reads only the FreeSync block.");
		remedy.effect = "The fix states it in that form too; it is not certain that the "
				"monitor follows.";
	} else {
		fault_say(fault, " Linux takes the range from the range limits of an EDID 1.4 with "
				 "continuous frequencies.");
	}
	remedy_add(&remedy, "vrr", "%u-%zu", range->min_hz, min_size(range->max_hz, MAX_RANGE_HZ));
	/* With an HDMI block, that edit states HDMI's own VRR too, which this monitor lacks. */
	if (e->view.is_hdmi && !states_hdmi_vrr(traits)) {
		remedy_add(&remedy, "set", "cta.hdmi_forum.min_hz=0");
		remedy_add(&remedy, "set", "cta.hdmi_forum.max_hz=0");
	}
	trial_remedy(v, fault, &remedy);
}

void judge_vrr(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct traits traits;
	struct vrr range;

	if (!evidence_read_traits(e, &traits))
		return;
	if (!find_stated_vrr(e, &traits, &range) && !find_vrr_in_limits(v, &range))
		return;
	if (!e->driver.has_rates && !connector_limit(e) && driver_model_finds_vrr(e)) {
		texts_add(&v->unchecked,
			  "whether the driver offers variable refresh: /dev/dri/card%u cannot be "
			  "read",
			  e->connector.card);
		return;
	}
	texts_add(&v->checked, "variable refresh");
	if (e->driver.vrr_capable)
		return;

	const char *limit = design_limit(e);

	if (limit)
		texts_add(&v->notes,
			  "There is no variable refresh here: %s.%s The EDID states %u to %u Hz.",
			  limit, workaround(e), range.min_hz, range.max_hz);
	else
		report_fault(v, &traits, &range);
}
