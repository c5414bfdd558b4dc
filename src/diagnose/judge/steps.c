#include "diagnose/judge/verdict.h"

#include "diagnose/judge/clock_limits.h"
#include "diagnose/judge/suspects.h"
#include "diagnose/link_signal.h"

#include <stdio.h>
#include <string.h>

/* A monitor's slower setting for an input carries all modes below this. */
#define SLOW_INPUT_KHZ 280000

/* The cheapest comes first. */
enum step_kind {
	STEP_SURE_FIX,
	STEP_BRIGHTNESS,
	STEP_INPUT,
	STEP_OUTPUT_ON,
	STEP_CLEAR_OVERRIDE,
	STEP_OUTPUT_AGAIN,
	STEP_FASTER_INPUT,
	STEP_VRR_MENU,
	STEP_REPLUG,
	STEP_SLOWER_MODE,
	STEP_OTHER_MODE,
	STEP_MAINS,
	STEP_REBOOT,
	STEP_PI_CONFIG,
	STEP_ENABLE_AT_BOOT,
	STEP_LOAD_DRIVER,
	STEP_NO_ADAPTER,
	STEP_DISPLAYPORT,
	STEP_CABLE,
	STEP_PREVIOUS_KERNEL,
	STEP_UNSURE_FIX,
	STEP_UPDATE_DESKTOP,
	STEP_REPAIR_BY_BUS,
	STEP_DONORS,
	STEP_ON_THE_MACHINE,
	STEP_KINDS,
};

#define STEP(kind) (1U << STEP_##kind)
#define FIX_STEPS (STEP(SURE_FIX) | STEP(UNSURE_FIX))
/* These need a monitor at the end of a cable. */
#define MONITOR_STEPS                                                                     \
	(STEP(INPUT) | STEP(FASTER_INPUT) | STEP(VRR_MENU) | STEP(REPLUG) | STEP(MAINS) | \
	 STEP(NO_ADAPTER) | STEP(DISPLAYPORT) | STEP(CABLE))
#define BEFORE_A_FIX                                                                              \
	(STEP(INPUT) | STEP(CLEAR_OVERRIDE) | STEP(FASTER_INPUT) | STEP(VRR_MENU) | STEP(MAINS) | \
	 STEP(PI_CONFIG))
#define DRIVER_STEPS (STEP(REBOOT) | STEP(PREVIOUS_KERNEL))

/* clang-format off */
static const char *const texts[STEP_KINDS] = {
	[STEP_SURE_FIX] = "Run the fix.",
	[STEP_BRIGHTNESS] = "Raise the brightness.",
	[STEP_INPUT] = "Check the monitor's power and input.",
	[STEP_OUTPUT_ON] = "Turn the output on in the display settings.",
	[STEP_CLEAR_OVERRIDE] = "Do without the override; see 'ddctool override clear'.",
	[STEP_OUTPUT_AGAIN] = "Turn the output off and on in the display settings.",
	[STEP_FASTER_INPUT] = ("In the monitor's or TV's menu, turn on the faster setting for this input, such as "
			       "HDMI 2.1, Enhanced, Deep Colour or DisplayPort 1.4; or use a faster input."),
	[STEP_VRR_MENU] = "In the monitor's menu, turn on FreeSync, Adaptive-Sync or VRR.",
	[STEP_REPLUG] = "Unplug the video cable, and plug it in again.",
	[STEP_SLOWER_MODE] = "Choose a slower mode.",
	[STEP_OTHER_MODE] = "Choose another mode.",
	[STEP_MAINS] = "Unplug the monitor from the mains for a minute, and plug it in again.",
	[STEP_REBOOT] = "Reboot.",
	[STEP_PI_CONFIG] = "Put hdmi_enable_4kp60=1 in config.txt, use the port HDMI0, and reboot.",
	[STEP_ENABLE_AT_BOOT] = "Take this connector's video= option out of the kernel's command line, and reboot.",
	[STEP_LOAD_DRIVER] = "Take nomodeset out of the kernel's command line, or install the graphics driver.",
	[STEP_NO_ADAPTER] = "Connect the monitor without the adapter or dock, or through a faster one.",
	[STEP_DISPLAYPORT] = "Connect the monitor by DisplayPort, if both ends have it.",
	[STEP_CABLE] = "Use another cable or port, with no adapter or switch.",
	[STEP_PREVIOUS_KERNEL] = "Boot the previous kernel.",
	[STEP_UNSURE_FIX] = "Run the fix.",
	[STEP_UPDATE_DESKTOP] = "Update the desktop and libdisplay-info.",
	[STEP_REPAIR_BY_BUS] = "Find the monitor's bus with 'ddctool list', and run 'ddctool repair /dev/i2c-N --write'.",
	[STEP_DONORS] = "Look for this model's EDID with 'ddctool donors find MODEL'.",
	[STEP_ON_THE_MACHINE] = "Run 'ddctool override list' and 'ddctool diagnose' on the machine itself.",
};
/* clang-format on */

