#include "diagnose/offered_modes.h"

#include "edid/blocks/traits.h"

#include <math.h>

/* Linux adds 59.94 Hz to a TV's 60 Hz. That is slower, but not what was asked for. */
static bool is_better_match(const struct linux_mode *a, const struct linux_mode *b, double hz)
{
	const bool a_has_rate = fabs(mode_refresh_hz(&a->mode) - hz) < hz / 2000,
		   b_has_rate = fabs(mode_refresh_hz(&b->mode) - hz) < hz / 2000;

	if (a_has_rate != b_has_rate)
		return a_has_rate;
	return a->mode.clock_khz < b->mode.clock_khz;
}

const struct linux_mode *offered_find_listed(const struct connector_evidence *e,
					     const struct request *request)
{
	const struct linux_modes *modes = &e->view.modes;
	const struct linux_mode *slowest = NULL;
	struct request sent = *request;

	sent.mode = request->vic ? mode_unrepeated(&request->mode) : request->mode;
	for (const struct linux_mode *m = modes->all; m < modes->all + modes->count; m++)
		if (request_matches(&sent, &(struct timing){ .mode = m->mode }) &&
		    (!slowest || is_better_match(m, slowest, request->hz)))
			slowest = m;
	return slowest;
}

static bool has_size(const struct driver_mode *offered, const struct mode *mode)
{
	return offered->width == mode->width && offered->height == mode->height &&
	       offered->interlaced == mode_is_interlaced(mode);
}

/*
 * sysfs lists only the size of each mode, and a driver drops the fastest modes first. So a mode is
 * taken to be offered if there are more @lines of its size than slower modes.
 */
static bool has_line_for(const struct connector_evidence *e, const struct request *request,
			 size_t lines)
{
	const struct linux_mode *wanted = offered_find_listed(e, request);
	const struct linux_modes *listed = &e->view.modes;
	size_t slower = 0;

	if (!wanted)
		return false;
	for (const struct linux_mode *m = listed->all; m < listed->all + listed->count; m++) {
		const bool has_same_line =
			m->mode.width == wanted->mode.width &&
			m->mode.height == wanted->mode.height &&
			mode_is_interlaced(&m->mode) == mode_is_interlaced(&wanted->mode);
		const bool is_slower =
			m->mode.clock_khz < wanted->mode.clock_khz && m->hz != wanted->hz;

		slower += has_same_line && is_slower && !m->only_420;
	}
	return lines > slower;
}

bool offered_has_request(const struct connector_evidence *e, const struct request *request)
{
	const struct mode wanted = request->vic ? mode_unrepeated(&request->mode) : request->mode;
	const double hz = request->exact ? mode_refresh_hz(&wanted) : request->hz;
	size_t of_that_size = 0;

	for (const struct driver_mode *m = e->driver.modes; m < e->driver.modes + e->driver.count;
	     m++) {
		if (!has_size(m, &wanted))
			continue;
		if (hz <= 0 || (e->driver.has_rates && fabs(m->millihertz / 1e3 - hz) < 0.9))
			return true;
		of_that_size++;
	}
	return !e->driver.has_rates && has_line_for(e, request, of_that_size);
}

bool offered_has_mode(const struct connector_evidence *e, const struct mode *mode)
{
	return offered_has_request(e, &(struct request){ *mode, .exact = true });
}

/* Some monitors have an HDMI block in the EDID of their DisplayPort input too. */
bool offered_is_hdmi_sink(const struct connector_evidence *e)
{
	const enum adapter_kind adapter = e->link.adapter.kind;

	if (e->connector.port == PORT_HDMI || e->registers.is_passive)
		return true;
	if (!e->view.is_hdmi || e->connector.port == PORT_PANEL)
		return false;
	if (e->link.has_dpcd && e->connector.port == PORT_DP && adapter != ADAPTER_BRANCH)
		return adapter == ADAPTER_TO_HDMI || adapter == ADAPTER_TO_DVI;
	return !evidence_is_displayport_edid(e);
}

bool offered_can_be_420(const struct connector_evidence *e, const struct linux_mode *m)
{
	if (m->only_420)
		return true;
	return e->copy.size && !(e->rules->refuses & REFUSES_420) &&
	       e->link.adapter.carries_420 != NO && traits_allows_420(&e->copy, &m->mode, m->hz);
}

uint32_t offered_needed_khz(const struct connector_evidence *e, const struct linux_mode *m)
{
	return bandwidth_needed_khz(m->mode.clock_khz, offered_can_be_420(e, m));
}

static uint32_t rounded_hz(const struct driver_mode *d)
{
	return d->millihertz / 1000 + (d->millihertz % 1000 >= 500);
}

bool offered_is_only_420(const struct connector_evidence *e, const struct driver_mode *d)
{
	const struct linux_modes *listed = &e->view.modes;

	for (const struct linux_mode *m = listed->all; m < listed->all + listed->count; m++)
		if (m->only_420 && has_size(d, &m->mode) && m->hz == rounded_hz(d) &&
		    fabs((double)m->mode.clock_khz - d->clock_khz) < 0.005 * d->clock_khz)
			return true;
	return false;
}

uint32_t offered_min_khz(const struct connector_evidence *e, const struct driver_mode *d)
{
	const struct linux_mode m = {
		{ .width = d->width, .height = d->height, .clock_khz = d->clock_khz },
		rounded_hz(d),
		.only_420 = offered_is_only_420(e, d)
	};

	return offered_needed_khz(e, &m);
}

uint32_t offered_fastest_khz(const struct connector_evidence *e)
{
	uint32_t fastest = 0;

	for (const struct driver_mode *d = e->driver.modes; d < e->driver.modes + e->driver.count;
	     d++)
		if (d->clock_khz > fastest)
			fastest = (uint32_t)max_size(fastest, offered_min_khz(e, d));
	return fastest;
}
