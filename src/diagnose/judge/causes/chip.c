#include "diagnose/judge/causes/judges.h"

#include "diagnose/judge/causes/replace.h"
#include "diagnose/judge/fix.h"
#include "diagnose/judge/suspects.h"
#include "edid/blocks/contents.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"

#include <string.h>

/* The longest pattern to look for: one transfer of a DisplayPort adapter has up to 16 bytes. */
#define MAX_PERIOD 16

/* Whether the chip is in @state, and no override hides it from Linux. */
static bool chip_is(const struct connector_evidence *e, enum chip_state state)
{
	return !e->overridden && e->chip.state == state;
}

static bool is_blank(const struct connector_evidence *e)
{
	const struct edid *edid = &e->chip.edid;

	return edid->size && contents_classify(edid->bytes, edid->size) == CONTENTS_BLANK;
}

static bool has_stand_in(const struct connector_evidence *e)
{
	return e->copy.size && identity_is_stand_in(&e->copy);
}

/* An MST hub passes no write on to a chip. */
static bool can_be_written(const struct connector_evidence *e)
{
	return !e->damage.refused_write && !e->chip.read_only && e->connector.port != PORT_MST;
}

static const char *describe_presence(const struct connector_evidence *e)
{
	const enum connector_force force = e->force == FORCE_UNKNOWN ? e->force_at_boot : e->force;

	return force_is_on(force) ? "The connector is forced on, with or without a monitor" :
				    "The kernel finds a monitor";
}

/* A panel may have its timing from the firmware. With none, Linux offers modes up to 1024x768. */
static bool is_panel_without_timing(const struct connector_evidence *e)
{
	if (!text_starts_with(e->connector.name, "eDP") || e->copy.size || !e->driver.count)
		return false;
	for (size_t n = 0; n < e->driver.count; n++)
		if (e->driver.modes[n].width > 1024 || e->driver.modes[n].height > 768)
			return false;
	return true;
}

static bool needs_edid(const struct connector_evidence *e)
{
	return !evidence_is_built_in(e) || is_panel_without_timing(e);
}

void judge_no_answer(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;

	if (!e->connector.connected || !chip_is(e, CHIP_SILENT))
		return;
	if (!needs_edid(e)) {
		texts_add(&v->unchecked, "the chip: none answers, as is usual for %s",
			  e->connector.driver->is_console ?
				  "a console with no monitor" :
				  "a built-in panel that is off or has none");
		return;
	}

	struct fault *fault = verdict_fault(v,
					    "No EDID can be read from the monitor. %s, but no chip "
					    "answers on its bus. The cause may be %s.",
					    describe_presence(e), suspects_of_signal(e));

	fault->certain = false;
	replace_with_best(v, fault);
}

/*
 * If root or i2c-dev would make the chip readable, the fix is to read it. Otherwise replace the
 * EDID.
 */
static void read_chip_or_replace(struct verdict *v, struct fault *fault)
{
	const struct connector_evidence *e = v->evidence;

	if (e->chip.state == CHIP_UNSEEN && (!v->all->is_root || v->all->lacks_i2c_dev)) {
		fault_say(fault, " The command reads the chip, and then prints the fix.");
		fix_add(fault, "%smodprobe i2c-dev; %sddctool diagnose %s", fix_sudo(v),
			fix_sudo(v), e->connector.full);
		return;
	}
	replace_with_best(v, fault);
}

static void fix_unseen(struct verdict *v, struct fault *fault)
{
	fault->certain = false;
	read_chip_or_replace(v, fault);
}

