#include "diagnose/picture.h"

#include "base/text.h"
#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/blocks/traits.h"

#include <math.h>
#include <string.h>

/* Drivers take a narrower range for a fixed rate. */
#define LEAST_VRR_SPAN_HZ 11
/* DSC comes down to 8 bits a pixel, from 24. */
#define DSC_RATIO 3

static const struct linux_mode *find_listed(const struct connector_evidence *e,
					    const struct request *request)
{
	const struct linux_modes *modes = &e->view.modes;
	const struct linux_mode *slowest = NULL;
	struct request sent = *request;

	sent.mode = request->vic ? mode_unrepeated(&request->mode) : request->mode;
	for (const struct linux_mode *m = modes->all; m < modes->all + modes->count; m++)
		if (request_matches(&sent, &(struct timing){ .mode = m->mode }) &&
		    (!slowest || m->mode.clock_khz < slowest->mode.clock_khz))
			slowest = m;
	return slowest;
}

bool diagnose_offers(const struct connector_evidence *e, const struct request *request)
{
	const struct mode wanted = request->vic ? mode_unrepeated(&request->mode) : request->mode;
	const double hz = request->exact ? mode_refresh_hz(&wanted) : request->hz;

	for (const struct driver_mode *m = e->driver.modes; m < e->driver.modes + e->driver.count;
	     m++)
		if (m->width == wanted.width && m->height == wanted.height &&
		    m->interlaced == mode_is_interlaced(&wanted) &&
		    (hz <= 0 || (e->driver.has_rates ? fabs(m->hz - hz) < 0.9 :
						       find_listed(e, request) != NULL)))
			return true;
	return false;
}

static bool is_tmds(const struct connector_evidence *e)
{
	return text_starts_with(e->connector.name, "HDMI-") ||
	       text_starts_with(e->connector.name, "DVI-") || e->view.is_hdmi;
}

/* HDMI has 4:2:0, which halves the clock, for CTA's modes of 2160 lines and more. */
static bool can_be_420(const struct connector_evidence *e, const struct linux_mode *m)
{
	struct traits traits;

	traits_read(&e->copy, &traits);
	return m->only_420 || (traits.ycbcr420 && m->mode.height >= 2160 && m->hz >= 48);
}

/* Describes the link that the EDID states, and returns whether the mode can get through it. */
static bool explain_link(const struct connector_evidence *e, const struct linux_mode *m,
			 struct fault *fault)
{
	const struct linux_view *view = &e->view;
	const bool halves = can_be_420(e, m),
		   is_dvi = !view->is_hdmi && text_starts_with(e->connector.name, "HDMI-");
	const uint32_t khz = m->mode.clock_khz >> halves,
		       most_khz = is_dvi ? 1000 * DVI_MOST_MHZ : view->max_tmds_khz;

	if (halves)
		verdict_append(fault->message, ", or half of that in 4:2:0");
	if (!is_tmds(e) || !most_khz) {
		verdict_append(fault->message, ". The EDID states no limit for the link");
		return true;
	}
	verdict_append(fault->message,
		       is_dvi ? ". The EDID has no HDMI block, so drivers hold it to %u MHz" :
				". The EDID states a limit of %u MHz",
		       most_khz / 1000);
	if (view->frl_gbit_s)
		verdict_append(fault->message, ", and %u Gbit/s%s on a fixed rate link",
			       view->frl_gbit_s, view->dsc ? " with DSC" : "");
	return khz <= most_khz ||
	       hdmi_frl_carries(view->frl_gbit_s, view->dsc ? m->mode.clock_khz / DSC_RATIO : khz,
				8);
}

static void fix_by_adding(const struct verdict *v, struct fault *fault, const char *mode,
			  uint32_t khz)
{
	const struct connector_evidence *e = v->evidence;
	char options[VERDICT_TEXT] = "";

	if (!e->view.is_hdmi && text_starts_with(e->connector.name, "HDMI-") &&
	    khz > 1000 * DVI_MOST_MHZ)
		verdict_append(options, "--physical-address 1.0.0.0 ");
	verdict_append(options, "--add-mode ");
	verdict_append_word(options, mode);
	verdict_fix_edit(v, fault, options);
}

static void judge_refused(struct verdict *v, const struct linux_mode *m)
{
	const struct connector_evidence *e = v->evidence;
	const struct mode *mode = &m->mode;
	char name[48];
	struct mode lean;

	mode_describe(mode, name, sizeof(name));

	struct fault *fault = verdict_fault(
		v, "mode-refused",
		"The EDID lists %s, and the driver does not. It needs a pixel clock of %.1f MHz, "
		"which is %.1f Gbit/s of data at 8 bits per colour",
		name, mode->clock_khz / 1e3, mode->clock_khz * 24e-6);

	linux_name(mode, name, sizeof(name));
	if (!explain_link(e, m, fault)) {
		verdict_append(fault->message, ", so the EDID itself is the limit. The monitor may "
					       "have a setting for a faster HDMI version.");
		if (mode->clock_khz > 1000 * FORUM_MOST_MHZ)
			return;
		verdict_append(fault->message, " The command below raises the limit, but the "
					       "monitor may not work that fast.");
		fix_by_adding(v, fault, name, mode->clock_khz);
		return;
	}
	fault->certain = false;
	verdict_append(fault->message,
		       ", so the limit is the graphics card, the cable or an adapter%s.",
		       e->driver.link_failed ? "; the driver reports a failed link" :
		       m->only_420	     ? ", or the driver has no 4:2:0" :
					       "");
	if (mode_is_interlaced(mode) ||
	    !mode_calculate(&lean, FORMULA_CVT_RB2, mode->width, mode->height, m->hz) ||
	    lean.clock_khz > 0.97 * mode->clock_khz)
		return;
	verdict_append(fault->message,
		       " With reduced blanking it needs %.1f MHz, which may get through.",
		       lean.clock_khz / 1e3);
	snprintf(name + strlen(name), sizeof(name) - strlen(name), ",rb2");
	fix_by_adding(v, fault, name, lean.clock_khz);
}

