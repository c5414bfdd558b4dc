#include "diagnose/chip.h"

#include "edid/blocks/contents.h"
#include "edid/blocks/inspect.h"
#include "repair/mend.h"

#include <string.h>

static bool is_valid(const struct edid *edid)
{
	return edid->size && !edid_validate(edid, &(struct error){ 0 });
}

/* Puts the kernel's earlier copy in the chip's place, or else an EDID that nearly any monitor can
 * show. */
static void fix_with_stand_in(const struct verdict *v, struct fault *fault)
{
	const struct connector_evidence *e = v->evidence;

	if (is_valid(&e->copy)) {
		verdict_append(fault->message,
			       " The command below keeps the EDID that the kernel read earlier.");
		verdict_append(fault->fix, "cat /sys/class/drm/%s/edid >%s.bin && ",
			       e->connector.full, e->connector.name);
	} else {
		verdict_append(fault->message, " The command below offers 1920x1080 and 1024x768 "
					       "instead; change the modes to suit.");
		verdict_append(fault->fix,
			       "ddctool create%s --add-mode 1920x1080@60 --add-mode 1024x768@60 -o "
			       "%s.bin && ",
			       strncmp(e->connector.name, "VGA", 3) ? "" : " --port vga",
			       e->connector.name);
	}
	verdict_fix_override(v, fault, NULL);
}

static void judge_unplugged(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct fault *fault;

	if (e->chip.state == CHIP_READ && is_valid(&e->chip.edid)) {
		fault = verdict_fault(
			v, "stale-copy",
			"A monitor answers with a valid EDID, but the kernel finds none here. "
			"It missed the plugging in, or the connector is forced off, or the cable's "
			"hotplug wire is broken.");
		fault->certain = false;
		verdict_fix_probe(v, fault);
		return;
	}
	fault = verdict_fault(v, "no-monitor",
			      "The kernel finds no monitor on this connector. Check the cable, the "
			      "monitor's power and its input. "
			      "If you want a virtual display here, the command below makes one.");
	verdict_append(fault->fix, "ddctool create --add-mode 1920x1080@60 -o %s.bin && ",
		       e->connector.name);
	verdict_fix_override(v, fault, NULL);
}

static void judge_unstable(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct fault *fault = verdict_fault(
		v, "unstable-link",
		"Reads of the same bytes disagree or break off, so the fault is in the cable, "
		"an adapter or a switch, and not in the chip. Do not write to it; reseat or "
		"replace the cable.");

	if (!is_valid(&e->chip.edid) || is_valid(&e->copy)) {
		fix_with_stand_in(v, fault);
		return;
	}
	verdict_append(fault->message,
		       " Until then, the command below has Linux use one good read.");
	verdict_append(fault->fix, "%sddctool read %s -o %s.bin && ", v->sudo, e->connector.full,
		       e->connector.name);
	verdict_fix_override(v, fault, NULL);
}

static void judge_blank(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct fault *fault = verdict_fault(
		v, "blank-chip",
		"Every byte of the chip reads as %02X. %s No donors can repair that, since nothing "
		"is left to match.",
		e->chip.edid.bytes[0],
		e->chip.hides_nack    ? "This adapter reads an absent chip the same way." :
		e->chip.edid.bytes[0] ? "It has been erased." :
					"It has been erased, or the data line is stuck low.");

	v->asked_donors = true;
	fault->certain = !e->chip.hides_nack && e->chip.edid.bytes[0];
	if (!fault->certain || !is_valid(&e->copy)) {
		fix_with_stand_in(v, fault);
		return;
	}
	verdict_append(fault->message,
		       " The kernel still has the EDID that it read earlier: if this is the same "
		       "monitor, write that back before you replug it.");
	verdict_append(fault->fix,
		       "cat /sys/class/drm/%s/edid >%s.bin && %sddctool write %s %s.bin --reload%s",
		       e->connector.full, e->connector.name, v->sudo, e->connector.full,
		       e->connector.name, v->yes);
}