/* Whether there is an override although the monitor's own EDID is sound. */
static bool has_needless_override(const struct connector_evidence *e)
{
	return e->overridden && evidence_has_good_read(e);
}

static bool is_driver_unsettled(const struct limit *limit)
{
	return !limit->rules || (limit->rules & (1U << RULE_TRAINED_LIMIT)) || !limit->part;
}

static uint32_t steps_for_limit(const struct connector_evidence *e, const struct limit *limit)
{
	uint32_t steps = 0;

	if (limit->rules & (1U << RULE_EDID_LIMIT | 1U << RULE_NO_HDMI_BLOCK))
		steps |= STEP(FASTER_INPUT);
	if (limit->rules & (1U << RULE_ADAPTER_LIMIT | 1U << RULE_ADAPTER_NO_420))
		steps |= STEP(NO_ADAPTER);
	if (limit->rules & (1U << RULE_LINK_LIMIT))
		steps |= e->link.adapter.kind ? STEP(NO_ADAPTER) : STEP(FASTER_INPUT);
	if (limit->rules & (1U << RULE_DRIVER_LIMIT)) {
		if (e->rules->hdmi_limit.config_txt_lifts)
			steps |= STEP(PI_CONFIG);
		else if (e->connector.driver->pci_vendor)
			steps |= STEP(DISPLAYPORT);
	}
	if (steps & STEP(PI_CONFIG))
		return steps;
	if (!is_driver_unsettled(limit))
		return steps | (limit->available_khz ? STEP(SLOWER_MODE) : STEP(OTHER_MODE));
	steps |= DRIVER_STEPS;
	if (limit->part == LIMIT_DRIVER)
		return steps;
	return steps | (e->connector.port == PORT_MST ? STEP(NO_ADAPTER) : STEP(CABLE));
}

static uint32_t steps_for_missing_mode(const struct verdict *v, const struct fault *f)
{
	const struct connector_evidence *e = v->evidence;
	const bool has_settings = e->connector.port != PORT_VGA && e->connector.port != PORT_DVI;
	const uint32_t steps = f->limit.needed_khz ? steps_for_limit(e, &f->limit) : 0;

	if (e->connector.driver->is_firmware)
		return STEP(LOAD_DRIVER);
	if (has_needless_override(e))
		return STEP(CLEAR_OVERRIDE);
	if (!has_settings || !e->copy.size || e->overridden)
		return steps;
	/* A TV in its slower setting leaves the fast modes out of its EDID. */
	if (v->mode->mode.clock_khz > max_size(timing_fastest_khz(&e->copy), SLOW_INPUT_KHZ))
		return steps | STEP(FASTER_INPUT);
	return steps;
}

/* Whether the kernel holds the monitor's only good EDID, which a replug would lose. */
static bool holds_only_copy(const struct connector_evidence *e)
{
	return evidence_has_good_copy(e) && !evidence_has_good_read(e) && !e->overridden;
}

