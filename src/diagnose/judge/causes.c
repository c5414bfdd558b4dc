#include "diagnose/judge/causes.h"

#include "diagnose/judge/causes/judges.h"
#include "diagnose/judge/driver_model.h"
#include "diagnose/judge/verdict.h"

#include <string.h>

/* clang-format off */
const struct cause_row causes[CAUSES] = {
	[CAUSE_OVERRIDE] = { "override-not-in-force", STAGE_SETTINGS, judge_overrides,
		"an entry of drm.edid_firmware has no effect: its file is missing or refused, its connector is "
		"mistyped, or the initramfs lacks the file. An override that is in force is only mentioned, and "
		"so is a bad chip behind it" },
	[CAUSE_FORCED_OFF] = { "forced-off", STAGE_SETTINGS, judge_forced_off,
		"the connector is forced off, and not by the kernel's command line. This is reported even when "
		"no connector is named. Seeing it needs root and debugfs" },
	[CAUSE_NO_ANSWER] = { "no-answer", STAGE_EDID, judge_no_answer,
		"the kernel finds a monitor, but no chip answers" },
	[CAUSE_NO_EDID] = { "no-edid", STAGE_EDID, judge_no_edid,
		"the kernel has no EDID, and the chip could not be looked at. The console of a virtual machine "
		"or a server needs none" },
	[CAUSE_UNSTABLE] = { "unstable-link", STAGE_EDID, judge_unstable,
		"reads disagree, so the fault is not in the chip's bytes. A single read that equals "
		"the kernel's copy is trusted, so a rare error can go unseen. With --watch, also a monitor or an "
		"EDID that comes and goes" },
	[CAUSE_BLANK] = { "blank-chip", STAGE_EDID, judge_blank,
		"the chip is erased" },
	[CAUSE_CORRUPT] = { "corrupt-edid", STAGE_EDID, judge_corrupt,
		"the chip, or the kernel's copy, holds damaged bytes. The report says whether a repair is proven with "
		"the default donors. A read that repeats a few bytes may come from a sound chip" },
	[CAUSE_STAND_IN] = { "stand-in-edid", STAGE_EDID, judge_stand_in,
		"NVIDIA's driver could not read the monitor, and has put an EDID of its own in its place" },
	[CAUSE_NOT_PROBED] = { "not-probed", STAGE_EDID, judge_not_probed,
		"the connector's status is unknown, as it is until something has the driver probe it. Beside a "
		"monitor that works, an unknown connector on which nothing answers is no fault" },
	[CAUSE_STALE] = { "stale-copy", STAGE_EDID, judge_stale,
		"the kernel holds other bytes than the chip; or a monitor answers on the named connector, but "
		"gives no hotplug signal" },
	[CAUSE_NO_MONITOR] = { "no-monitor", STAGE_EDID, judge_no_monitor,
		"nothing is plugged into the named connector. The fix makes a virtual display" },
	[CAUSE_LINK] = { "link-fault", STAGE_LINK, judge_link,
		"the output is on, and a lane is not locked, or the monitor is not descrambling above 340 MHz, or "
		"the driver reports a failed link; or --watch saw one of these, or errors. An output that is off or "
		"asleep is no fault" },
	[CAUSE_FLAWED] = { "flawed-edid", STAGE_PICTURE, judge_flaws,
		"the EDID in use fails the check of 'ddctool info --strict'. Each kind of flaw is one finding. "
		"A flaw that costs nothing on this machine gets a note, unless the driver's rules are unknown" },
	[CAUSE_NO_MODES] = { "no-modes", STAGE_PICTURE, judge_no_modes,
		"the driver offers none of the EDID's modes" },
	[CAUSE_MODE_MISSING] = { "mode-not-in-edid", STAGE_PICTURE, judge_missing_mode,
		"the EDID lacks the mode of --mode. The fix stays within the speed that the EDID states, or says "
		"that it raises that. On a built-in panel it keeps the panel's own blanking" },
	[CAUSE_MODE_REFUSED] = { "mode-refused", STAGE_PICTURE, judge_refused_mode,
		"the EDID lists that mode, or prefers a mode, that the driver does not offer. The report names "
		"each part that limits it, the rate needed and the rate to be had, and what would fit. If the driver "
		"has dropped a mode that is better than any it offers, that gets a note" },
	[CAUSE_HDR] = { "hdr-not-seen", STAGE_PICTURE, judge_hdr,
		"the EDID states HDR10 in a form that Linux or the desktops do not read. Inside DisplayID, "
		"they read it from libdisplay-info 0.4.0 on. HDR without BT.2020 "
		"gets a note" },
	[CAUSE_VRR] = { "vrr-not-seen", STAGE_PICTURE, judge_vrr,
		"the EDID states variable refresh, and the driver does not offer it. What the port, an adapter "
		"or the driver cannot do by design gets a note with the workaround. Range limits alone count only if the monitor's DPCD "
		"allows it too" },
	[CAUSE_AUDIO] = { "audio-not-seen", STAGE_PICTURE, judge_audio,
		"the EDID offers sound, but it lacks the front speakers or HDMI's block, or the sound driver "
		"did not get it. The last is judged only while the output is on" },
};
/* clang-format on */

