#include "diagnose/judge/driver_model.h"

#include <math.h>
#include <string.h>

/* The pixel clocks at which cards, adapters and DisplayPort's links commonly end. */
static const uint32_t usual_limits_mhz[] = { 165, 180, 225, 300, 340, 360, 600, 720, 1080 };

static bool is_odd(const struct mode *m)
{
	return ((int32_t)m->width | m->h_front | m->h_sync | m->h_back) & 1;
}

static enum rule rule_of_shape(const struct connector_evidence *e, const struct linux_mode *m)
{
	const uint32_t refuses = e->rules->refuses;
	const struct mode *native = &e->view.modes.all->mode;

	if ((refuses & REFUSES_INTERLACED) && mode_is_interlaced(&m->mode))
		return RULE_INTERLACED;
	if ((refuses & REFUSES_420) && m->only_420)
		return RULE_NO_420;
	if (e->link.adapter.carries_420 == NO && m->only_420)
		return RULE_ADAPTER_NO_420;
	if (e->connector.port == PORT_PANEL && e->view.modes.count &&
	    (m->mode.width != native->width || m->mode.height != native->height))
		return RULE_PANEL_SIZE;
	return RULE_NONE;
}

static struct refusal first_refusal(const struct connector_evidence *e, const struct linux_mode *m,
				    bool is_new)
{
	struct refusal refusal = { .rule = rule_of_shape(e, m) };

	if (!refusal.rule)
		refusal = clock_limits_lowest_broken(e, m, is_new);
	if (!refusal.rule && (e->rules->refuses & REFUSES_ODD_TIMINGS) &&
	    e->connector.port == PORT_HDMI && is_odd(&m->mode))
		refusal.rule = RULE_ODD_TIMING;
	return refusal;
}

struct refusal driver_model_refusal(const struct connector_evidence *e, const struct linux_mode *m)
{
	return first_refusal(e, m, false);
}

struct refusal driver_model_refusal_of_new(const struct connector_evidence *e,
					   const struct linux_mode *m)
{
	return first_refusal(e, m, true);
}

static bool is_unexplained(const struct connector_evidence *e, const struct linux_mode *m)
{
	return !offered_has_mode(e, &m->mode) && !driver_model_refusal(e, m).rule;
}

/* The lowest clock above @fastest at which @m could have been sent, or UINT32_MAX. */
static uint32_t clock_above(const struct connector_evidence *e, const struct linux_mode *m,
			    uint32_t fastest, bool with_420)
{
	if (with_420 && offered_needed_khz(e, m) > fastest)
		return offered_needed_khz(e, m);
	return !m->only_420 && m->mode.clock_khz > fastest ? m->mode.clock_khz : UINT32_MAX;
}

uint32_t driver_model_unexplained_khz(const struct connector_evidence *e, bool with_420)
{
	const struct linux_modes *listed = &e->view.modes;
	const uint32_t fastest = offered_fastest_khz(e);
	uint32_t slowest = UINT32_MAX;

	for (const struct linux_mode *m = listed->all; m < listed->all + listed->count; m++) {
		const uint32_t khz = clock_above(e, m, fastest, with_420);

		if (khz < slowest && !mode_is_interlaced(&m->mode) && is_unexplained(e, m))
			slowest = khz;
	}
	return slowest;
}

/*
 * A mode that is refused for no known reason shows a limit between it and the fastest that is
 * offered. That limit is taken to be the lowest usual one in between.
 */
static uint32_t unknown_limit_khz(const struct connector_evidence *e)
{
	const uint32_t refused = driver_model_unexplained_khz(e, true),
		       fastest = offered_fastest_khz(e);

	if (refused == UINT32_MAX)
		return UINT32_MAX;
	for (size_t i = 0; i < COUNT_OF(usual_limits_mhz); i++)
		if (1000 * usual_limits_mhz[i] >= fastest)
			return (uint32_t)min_size(refused - 1, 1000 * (size_t)usual_limits_mhz[i]);
	return refused - 1;
}

/* Whether the same timing is listed now, and is refused for no known reason. */
static bool stays_refused(const struct connector_evidence *e, const struct mode *mode)
{
	const struct linux_mode *listed =
		offered_find_listed(e, &(struct request){ *mode, .exact = true });

	return listed && is_unexplained(e, listed);
}

static bool is_offered_now(const struct connector_evidence *e, const struct mode *mode)
{
	return offered_find_listed(e, &(struct request){ *mode, .exact = true }) &&
	       offered_has_mode(e, mode);
}

void driver_model_predict(const struct connector_evidence *before, struct connector_evidence *after)
{
	const struct linux_modes *listed = &after->view.modes;
	const uint32_t limit_khz = unknown_limit_khz(before);
	struct driver_view driver = { .has_rates = true };

	for (const struct linux_mode *m = listed->all; m < listed->all + listed->count; m++) {
		const struct mode *mode = &m->mode;

		if (is_offered_now(before, mode) ||
		    (!driver_model_refusal(after, m).rule &&
		     offered_needed_khz(after, m) <= limit_khz && !stays_refused(before, mode)))
			driver.modes[driver.count++] =
				(struct driver_mode){ mode->width, mode->height, mode->clock_khz,
						      (uint32_t)fmin(1e3 * mode_refresh_hz(mode),
								     UINT32_MAX),
						      mode_is_interlaced(mode) };
	}
	driver.has_vrr_property = before->driver.has_vrr_property || !before->driver.has_rates;
	/* If the EDID had VRR before and the driver still refused it, a new EDID will not help. */
	driver.vrr_capable = driver_model_finds_vrr(after) &&
			     (before->driver.vrr_capable || !driver_model_finds_vrr(before));
	after->driver = driver;
}

bool driver_model_finds_vrr(const struct connector_evidence *e)
{
	const enum hdmi_vrr reads = e->rules->hdmi_vrr;
	struct traits traits;

	if (!e->copy.size)
		return false;
	if (!offered_is_hdmi_sink(e))
		return (e->rules->ignores & IGNORES_DP_RANGE) ||
		       driver_model_is_variable(e->view.vrr_min_hz, e->view.vrr_max_hz);
	traits_read(&e->copy, &traits);
	for (const struct vrr *r = traits.vrr; e->view.is_hdmi && r < traits.vrr + traits.vrr_count;
	     r++) {
		if (r->source == VRR_FREESYNC && reads != HDMI_VRR_FORUM &&
		    driver_model_is_variable(r->min_hz, r->max_hz))
			return true;
		/* A maximum of 0 stands for the rate of the mode in use. */
		if (r->source == VRR_HDMI && reads != HDMI_VRR_FREESYNC && r->min_hz)
			return true;
	}
	return false;
}