static uint32_t steps_for_unread_edid(const struct connector_evidence *e, const struct fault *f)
{
	if (!suspects_include_cable(e))
		return DRIVER_STEPS;
	if (f->cause == CAUSE_UNSTABLE || !f->certain)
		return STEP(MAINS) | STEP(CABLE) | STEP(PREVIOUS_KERNEL);
	if (f->cause == CAUSE_STAND_IN)
		return STEP(MAINS) | STEP(REBOOT);
	if (holds_only_copy(e) && f->fix[0])
		return 0;
	/* Many monitors serve their EDID from RAM, which they load again at power-up. */
	if (!e->damage.proven)
		return STEP(MAINS) | STEP(DONORS);
	return STEP(MAINS) | (e->chip.read_only && !f->fix[0] ? STEP(REPAIR_BY_BUS) : 0);
}

static uint32_t steps_for_link(const struct connector_evidence *e, const struct fault *f)
{
	if (!suspects_include_cable(e))
		return STEP(OUTPUT_AGAIN) | DRIVER_STEPS;
	if (f->needs_new_link)
		return STEP(OUTPUT_AGAIN) | STEP(REPLUG) |
		       (f->certain ? STEP(REBOOT) : STEP(INPUT));
	if (!f->certain && !e->watched.count)
		return STEP(INPUT) | STEP(CABLE) | STEP(PREVIOUS_KERNEL);
	return STEP(SLOWER_MODE) | STEP(CABLE) | STEP(PREVIOUS_KERNEL);
}

static uint32_t steps_for_stale_copy(const struct connector_evidence *e, const struct fault *f)
{
	if (!e->connector.connected)
		return STEP(REPLUG) | STEP(MAINS);
	if (f->fix[0])
		return 0;
	return suspects_include_cable(e) ? STEP(REPLUG) : STEP(REBOOT);
}

static uint32_t steps_for_vrr(const struct connector_evidence *e, const struct fault *f)
{
	if (f->fix[0])
		return STEP(VRR_MENU);
	return STEP(VRR_MENU) | STEP(PREVIOUS_KERNEL) |
	       (e->link.adapter.kind ? STEP(NO_ADAPTER) : 0);
}

/* The steps for a fault, apart from running its fix. */
static uint32_t steps_for_cause(const struct verdict *v, const struct fault *f)
{
	const struct connector_evidence *e = v->evidence;

	switch (f->cause) {
	case CAUSE_OVERRIDE:
		return f->fix[0] ? 0 : STEP(ON_THE_MACHINE);
	case CAUSE_NO_ANSWER:
	case CAUSE_NO_EDID:
	case CAUSE_UNSTABLE:
	case CAUSE_BLANK:
	case CAUSE_CORRUPT:
	case CAUSE_STAND_IN:
		return steps_for_unread_edid(e, f);
	case CAUSE_STALE:
		return steps_for_stale_copy(e, f);
	case CAUSE_NO_MONITOR:
		if (e->force_at_boot == FORCE_OFF && !f->fix[0])
			return STEP(ENABLE_AT_BOOT);
		return STEP(INPUT) | STEP(CABLE) | STEP(PREVIOUS_KERNEL);
	case CAUSE_LINK:
		return steps_for_link(e, f);
	case CAUSE_FLAWED:
		return f->fix[0] ? 0 : STEP(DONORS);
	case CAUSE_NO_MODES:
	case CAUSE_MODE_REFUSED:
		return f->limit.needed_khz ? steps_for_limit(e, &f->limit) :
					     DRIVER_STEPS | STEP(DONORS);
	case CAUSE_MODE_MISSING:
		return steps_for_missing_mode(v, f);
	case CAUSE_HDR:
		return STEP(UPDATE_DESKTOP);
	case CAUSE_VRR:
		return steps_for_vrr(e, f);
	case CAUSE_AUDIO:
		return f->fix[0] ? 0 : STEP(OUTPUT_AGAIN) | DRIVER_STEPS;
	default:
		return 0;
	}
}