bool causes_concern(const struct evidence *all, const struct connector_evidence *e)
{
	if (all->named[0])
		return !strcmp(all->named, e->connector.full);
	return e->is_examined || !e->connector.connected;
}

static bool is_hidden(const struct verdict *v, enum stage stage)
{
	if (stage == STAGE_SETTINGS)
		return false;
	if (!v->evidence->is_examined || verdict_find(v, CAUSE_FORCED_OFF))
		return true;
	if (v->evidence->connector.is_unprobed && stage != STAGE_EDID)
		return true;
	for (const struct fault *f = v->faults; f < v->faults + v->count; f++)
		if (causes[f->cause].stage == STAGE_EDID && stage == STAGE_PICTURE)
			return true;
	return false;
}

static void judge_stage(struct verdict *v, enum stage stage)
{
	for (v->cause = 0; v->cause < CAUSES; v->cause++)
		if (causes[v->cause].stage == stage && !is_hidden(v, stage))
			causes[v->cause].judge(v);
}

static void judge(struct verdict *v)
{
	judge_stage(v, STAGE_SETTINGS);
	judge_stage(v, STAGE_EDID);
	/* The picture is judged by the kernel's copy, so that copy must be sound. */
	if (!is_hidden(v, STAGE_PICTURE)) {
		v->cause = CAUSE_CORRUPT;
		judge_copy_checksum(v);
	}
	judge_stage(v, STAGE_LINK);
	judge_stage(v, STAGE_PICTURE);
}

/* With no connector named, it is enough that one of them offers the mode. */
static bool is_to_offer(const struct evidence *all, const struct connector_evidence *e,
			const struct request *mode)
{
	if (all->named[0] || offered_has_request(e, mode))
		return true;
	for (const struct connector_evidence *other = all->connectors;
	     other < all->connectors + all->count; other++)
		if (offered_has_request(other, mode))
			return false;
	return true;
}

/* Whether the fix of @earlier cures @f too. A trial cannot show that for a fault of the sound. */
static bool is_cured_along(const struct fault *earlier, const struct fault *f)
{
	if (earlier->cause == f->cause || causes[f->cause].stage != STAGE_PICTURE)
		return false;
	if (earlier->cause == CAUSE_NO_MODES && f->cause == CAUSE_MODE_REFUSED &&
	    earlier->limit.needed_khz == f->limit.needed_khz)
		return true;
	if (f->cause == CAUSE_AUDIO && !f->cured)
		return false;
	return earlier->cured & (1U << f->cause);
}

void causes_judge(struct verdict *v, const struct evidence *all, const struct connector_evidence *e)
{
	struct request mode;

	memset(v, 0, sizeof(*v));
	v->all = all;
	v->evidence = e;
	v->judge_again = judge;
	if (all->mode[0] && !request_parse_stored(&mode, all->mode, true, &(struct error){ 0 }) &&
	    is_to_offer(all, e, &mode))
		v->mode = &mode;
	judge(v);
	for (struct fault *f = v->faults; f < v->faults + v->count; f++) {
		/* A command that is cut short could end inside its quotes. */
		if (strlen(f->fix) + 1 >= sizeof(f->fix))
			fault_no_fix(f, "the command would be too long");
		for (const struct fault *earlier = v->faults; earlier < f; earlier++)
			f->follows |= is_cured_along(earlier, f);
	}
	steps_choose(v);
	v->mode = NULL;
}
