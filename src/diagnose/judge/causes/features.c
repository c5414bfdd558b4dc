#include "diagnose/judge/causes/judges.h"

#include "diagnose/judge/driver_model.h"
#include "diagnose/judge/trial.h"
#include "diagnose/link_signal.h"
#include "edid/blocks/cta.h"
#include "edid/blocks/displayid.h"
#include "edid/linux/desktop.h"
#include "edid/linux/flaws.h"

static void fix_hdr(struct verdict *v, struct fault *fault)
{
	struct remedy remedy = { 0 };

	remedy_add(&remedy, "hdr", "from-displayid");
	trial_remedy(v, fault, &remedy);
}

/* Where the EDID states HDR, if Linux or the desktops miss it there. */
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
		return "only inside DisplayID. Linux finds it there, but desktops do so only with "
		       "libdisplay-info 0.4.0 or later, so an update may cure it";
	return "outside its first CTA extension. Linux finds it there, but KWin and gamescope do "
	       "not";
}

void judge_hdr(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct desktop_view desktop;
	struct traits traits;

	if (!evidence_read_traits(e, &traits) || !traits.hdr10)
		return;
	texts_add(&v->checked, "HDR");
	desktop_view_read(&e->copy, &desktop);
	if (e->view.hdr10 && desktop.pq && !desktop.bt2020_rgb)
		texts_add(&v->notes,
			  "The EDID states HDR10 but not BT.2020 RGB, so GNOME and gamescope offer "
			  "no HDR. "
			  "'ddctool edit --hdr' adds it, but the colours may then be wrong.");
	else if (!e->view.hdr10 || !desktop.hdr)
		fix_hdr(v, verdict_fault(v,
					 "The screen has HDR, but desktops may not offer it. The "
					 "EDID states HDR10 %s.",
					 place_of_hdr(e, &desktop)));
}

static const struct fault *find_missing_speakers(const struct verdict *v)
{
	for (const struct fault *f = v->faults; f < v->faults + v->count; f++)
		if (f->flaw && f->flaw->loss == LOSS_STEREO)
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
		/* In a trial of a fix, assume that the sound driver gets the new formats. */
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
			verdict_fault(v, "The monitor gets no sound. The EDID offers it and the "
					 "output is on, but the "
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

	if (!(PORTS(e->connector.port) & ports) || !evidence_read_traits(e, &traits) ||
	    (!traits.basic_audio && !traits.audio_count))
		return;
	if (speakers) {
		fault_share_fix(verdict_fault(v, "Stereo sound may not play. The EDID offers "
						 "sound, but through the flaw "
						 "above it has no front speakers."),
				speakers);
	} else if (e->connector.port == PORT_HDMI && !e->view.is_hdmi) {
		remedy_add(&remedy, "port", "hdmi");
		trial_remedy(v,
			     verdict_fault(v, "The monitor gets no sound. The EDID offers it, but "
					      "has no HDMI block, so "
					      "the driver sends DVI, which carries none."),
			     &remedy);
	} else {
		judge_sound_driver(v);
	}
}
