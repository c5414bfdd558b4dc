#include "diagnose/judge/causes/judges.h"

#include "base/text.h"
#include "diagnose/judge/fix.h"
#include "edid/blocks/identity.h"

#include <string.h>

/* The fix starts by taking @dropped out of the parameter. */
static void fix_by_dropping(const struct verdict *v, struct fault *fault,
			    const struct entry_evidence *dropped)
{
	struct parameter rest = { .count = 0 };
	char text[PARAMETER_SIZE] = "";

	for (const struct entry_evidence *e = v->all->entries;
	     e < v->all->entries + v->all->entry_count; e++)
		if (e != dropped)
			rest.entries[rest.count++] = e->entry;
	parameter_format(&rest, text);
	if (dropped->on_command_line)
		fault_say(fault, " The entry is on the kernel's command line: correct it in the "
				 "boot loader too.");
	fix_add(fault, "printf '%%s\\0' ");
	fix_word(fault, text);
	fix_add(fault, " | %stee /sys/module/drm/parameters/edid_firmware", fix_sudo(v));
}

/* A driver that keeps the EDID of the last plug goes back to it at a probe. */
static bool fix_forget_override(const struct verdict *v, struct fault *fault)
{
	const struct connector *c = &v->evidence->connector;

	if (!(c->driver->keeps_plug_edid & PORTS(c->port)))
		return fix_probe(v, fault);
	fix_add_reload(v, fault);
	return true;
}

/* Dropping the entry cures the fault, even where the step after it cannot be done. */
static void fix_and_then(const struct verdict *v, struct fault *fault, const char *path)
{
	struct fault longer = *fault;

	fix_add(&longer, " && ");
	if (path ? fix_override(v, &longer, path, NULL) : fix_forget_override(v, &longer))
		*fault = longer;
	else
		fault_say(fault, " The fix only drops the entry: %s.", longer.obstacle);
}

static void judge_entry(struct verdict *v, const struct entry_evidence *own)
{
	const struct connector_evidence *e = v->evidence;
	struct fault *fault = verdict_fault(v,
					    "An EDID override has no effect. drm.edid_firmware "
					    "names %s for this connector, but ",
					    own->entry.file);

	if (own->problem[0] && entry_is_ours(&own->entry)) {
		fault_say(fault, "%s. The fix drops the entry.", own->problem);
		fix_add(fault, "%sddctool override clear %s", fix_sudo(v), e->connector.full);
	} else if (own->problem[0]) {
		fault_say(fault, "%s. The fix drops the entry.", own->problem);
		fix_by_dropping(v, fault, own);
		fix_and_then(v, fault, NULL);
	} else if (own->missing_in_initramfs) {
		fault_say(fault, "the initramfs lacks that file, so the driver could not load it "
				 "at boot. Rebuild that, and reboot.");
		fix_add(fault, "%s", e->rebuild);
		if (!e->rebuild[0])
			fault_no_fix(fault, "saved evidence holds no commands; diagnose prints "
					    "this one on the machine itself");
	} else {
		fault_say(fault, "the kernel does not use it. The file is valid; it may have come "
				 "after the driver last read the EDID.");
		fault->certain = false;
		fix_override(v, fault, own->path, NULL);
	}
}

static size_t distance_to(const char *typed, const struct connector *c)
{
	const char *name = connector_short_name(typed);
	size_t distance = 2 * text_distance(name, c->name);

	if (!c->connected)
		distance += 3;
	if (strncasecmp(name, c->name, 2) != 0)
		distance += 2;
	return distance;
}

/* For an @entry that matches no connector: the one that it may have meant, or NULL. */
static const struct connector_evidence *find_meant(const struct evidence *all,
						   const struct entry *entry)
{
	const struct connector_evidence *nearest = NULL;

	for (const struct connector_evidence *e = all->connectors; e < all->connectors + all->count;
	     e++) {
		if (text_starts_with(e->connector.name, entry->name))
			return NULL;
		if (!nearest || distance_to(entry->name, &e->connector) <
					distance_to(entry->name, &nearest->connector))
			nearest = e;
	}
	return nearest;
}