static void judge_missing(struct verdict *v, const char *text)
{
	const struct connector_evidence *e = v->evidence;
	struct fault *fault = verdict_fault(
		v, "mode-not-in-edid",
		"%s %.200s, so the driver does not offer it. The command below adds it, "
		"but the monitor may not be able to show it.",
		e->copy.size ? "As Linux reads it, the EDID has no mode" :
			       "There is no EDID to list",
		text);
	char mode[VERDICT_TEXT] = "";
	struct request full;

	verdict_append(mode, strpbrk(text, "@: ") ? "%s" : "%s@60", text);
	if (request_parse(&full, mode, false, &(struct error){ 0 }))
		return;
	if (e->copy.size) {
		fix_by_adding(v, fault, mode, full.mode.clock_khz);
		return;
	}
	verdict_append(fault->fix, "ddctool create --add-mode ");
	verdict_append_word(fault->fix, mode);
	verdict_append(fault->fix, " -o %s.bin && ", e->connector.name);
	verdict_fix_override(v, fault, NULL);
}

void diagnose_mode(struct verdict *v, const struct request *request, const char *text)
{
	const struct connector_evidence *e = v->evidence;
	const struct linux_mode *first = e->view.modes.all;

	if (!request) {
		/* Many drivers refuse interlacing, and a desktop then simply takes the next mode.
		 */
		if (e->driver.has_rates && e->driver.count && first->preferred &&
		    !mode_is_interlaced(&first->mode) &&
		    !diagnose_offers(e, &(struct request){ first->mode, .exact = true }))
			judge_refused(v, first);
		return;
	}
	if (!e->driver.has_rates)
		verdict_unchecked(v,
				  "the driver's refresh rates: /dev/dri/card%u cannot be read, so "
				  "only the sizes were compared",
				  e->connector.card);
	if (diagnose_offers(e, request))
		verdict_note(v, "The driver offers %s%.200s.",
			     e->driver.has_rates ? "" : "the size of ", text);
	else if (find_listed(e, request))
		judge_refused(v, find_listed(e, request));
	else
		judge_missing(v, text);
}

static void judge_hdr(struct verdict *v, const struct traits *traits)
{
	const struct connector_evidence *e = v->evidence;
	const struct item panel = item_first(&e->copy, DISPLAYID_PARAMETERS2);
	bool states_hdr10 = false;
	char options[48] = "--hdr from-displayid";

	for (size_t i = 0; i < traits->hdr_count; i++)
		states_hdr10 |= !strcmp(traits->hdr[i], "HDR10");
	if (!states_hdr10 || e->view.hdr10 || !linux_reads_link(&e->copy))
		return;
	if (traits_luminance(&e->copy, &panel).peak < 100)
		snprintf(options, sizeof(options), "--hdr %.0f",
			 traits->nits.peak >= 100 ? traits->nits.peak : 400);
	verdict_fix_edit(v,
			 verdict_fault(v, "hdr-not-seen",
				       "The EDID states HDR10 only %s. Linux and most desktops "
				       "read it from a CTA data block alone.",
				       item_first(&e->copy, CTA_HDR_STATIC).at ?
					       "in a block that this kernel skips" :
					       "in DisplayID"),
			 options);
}

/* On HDMI each driver reads the range for itself, so only its own word would count. */
static void judge_vrr(struct verdict *v, const struct traits *traits)
{
	const struct connector_evidence *e = v->evidence;
	char options[32];

	if (!(e->connector.driver->vrr & PORTS(e->connector.port)) || e->driver.vrr_capable ||
	    e->view.is_hdmi || e->view.vrr_max_hz >= e->view.vrr_min_hz + LEAST_VRR_SPAN_HZ ||
	    !linux_reads_link(&e->copy))
		return;
	for (const struct vrr *r = traits->vrr; r < traits->vrr + traits->vrr_count; r++) {
		/* DisplayID's range limits say which fixed rates work, and promise no variable one.
		 */
		if (!strcmp(r->source, "DisplayID") || !r->min_hz ||
		    r->max_hz < r->min_hz + LEAST_VRR_SPAN_HZ)
			continue;
		snprintf(options, sizeof(options), "--vrr %u-%u", r->min_hz,
			 (uint32_t)min_size(r->max_hz, 510));
		verdict_fix_edit(
			v,
			verdict_fault(v, "vrr-not-seen",
				      "The EDID states variable refresh from %u to %u Hz only in "
				      "its %s block. Linux takes the range from the range limits "
				      "of an EDID 1.4 with continuous frequencies.",
				      r->min_hz, r->max_hz, r->source),
			options);
		return;
	}
}

void diagnose_hdr_and_vrr(struct verdict *v)
{
	struct traits traits;

	if (!v->evidence->copy.size)
		return;
	traits_read(&v->evidence->copy, &traits);
	judge_hdr(v, &traits);
	judge_vrr(v, &traits);
}
