#include "diagnose/judge/causes/timings.h"

#include "diagnose/judge/causes/limit.h"
#include "diagnose/judge/driver_model.h"
#include "diagnose/judge/trial.h"

#include <stdio.h>
#include <string.h>

#define MAY_NOT_SHOW "The fix adds it, but the monitor may not be able to show it."

static void add_timing(struct remedy *remedy, const char *option, const struct mode *m)
{
	const int32_t width = (int32_t)m->width, height = (int32_t)m->height;

	remedy_add(remedy, option, "%.3f %d %d %d %d %d %d %d %d %chsync %cvsync",
		   m->clock_khz / 1e3, width, width + m->h_front, width + m->h_front + m->h_sync,
		   width + m->h_front + m->h_sync + m->h_back, height, height + m->v_front,
		   height + m->v_front + m->v_sync, height + m->v_front + m->v_sync + m->v_back,
		   m->flags & MODE_H_POSITIVE ? '+' : '-', m->flags & MODE_V_POSITIVE ? '+' : '-');
}

static const char *option_for(const struct linux_mode *m)
{
	return m->preferred ? "prefer" : "add-mode";
}

/* The back porch takes the odd pixels, so the rate changes only if the total was odd. */
static bool try_even(struct verdict *v, struct fault *fault, const struct linux_mode *m)
{
	const struct mode *odd = &m->mode;
	const int32_t total = (int32_t)odd->width + odd->h_front + odd->h_sync + odd->h_back;
	struct remedy remedy = {
		.effect = "The fix moves the timing by a pixel, so that all of them are even."
	};
	struct mode even = *odd;

	even.width &= ~1U;
	even.h_front &= ~1;
	even.h_sync += even.h_sync & 1;
	even.h_back = total + (total & 1) - (int32_t)even.width - even.h_front - even.h_sync;
	add_timing(&remedy, option_for(m), &even);
	return !mode_is_interlaced(odd) && trial_remedy(v, fault, &remedy);
}

/* Adds the mode @text, unless that would take the link beyond what the EDID states. */
static bool try_within_limit(struct verdict *v, struct fault *fault, const char *option,
			     const char *text, const char *effect)
{
	const struct connector_evidence *e = v->evidence;
	struct remedy remedy = { .creates = !e->copy.size, .effect = effect };
	struct request request;
	struct error err;

	if (request_parse(&request, text, false, &err))
		return fault_no_fix(fault, "%s", err.cause);

	const struct linux_mode m = { request.mode, linux_hz(&request.mode),
				      .only_420 = request.only_420 };
	const enum rule rule = driver_model_refusal_of_new(e, &m).rule;

	if (rule == RULE_EDID_LIMIT || rule == RULE_NO_HDMI_BLOCK)
		return false;
	remedy_add(&remedy, option, "%s", text);
	return trial_remedy(v, fault, &remedy);
}

static bool try_reduced(struct verdict *v, struct fault *fault, const struct linux_mode *m)
{
	char text[64], effect[160];
	struct mode reduced;

	if (mode_is_interlaced(&m->mode) || v->evidence->connector.port == PORT_PANEL ||
	    !mode_calculate(&reduced, FORMULA_CVT_RB2, m->mode.width, m->mode.height, m->hz) ||
	    reduced.clock_khz >= m->mode.clock_khz)
		return false;
	snprintf(text, sizeof(text), "%ux%u@%u,rb2", m->mode.width, m->mode.height, m->hz);
	snprintf(effect, sizeof(effect),
		 "The fix adds it with reduced blanking, at %.1f MHz; the monitor may not take "
		 "that timing.",
		 reduced.clock_khz / 1e3);
	return try_within_limit(v, fault, option_for(m), text, effect);
}

/*
 * Raises the EDID's clock limit, but only within the monitor's HDMI version. A faster version needs
 * other hardware.
 */
static bool try_raising(struct verdict *v, struct fault *fault, const struct linux_mode *m,
			const char *text)
{
	const struct connector_evidence *e = v->evidence;
	const uint32_t mhz = bandwidth_tmds_mhz(linux_link_khz(m), 8);
	struct remedy remedy = { 0 };

	if (mhz > TMDS_MAX_MHZ || (text && mhz > HDMI_1_MAX_MHZ))
		return false;
	if (text)
		remedy_add(&remedy, "add-mode", "%s", text);
	if (!e->view.is_hdmi)
		remedy_add(&remedy, "port", "hdmi");
	else if (mhz <= HDMI_1_MAX_MHZ || e->view.max_tmds_khz > 1000 * HDMI_1_MAX_MHZ)
		remedy_add(&remedy, "set", "cta.%s.max_tmds_mhz=%u",
			   mhz <= HDMI_1_MAX_MHZ ? "hdmi" : "hdmi_forum", mhz);
	else
		return false;
	return trial_remedy(v, fault, &remedy);
}