/* Whatever the monitor can be made to do by itself is tried before an override. */
static uint32_t steps_for_fault(const struct verdict *v, const struct fault *f)
{
	uint32_t steps = steps_for_cause(v, f);

	if (!suspects_include_cable(v->evidence))
		steps &= ~(uint32_t)MONITOR_STEPS;
	if (f->cause == CAUSE_NO_MODES)
		steps &= ~(STEP(SLOWER_MODE) | STEP(OTHER_MODE));
	if (!f->fix[0] && !steps)
		return f->cause == CAUSE_MODE_MISSING ? STEP(OTHER_MODE) : DRIVER_STEPS;
	if (!f->fix[0])
		return steps;
	if (f->certain && !(steps & BEFORE_A_FIX))
		return steps | STEP(SURE_FIX);
	return steps | STEP(UNSURE_FIX);
}

static uint32_t steps_for_dark_screen(const struct connector_evidence *e)
{
	const bool is_off = !signal_is_sent(e) && !signal_is_unknown(e);
	const uint32_t on = is_off ? STEP(OUTPUT_ON) : 0;

	if (e->connector.driver->is_firmware)
		return STEP(LOAD_DRIVER);
	if (has_needless_override(e))
		return on | STEP(CLEAR_OVERRIDE) | STEP(SLOWER_MODE) | STEP(PREVIOUS_KERNEL);
	if (e->connector.port == PORT_PANEL)
		return STEP(BRIGHTNESS) | (is_off ? on : STEP(REBOOT)) | STEP(PREVIOUS_KERNEL);
	if (!suspects_include_cable(e))
		return on | DRIVER_STEPS;
	return STEP(INPUT) | (is_off ? on : STEP(SLOWER_MODE)) | STEP(PREVIOUS_KERNEL);
}

static void write_text(const struct verdict *v, enum step_kind kind, char text[STEP_TEXT])
{
	const struct connector_evidence *e = v->evidence;
	const struct connector *c = &e->connector;

	snprintf(text, STEP_TEXT, "%s", texts[kind]);
	if (kind == STEP_MAINS && holds_only_copy(e))
		snprintf(text, STEP_TEXT,
			 "Copy " CONNECTOR_SYSFS
			 "/%s/edid to a file of your own, since the kernel may "
			 "forget it. Then unplug the monitor from the mains for a minute.",
			 c->full);
	if (kind == STEP_PREVIOUS_KERNEL && c->driver->is_out_of_tree)
		snprintf(text, STEP_TEXT, "Boot the previous kernel or NVIDIA driver.");
}

/* Adds those of @steps that are not in @taken while there is room, and keeps the list sorted. */
static void take(struct verdict *v, uint32_t steps, const struct fault *fault, uint32_t *taken)
{
	if (*taken & FIX_STEPS)
		steps &= ~(uint32_t)FIX_STEPS;
	for (uint32_t kind = 0; kind < STEP_KINDS && v->step_count < VERDICT_MAX_STEPS; kind++) {
		const uint32_t bit = 1U << kind;

		if (!(steps & ~*taken & bit))
			continue;

		const size_t at = (size_t)__builtin_popcount(*taken & (bit - 1));
		struct next_step *step = &v->steps[at];

		memmove(step + 1, step, (v->step_count++ - at) * sizeof(*step));
		*step = (struct next_step){ .fault = fault, .is_fix = bit & FIX_STEPS };
		write_text(v, kind, step->text);
		*taken |= bit;
	}
}

void steps_choose(struct verdict *v)
{
	uint32_t taken = 0;

	if (!v->count && v->evidence->is_examined && v->evidence->connector.connected)
		take(v, steps_for_dark_screen(v->evidence), NULL, &taken);
	for (const struct fault *f = v->faults; f < v->faults + v->count; f++)
		if (!f->follows)
			take(v, steps_for_fault(v, f), f, &taken);
}