void judge_no_edid(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const struct error *why = &e->chip.why;
	const bool is_tmds = e->connector.port == PORT_HDMI || e->connector.port == PORT_DVI;
	const char *also = is_tmds ? ", and the link's registers on its bus" : "";

	if (e->chip.state != CHIP_UNSEEN)
		return;
	texts_add(&v->unchecked, "the chip%s: %.400s%s%.400s", also, why->cause,
		  why->hint[0] ? "; " : "", why->hint);
	if (e->connector.driver->is_firmware)
		texts_add(&v->notes,
			  "This is the picture that the firmware has set up. No graphics "
			  "driver runs it, so it has one mode.");
	if (!e->connector.connected || e->overridden || e->copy.size)
		return;
	if (e->connector.driver->is_console)
		texts_add(&v->notes, "This is the console of a virtual machine or a server, which "
				     "needs no EDID.");
	if (needs_edid(e))
		fix_unseen(v, verdict_fault(v,
					    "A monitor is connected, but the kernel has no EDID "
					    "for it. The chip could not be read. It may be blank "
					    "or damaged, or the cause may be %s.",
					    suspects_of_signal(e)));
}

void judge_unstable(struct verdict *v)
{
	if (chip_is(v->evidence, CHIP_UNSTABLE))
		replace_with_best(
			v,
			verdict_fault(v,
				      "The monitor's EDID does not arrive intact. Reads of the "
				      "same bytes disagree or break off, so the fault is not in "
				      "the chip's bytes: do not write to it. The cause may be %s.",
				      suspects_of_signal(v->evidence)));
	else
		judge_drop_outs(v);
}

static const char *explain_blank(const struct evidence_of_chip *chip)
{
	if (chip->hides_nack)
		return "This adapter's driver reads an absent chip the same way.";
	return chip->edid.bytes[0] ?
		       "It has been erased." :
		       "It has been erased, or the driver or a fault holds the data line low.";
}

void judge_blank(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const struct connector *c = &e->connector;
	const bool certain = !e->chip.hides_nack && e->chip.edid.bytes[0];

	if (!chip_is(e, CHIP_READ) || !is_blank(e))
		return;
	if (!certain && (!c->connected || c->driver->is_console))
		return;

	struct fault *fault = verdict_fault(v,
					    "The monitor's EDID is blank. "
					    "Every byte of the chip reads as %02X. %s No donors "
					    "can repair that, since nothing is left to match.",
					    e->chip.edid.bytes[0], explain_blank(&e->chip));

	fault->certain = certain;
	if (e->damage.refused_write)
		fault_say(fault, " The chip has refused a write, so it is protected.");
	if (!certain || !can_be_written(e) || !evidence_has_good_copy(e) ||
	    evidence_copy_is_partial(e)) {
		replace_with_best(v, fault);
		return;
	}
	fault_say(
		fault,
		" The kernel still has the EDID that it read earlier: if this is the same monitor, "
		"write that back before you %s.",
		c->port == PORT_PANEL ? "reboot" : "replug it");
	fix_add(fault, "cat " CONNECTOR_SYSFS "/%s/edid >%s.bin && %sddctool write %s %s.bin",
		c->full, c->name, fix_sudo(v), c->full, c->name);
	fix_end_write(v, fault);
}

static void judge_corrupt_copy(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct error why;

	if (e->copy.size && !evidence_copy_is_partial(e) && edid_validate(&e->copy, &why))
		fix_unseen(v, verdict_fault(v,
					    "Linux has a damaged EDID for this monitor. The "
					    "kernel's copy is invalid (%.300s), and the chip could "
					    "not be read. The cause may be the chip, or %s.",
					    why.cause, suspects_of_signal(e)));
}

/* The length of the few bytes that block 0 repeats throughout, or 0. */
static size_t find_period(const struct edid *edid)
{
	for (size_t period = 1; edid->size && period <= MAX_PERIOD; period++)
		if (!memcmp(edid->bytes, edid->bytes + period, EDID_BLOCK - period))
			return period;
	return 0;
}

static void judge_repeating(struct verdict *v, size_t period)
{
	struct fault *fault = verdict_fault(
		v,
		"The monitor's EDID cannot be read properly. Each read repeats the same %zu "
		"byte%s. The chip may be sound, so do not write to it: the cause may be %s.",
		period, text_plural(period), suspects_of_signal(v->evidence));

	fault->certain = false;
	replace_with_best(v, fault);
}