static void judge_corrupt(struct verdict *v, const struct error *why, donor_source *donors)
{
	static struct mend mend;
	const struct connector_evidence *e = v->evidence;
	const struct pool *pool = donors(&e->chip.edid);
	const bool mended = pool && !mend_edid(&mend, pool, &e->chip.edid, 0, &(struct error){ 0 });
	struct fault *fault = verdict_fault(
		v, "corrupt-edid",
		"Repeated reads agree, so the chip itself holds damaged bytes (%.300s).",
		why->cause);

	v->asked_donors = true;
	v->repairable = mended && mend.proven;
	if (v->repairable) {
		verdict_append(fault->message, " The default donors prove a repair.");
		verdict_append(fault->fix, "%sddctool repair %s --write --reload%s", v->sudo,
			       e->connector.full, v->yes);
		return;
	}
	verdict_append(fault->message,
		       " The default donors prove no repair; see 'ddctool donors pack' for more.");
	if (is_valid(&e->copy) || !mended || !mend.usable || mend.lacks) {
		fix_with_stand_in(v, fault);
		return;
	}
	verdict_append(
		fault->message,
		" The command below has Linux use the best guess, and leaves the chip as it is.");
	verdict_append(fault->fix, "%sddctool repair %s --guess -o %s.bin; ", v->sudo,
		       e->connector.full, e->connector.name);
	verdict_fix_override(v, fault, NULL);
}

static void judge_copy(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;

	if (edid_unknown_size(&e->chip.edid))
		verdict_unchecked(v, "the chip's last %zu bytes, which this adapter cannot reach",
				  edid_unknown_size(&e->chip.edid));
	if (evidence_agrees(e))
		return;
	if (evidence_is_built_in(e) && e->copy.size) {
		verdict_note(v, "The kernel's EDID differs from the chip's. For a built-in panel "
				"the firmware may supply one; if you changed the chip, reboot.");
		return;
	}
	verdict_fix_probe(v, verdict_fault(v, "stale-copy",
					   "The chip holds a valid EDID, but the kernel has %s. It "
					   "has not read the chip since that changed.",
					   e->copy.size ? "other bytes" : "none"));
}

static void judge_unseen(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct error why;

	verdict_unchecked(v, "the chip: %.400s%s%.400s", e->chip.why.cause,
			  e->chip.why.hint[0] ? "; " : "", e->chip.why.hint);
	if (e->overridden || evidence_is_built_in(e) || is_valid(&e->copy))
		return;

	struct fault *fault =
		e->copy.size && edid_validate(&e->copy, &why) ?
			verdict_fault(v, "corrupt-edid",
				      "The kernel's copy is damaged (%.300s). Without a look at "
				      "the chip, it may be the chip or the cable.",
				      why.cause) :
			verdict_fault(v, "no-edid",
				      "A monitor is connected, but the kernel has no EDID for it. "
				      "Without a look at the chip, that may be "
				      "a blank or damaged chip, a bad cable, or a monitor that "
				      "does not answer.");

	fault->certain = false;
	if (e->connector.buses.count && e->chip.why.status == STATUS_NO_DEVICE)
		verdict_append(fault->fix, "%smodprobe i2c-dev; %sddctool diagnose %s", v->sudo,
			       v->sudo, e->connector.full);
	else
		fix_with_stand_in(v, fault);
}

void diagnose_chip(struct verdict *v, donor_source *donors)
{
	const struct connector_evidence *e = v->evidence;
	const struct edid *edid = &e->chip.edid;
	struct error why;

	if (!e->connector.connected) {
		judge_unplugged(v);
	} else if (e->chip.state == CHIP_UNSEEN) {
		judge_unseen(v);
	} else if (e->overridden) {
		if (e->chip.state != CHIP_READ || edid_is_damaged(edid))
			verdict_note(v, "The chip behind the override gives no valid EDID%s.",
				     e->chip.state == CHIP_UNSTABLE ? " reliably" : "");
	} else if (e->chip.state == CHIP_SILENT && evidence_is_built_in(e)) {
		verdict_unchecked(v, "the chip: none answers, as is usual for a built-in panel "
				     "that is off or has none");
	} else if (e->chip.state == CHIP_SILENT) {
		struct fault *fault =
			verdict_fault(v, "no-answer",
				      "The kernel finds a monitor, but no chip answers on its bus. "
				      "The cable or an adapter may lack the DDC wires, the monitor "
				      "may be off, or the chip may be dead.");

		fault->certain = false;
		fix_with_stand_in(v, fault);
	} else if (e->chip.state == CHIP_UNSTABLE) {
		judge_unstable(v);
	} else if (contents_classify(edid->bytes, edid->size) == CONTENTS_BLANK) {
		judge_blank(v);
	} else if (edid_is_damaged(edid) && edid_validate(edid, &why)) {
		judge_corrupt(v, &why, donors);
	} else {
		judge_copy(v);
	}
}
