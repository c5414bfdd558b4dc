#include "diagnose/judge/causes/features.h"

#include "diagnose/judge/rules.h"
#include "diagnose/judge/trial.h"
#include "diagnose/signal.h"
#include "edid/blocks/cta.h"
#include "edid/blocks/displayid.h"
#include "edid/linux/desktop.h"
#include "edid/linux/flaws.h"

#define MOST_RANGE_HZ 510

/* False if the kernel has no EDID, or takes none of these features from it. */
static bool read_traits(const struct connector_evidence *e, struct traits *traits)
{
	if (!e->copy.size || !linux_reads_link(&e->copy))
		return false;
	traits_read(&e->copy, traits);
	return true;
}

static void fix_hdr(struct verdict *v, struct fault *fault)
{
	struct remedy remedy = { 0 };

	remedy_add(&remedy, "hdr", "from-displayid");
	trial_remedy(v, fault, &remedy);
}

/* Where the EDID states it, for one that Linux or the desktops miss. */
static const char *place_of_hdr(const struct connector_evidence *e,
				const struct desktop_view *desktop)
{
	const struct item block = item_first(&e->copy, CTA_HDR_STATIC);

	if (!block.at)
		return "only in DisplayID. Linux and the desktops read it from a CTA data block "
		       "alone";
	if (!e->view.hdr10)
		return "only in a block that this kernel skips";
	if (desktop->refusal)
		return "where Linux finds it, but desktops cannot parse this EDID";
	if (block.parent)
		return "only inside DisplayID. Linux finds it there, but desktops do not";
	return "outside its first CTA extension. Linux finds it there, but KWin and gamescope do "
	       "not";
}

void judge_hdr(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct desktop_view desktop;
	struct traits traits;

	if (!read_traits(e, &traits) || !traits.hdr10)
		return;
	texts_add(&v->checked, "HDR");
	desktop_view_read(&e->copy, &desktop);
	if (e->view.hdr10 && desktop.pq && !desktop.bt2020_rgb)
		texts_add(&v->notes,
			  "The EDID states HDR10 but not BT.2020 RGB, so GNOME and gamescope offer "
			  "no HDR. "
			  "'ddctool edit --hdr' adds it, but the colours may then be wrong.");
	else if (!e->view.hdr10 || !desktop.hdr)
		fix_hdr(v,
			verdict_fault(v, "The EDID states HDR10 %s.", place_of_hdr(e, &desktop)));
}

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
	const enum vrr_source foreign = offers_is_hdmi_sink(e) ? VRR_ADAPTIVE_SYNC : VRR_HDMI;

	for (const struct vrr *r = traits->vrr; r < traits->vrr + traits->vrr_count; r++) {
		*range = *r;
		if (r->source == VRR_HDMI && !r->max_hz)
			range->max_hz = highest_hz(&e->view.modes);
		if (r->source != VRR_DISPLAYID && r->source != foreign &&
		    rules_is_variable(range->min_hz, range->max_hz))
			return true;
	}
	return false;
}

static bool driver_can_vary(const struct connector_evidence *e)
{
	const uint32_t ports = e->rules->vrr;

	if (e->connector.driver->is_console || e->connector.driver->is_firmware)
		return false;
	return (ports & PORTS(e->connector.port)) &&
	       (!offers_is_hdmi_sink(e) || (ports & PORTS(PORT_HDMI))) &&
	       (e->driver.has_vrr_property || !e->driver.has_rates);
}

static const char *vrr_rule(const struct connector_evidence *e)
{
	if (!offers_is_hdmi_sink(e))
		return "Linux takes the range from the range limits of an EDID 1.4 with continuous "
		       "frequencies";
	if (!e->view.is_hdmi)
		return "It has no HDMI block, so the driver sends DVI";
	return e->rules->hdmi_vrr == HDMI_VRR_FREESYNC ?
		       "On HDMI this driver reads only the FreeSync block" :
		       "On HDMI this driver reads only HDMI's own range";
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
	    offers_is_hdmi_sink(e) || !rules_is_variable(range->min_hz, range->max_hz))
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