void judge_corrupt(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const struct evidence_of_damage *damage = &e->damage;

	if (chip_is(e, CHIP_UNSEEN))
		judge_corrupt_copy(v);
	if (!chip_is(e, CHIP_READ) || !damage->why[0])
		return;
	if (find_period(&e->chip.edid)) {
		judge_repeating(v, find_period(&e->chip.edid));
		return;
	}

	struct fault *fault = verdict_fault(v,
					    "The monitor's EDID is damaged. Repeated reads agree, "
					    "so the chip itself holds damaged bytes (%s).",
					    damage->why);

	if (damage->proven)
		fault_say(fault, " A repair is proven.");
	else if (damage->has_donors)
		fault_say(
			fault,
			" The default donors prove no repair; see 'ddctool donors pack' for more.");
	else
		fault_say(fault, " No donors are installed, and with them a repair might be "
				 "proven; see 'ddctool donors pack'.");
	if (damage->refused_write)
		fault_say(fault, " The chip has refused a write, so it is protected.");
	if (damage->proven && can_be_written(e)) {
		fix_add(fault, "%sddctool repair %s --write", fix_sudo(v), e->connector.full);
		fix_end_write(v, fault);
	} else if (!damage->proven || !replace_with_repair(v, fault)) {
		replace_with_best(v, fault);
	}
}

void judge_copy_checksum(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;

	if (!e->copy.size || edid_block_sums(e->copy.bytes))
		return;

	struct fault *fault = verdict_fault(
		v, "Linux has a damaged EDID for this screen. Block 0 of the kernel's copy has a "
		   "wrong checksum. The cause may be the driver, the firmware or an override.");

	fault->certain = false;
	replace_with_best(v, fault);
}

void judge_stand_in(struct verdict *v)
{
	const struct fault *last = v->count ? &v->faults[v->count - 1] : NULL;

	if (!has_stand_in(v->evidence))
		return;

	struct fault *fault = verdict_fault(v, "NVIDIA's driver could not read the monitor's EDID, "
					       "and uses a stand-in with 640x480 alone.");

	if (last && last->cause != CAUSE_OVERRIDE) {
		fault_say(fault, " That follows from the fault above.");
		fault_share_fix(fault, last);
		return;
	}
	fault_say(fault, " The cause may be %s.", suspects_of_signal(v->evidence));
	read_chip_or_replace(v, fault);
}

/* A DVI-I socket is two connectors on one bus. */
static bool belongs_to_another(const struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;

	for (const struct connector_evidence *other = v->all->connectors;
	     other < v->all->connectors + v->all->count; other++)
		if (other->connector.connected && other->connector.buses.count &&
		    e->connector.buses.count &&
		    other->connector.buses.numbers[0] == e->connector.buses.numbers[0])
			return true;
	return false;
}

static struct fault *add_no_hotplug(struct verdict *v)
{
	if (!v->evidence->connector.driver->waits_for_probe)
		return verdict_fault(
			v, "A monitor answers with a valid EDID, but the kernel finds none "
			   "here. The monitor gives no hotplug signal, or the cable's hotplug wire "
			   "is broken, or the driver "
			   "missed the plug. A connector that is forced on needs no such signal.");

	struct fault *fault = verdict_fault(
		v, "A monitor answers with a valid EDID, but the kernel lists none here. This "
		   "driver updates that only at a probe, and some versions never do: if the "
		   "monitor shows a picture, nothing is wrong. The fix probes first, and forces "
		   "the connector on only if that finds no monitor.");

	fix_add_hotplug(v, fault);
	fix_add(fault, "; grep -qx connected " CONNECTOR_SYSFS "/%s/status || { ",
		v->evidence->connector.full);
	return fault;
}