static void judge_name(struct verdict *v, const struct entry_evidence *mistyped)
{
	const struct entry *entry = &mistyped->entry;
	const char *number = text_starts_with(entry->name, "DP-") ? entry->name + 3 : "x";

	/*
	 * This may be a dock's connector that is absent now. ddctool's own entries are never typos.
	 */
	if (entry_is_ours(entry) || !number[strspn(number, "0123456789")]) {
		texts_add(&v->notes,
			  "An override waits for %s, which is not there now; a dock may bring it.",
			  entry->name);
		return;
	}

	struct fault *fault = verdict_fault(
		v,
		"An EDID override has no effect. "
		"drm.edid_firmware names the connector '%s', which this machine does not have. "
		"The kernel's names differ from xrandr's; the nearest is this one.",
		entry->name);

	fix_by_dropping(v, fault, mistyped);
	if (v->evidence->connector.connected && !mistyped->problem[0])
		fix_and_then(v, fault, mistyped->path);
}

/* Finds a persistent override of ddctool's that no boot has put into drm.edid_firmware. */
static void judge_stored(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct fault *fault = verdict_fault(v, "An override is stored for this connector, but "
					       "drm.edid_firmware does not name it.");

	fault->certain = false;
	if (e->stored == KEPT_IN_INITRAMFS) {
		fault_no_fix(fault, "a step is missing, such as the boot loader's entry or the "
				    "reboot. 'ddctool override list' shows which");
		return;
	}
	fault_say(fault,
		  " Its unit has not run, or found another monitor than the one that it is for.");
	fix_override(v, fault, e->stored_path, NULL);
}

static bool lists_size(const struct linux_modes *modes, const struct driver_mode *size)
{
	for (const struct linux_mode *m = modes->all; m < modes->all + modes->count; m++)
		if (m->mode.width >= size->width && m->mode.height >= size->height)
			return true;
	return false;
}

/* Some monitors do scale a larger picture down, so this is no certain fault. */
static void note_larger_picture(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const struct driver_mode *active = &e->driver.active;
	struct linux_modes own;

	if (!e->overridden || !active->width || !evidence_has_good_read(e))
		return;
	linux_modes_read(&e->chip.edid, LINUX_6_12, &own);
	if (!lists_size(&own, active))
		texts_add(&v->notes,
			  "The mode in use, %ux%u, comes from the override, and is larger than any "
			  "that "
			  "the monitor lists. That can leave the screen dark.",
			  active->width, active->height);
}

static void note_other_model(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct identity chip, copy;

	if (!e->overridden || !e->copy.size || !evidence_has_good_read(e))
		return;
	identity_read(&e->chip.edid, &chip);
	identity_read(&e->copy, &copy);
	if (chip.product != copy.product || strcmp(chip.maker, copy.maker) != 0)
		texts_add(
			&v->notes,
			"The override describes another model than the monitor, which is %s %04X. "
			"The monitor may not be able to show its modes, or may have better ones.",
			chip.maker, chip.product);
}

void judge_overrides(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const struct entry_evidence *own = evidence_entry(v->all, e);

	texts_add(&v->checked, "overrides");
	if (e->overridden)
		texts_add(&v->notes, "An override is in force: Linux uses %s, and not the chip.",
			  e->has_debug_edid || !own ? "an EDID in debugfs" : own->entry.file);
	else if (e->connector.connected && own)
		judge_entry(v, own);
	else if (e->connector.connected && e->stored)
		judge_stored(v);
	note_other_model(v);
	note_larger_picture(v);
	for (const struct entry_evidence *n = v->all->entries;
	     n < v->all->entries + v->all->entry_count; n++)
		if (n->entry.named && entry_overrides(&n->entry) &&
		    find_meant(v->all, &n->entry) == e)
			judge_name(v, n);
	for (size_t n = 0; n < v->count && v->all->hides_paths; n++)
		fault_no_fix(&v->faults[n],
			     "a name in a path was blanked when this evidence was "
			     "saved; diagnose prints the command on the machine itself");
}