void judge_vrr(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct remedy remedy = { 0 };
	struct traits traits;
	struct vrr range;

	if (!read_traits(e, &traits) ||
	    (!find_stated_vrr(e, &traits, &range) && !find_vrr_in_limits(v, &range)))
		return;
	if (!e->driver.has_rates && driver_can_vary(e) && rules_finds_vrr(e)) {
		texts_add(&v->unchecked,
			  "whether the driver offers variable refresh: /dev/dri/card%u cannot be "
			  "read",
			  e->connector.card);
		return;
	}
	texts_add(&v->checked, "variable refresh");
	if (e->driver.vrr_capable)
		return;

	struct fault *fault =
		verdict_fault(v,
			      "The EDID states variable refresh from %u to %u Hz in its %s block, "
			      "and the driver does not offer it.",
			      range.min_hz, range.max_hz, vrr_source_names[range.source]);

	if (!driver_can_vary(e)) {
		fault_no_fix(fault, "the driver cannot do variable refresh on this connector, "
				    "whatever the EDID says");
		return;
	}
	if (e->link.can_vary == NO) {
		if (e->link.adapter.kind)
			fault_no_fix(fault, "the adapter's DPCD does not allow it. Connect the "
					    "monitor without that adapter");
		else
			fault_no_fix(fault, "the monitor's DPCD does not allow it. Switch FreeSync "
					    "or Adaptive-Sync on in the monitor's menu");
		return;
	}
	fault->certain = e->driver.has_rates && !rules_finds_vrr(e);
	if (rules_finds_vrr(e)) {
		fault_no_fix(fault, "the EDID is in order. It may be switched off in the monitor's "
				    "menu, or an adapter, "
				    "the card or the laptop's firmware may lack it");
		return;
	}
	fault_say(fault, " %s.", vrr_rule(e));
	if (offers_is_hdmi_sink(e))
		remedy.effect = "The fix states it in that form too; it is not certain that the "
				"monitor follows.";
	remedy_add(&remedy, "vrr", "%u-%zu", range.min_hz, min_size(range.max_hz, MOST_RANGE_HZ));
	trial_remedy(v, fault, &remedy);
}

static const struct fault *find_missing_speakers(const struct verdict *v)
{
	for (const struct fault *f = v->faults; f < v->faults + v->count; f++)
		if (f->flaw == flaws_of_front_speakers())
			return f;
	return NULL;
}

/* A codec's vendor is unknown on some kernels, and none is known for a driver that has no row. */
static bool may_be_of(const struct sound_pin *pin, const struct graphics_driver *driver)
{
	return driver->name && !driver->is_console &&
	       (!pin->vendor || pin->vendor == driver->pci_vendor);
}

static uint32_t model_of(const struct connector_evidence *e)
{
	return e->copy.size ? edid_number(e->copy.bytes + EDID_MAKER, 4) : 0;
}

static size_t count_twins_that_are_on(const struct verdict *v)
{
	size_t count = 0;

	for (size_t n = 0; n < v->all->count; n++)
		count += v->all->connectors[n].is_on &&
			 model_of(&v->all->connectors[n]) == model_of(v->evidence);
	return count;
}

/* Nothing ties a pin to a connector, so any pin that has this model of monitor will do. */
static void judge_sound_driver(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	bool has_pins = false;
	size_t informed = 0;

	for (const struct sound_pin *pin = v->all->pins; pin < v->all->pins + v->all->pin_count;
	     pin++) {
		has_pins |= may_be_of(pin, e->connector.driver);
		informed += pin->valid && pin->monitor == model_of(e) &&
			    (pin->formats || !e->view.channels);
	}
	if (informed && informed < count_twins_that_are_on(v)) {
		texts_add(&v->unchecked,
			  "sound: the sound driver has the formats of only %zu of the %zu monitors "
			  "of this model, and does not say of which",
			  informed, count_twins_that_are_on(v));
	} else if (informed) {
		texts_add(&v->checked, "sound");
	} else if (!v->judge_again && e->view.channels) {
		/* In a trial, the driver would hand the new formats over. */
		return;
	} else if (signal_is_unknown(e) && has_pins) {
		texts_add(&v->unchecked, "whether the sound driver has the monitor's formats: the "
					 "output may be off");
	} else if (!signal_is_sent(e) || !has_pins) {
		texts_add(&v->unchecked, "whether the sound driver has the monitor's formats: %s",
			  has_pins ? "the output is off" :
				     "it shows none of this card's in /proc/asound");
	} else {
		struct fault *fault =
			verdict_fault(v, "The EDID offers sound and the output is on, but the "
					 "sound driver has not been given the monitor's formats.");

		if (!e->view.channels) {
			struct remedy remedy = { 0 };

			fault_say(fault, " The EDID states basic audio and lists no format, and "
					 "the sound driver drops such a list.");
			remedy_add(&remedy, "audio", "stereo");
			trial_remedy(v, fault, &remedy);
			return;
		}
		fault_no_fix(fault, "the EDID is in order. The graphics driver hands it over when "
				    "it sets a mode, so turn "
				    "the output off and on; and see that no setting of the driver "
				    "turns audio off");
	}
}

void judge_audio(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const uint32_t ports = PORTS(PORT_HDMI) | PORTS(PORT_DP) | PORTS(PORT_MST);
	const struct fault *speakers = find_missing_speakers(v);
	struct remedy remedy = { 0 };
	struct traits traits;

	if (!(PORTS(e->connector.port) & ports) || !read_traits(e, &traits) ||
	    (!traits.basic_audio && !traits.audio_count))
		return;
	if (speakers) {
		fault_share_fix(verdict_fault(v, "The EDID offers sound, but through the flaw "
						 "above it has no front speakers."),
				speakers);
	} else if (e->connector.port == PORT_HDMI && !e->view.is_hdmi) {
		remedy_add(&remedy, "port", "hdmi");
		trial_remedy(v,
			     verdict_fault(v, "The EDID offers sound, but it has no HDMI block, so "
					      "the driver sends DVI, which carries none."),
			     &remedy);
	} else {
		judge_sound_driver(v);
	}
}