/* With most drivers, a probe would only read the hotplug pin again. */
static void judge_no_hotplug(struct verdict *v)
{
	const struct connector *c = &v->evidence->connector;

	if (v->evidence->force_at_boot == FORCE_OFF || belongs_to_another(v) || c->is_unprobed)
		return;

	struct fault *fault = add_no_hotplug(v);

	fault->certain = false;
	if (v->evidence->chip.is_stray)
		fault_say(fault,
			  " It answers on /dev/i2c-%u, and the driver does not say which connector "
			  "that is: see that the monitor is on this one.",
			  v->evidence->chip.stray_bus);
	if (replace_with_read(v, fault)) {
		fix_add(fault, "%s", c->driver->waits_for_probe ? "; }" : "");
		return;
	}
	fault_no_fix(fault, "this adapter cannot reach the whole EDID");
	if (c->driver->waits_for_probe) {
		fault_say(fault, " Here it can only probe: %s.", fault->obstacle);
		fix_add_hotplug(v, fault);
	}
}

static bool has_neighbour(const struct verdict *v)
{
	const struct connector *c = &v->evidence->connector;

	for (size_t n = 0; n < v->all->count; n++) {
		const struct connector *other = &v->all->connectors[n].connector;

		if (other->connected && other->card == c->card && strcmp(other->full, c->full) != 0)
			return true;
	}
	return false;
}

static bool gives_valid_edid(const struct connector_evidence *e)
{
	return e->chip.state == CHIP_READ && !e->damage.why[0] && !is_blank(e);
}

static void note_what_is_known(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;

	if (e->connector.connected && e->connector.driver->waits_for_probe && has_neighbour(v))
		texts_add(&v->unchecked,
			  "whether the monitors have changed places since the driver's last probe");
	if (e->overridden && e->chip.state != CHIP_UNSEEN && !gives_valid_edid(e))
		texts_add(&v->notes, "The chip behind the override gives no valid EDID%s.",
			  e->chip.state == CHIP_UNSTABLE ? " reliably" : "");
	if (chip_is(e, CHIP_READ))
		texts_add(&v->checked, "the chip");
	if (chip_is(e, CHIP_READ) && !e->damage.why[0] && edid_unknown_size(&e->chip.edid))
		texts_add(&v->unchecked,
			  "the chip's last %zu bytes, which this adapter cannot reach",
			  edid_unknown_size(&e->chip.edid));
	if (evidence_copy_is_partial(e))
		texts_add(&v->notes,
			  "The kernel's copy has only the first %zu of the EDID's %zu bytes, as is "
			  "usual with this driver and an HF-EEODB.",
			  e->copy.size, edid_declared_size(e->copy.bytes, e->copy.size));
}

/* An override that has no effect may be why the kernel's copy differs. */
static bool is_hidden_by_entry(const struct verdict *v)
{
	return verdict_find(v, CAUSE_OVERRIDE) && evidence_entry(v->all, v->evidence);
}

void judge_stale(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;

	note_what_is_known(v);
	if (e->chip.is_stray && !e->connector.connected)
		judge_no_hotplug(v);
	if (!chip_is(e, CHIP_READ) || e->damage.why[0] || is_blank(e) || has_stand_in(e))
		return;
	if (!e->connector.connected) {
		judge_no_hotplug(v);
	} else if (evidence_agrees(e) || is_hidden_by_entry(v)) {
		return;
	} else if (evidence_is_built_in(e) && e->copy.size) {
		texts_add(&v->notes, "The kernel's EDID differs from the chip's. For a built-in "
				     "panel the firmware "
				     "may supply one; if you changed the chip, reboot.");
	} else {
		fix_probe(v, verdict_fault(v,
					   "Linux does not use the monitor's present EDID. "
					   "The chip holds a valid EDID, but the kernel has %s. It "
					   "has not read the chip since that changed.",
					   e->copy.size ? "other bytes" : "none"));
	}
}