bool timings_fix_listed(struct verdict *v, struct fault *fault, const struct linux_mode *m)
{
	const enum rule rule = driver_model_refusal(v->evidence, m).rule;

	if (rule && !fault->limit.part)
		return fault_no_fix(fault, "nothing shows which timing would get through");
	if (rule == RULE_ODD_TIMING && try_even(v, fault, m))
		return true;
	if (rule == RULE_NO_HDMI_BLOCK && try_raising(v, fault, m, NULL))
		return true;
	if (try_reduced(v, fault, m) || (rule == RULE_EDID_LIMIT && try_raising(v, fault, m, NULL)))
		return true;
	return fault_no_fix(fault, "no other EDID would get that mode through");
}

/* An EDID that lists too little is common, so anything up to HDMI 2.0's speed may be tried. */
static bool is_far_beyond(const struct connector_evidence *e, const struct mode *mode)
{
	return e->copy.size && !force_is_on(e->force) && mode->clock_khz > 1000 * TMDS_MAX_MHZ &&
	       mode->clock_khz / 2 >
		       max_size(timing_fastest_khz(&e->copy), e->view.modes.all->mode.clock_khz);
}

bool timings_fix_unlisted(struct verdict *v, struct fault *fault, const char *typed)
{
	const struct connector_evidence *e = v->evidence;
	const bool is_panel = e->connector.port == PORT_PANEL && e->copy.size;
	char text[EVIDENCE_TEXT + 16];
	struct request request;
	struct error err;

	snprintf(text, sizeof(text), "%s%s", typed, v->mode->exact || v->mode->hz > 0 ? "" : "@60");
	if (request_parse(&request, text, false, &err))
		return fault_no_fix(fault, "%s", err.cause);

	const struct linux_mode m = { request.mode, linux_hz(&request.mode),
				      .only_420 = request.only_420 };
	const enum rule rule = driver_model_refusal_of_new(e, &m).rule;

	if (!rule && is_far_beyond(e, &m.mode))
		return fault_no_fix(fault,
				    "it needs %.0f MHz, which is more than twice what any mode of "
				    "this monitor does",
				    m.mode.clock_khz / 1e3);
	if (is_panel && !rule && !request.exact && !request.own) {
		snprintf(text + strlen(text), sizeof(text) - strlen(text), ",own");
		return try_within_limit(v, fault, "add-mode", text,
					"The fix adds it with the panel's own blanking, but the "
					"panel may not be able to show it.");
	}
	if (!rule && try_within_limit(v, fault, "add-mode", text, MAY_NOT_SHOW))
		return true;
	if (rule == RULE_ODD_TIMING && !request.exact && try_even(v, fault, &m))
		return true;
	if (!request.exact && try_reduced(v, fault, &m))
		return true;
	if (rule == RULE_NO_HDMI_BLOCK && try_raising(v, fault, &m, text))
		return true;
	if (rule)
		limit_explain(e, fault, &m, driver_model_refusal_of_new(e, &m));
	return fault_no_fix(fault, "adding the mode to the EDID would not get it through");
}

bool timings_fix_slower(struct verdict *v, struct fault *fault, const struct linux_mode *m)
{
	static const char *const common[] = { "1920x1080@60", "1280x720@60", "640x480@60" };
	static const char effect[] =
		"The fix prefers a slower mode, which the monitor may not be able to show.";
	char own_size[48];
	struct request request;

	snprintf(own_size, sizeof(own_size), "%ux%u@60", m->mode.width, m->mode.height);
	if (m->hz > 60 && try_within_limit(v, fault, "prefer", own_size, effect))
		return true;
	for (size_t i = 0; i < COUNT_OF(common) && v->evidence->connector.port != PORT_PANEL; i++)
		if (!request_parse(&request, common[i], false, &(struct error){ 0 }) &&
		    request.mode.width < m->mode.width && request.mode.height <= m->mode.height &&
		    try_within_limit(v, fault, "prefer", common[i], effect))
			return true;
	return false;
}
