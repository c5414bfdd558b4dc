#include "diagnose/overrides.h"

#include "base/text.h"
#include "edid/blocks/inspect.h"
#include "override/boot.h"
#include "override/loader.h"
#include "override/override.h"

#include <string.h>
#include <unistd.h>

#define CAUSE "override-not-in-force"

/* Finds the firmware file @relative, and says in @why if the kernel cannot use it. */
static enum status check_file(const char *relative, struct override_file *file, struct error *why)
{
	static struct edid edid;

	*file = (struct override_file){ 0 };
	snprintf(file->relative, sizeof(file->relative), "%s", relative);
	for (size_t n = 0; n < STORE_FOLDERS && (!n || access(file->path, F_OK)); n++) {
		store_folder(n, file->folder);
		snprintf(file->path, sizeof(file->path), "%s/%s",
			 file->folder[0] ? file->folder : "/lib/firmware", relative);
	}
	edid.size = store_read(relative, edid.bytes, sizeof(edid.bytes));
	if (!edid.size)
		return error_set(why, STATUS_FAILED,
				 "that file is missing from the firmware folders, or is empty");
	if (edid.size % EDID_BLOCK || edid.size != edid_declared_size(edid.bytes, edid.size))
		return error_set(why, STATUS_INVALID,
				 "the kernel refuses that file: its size, %zu bytes, is not what "
				 "it declares",
				 edid.size);
	if (edid_validate(&edid, why))
		return error_reword(why, STATUS_INVALID, "the kernel refuses that file (%.300s)",
				    why->cause);
	return STATUS_OK;
}

/* The fix starts by taking @entry out of the parameter. */
static void fix_by_dropping(const struct verdict *v, struct fault *fault,
			    const struct parameter *parameter, const struct entry *entry)
{
	static struct parameter rest;
	char text[PARAMETER_SIZE] = "";

	rest.count = 0;
	for (const struct entry *e = parameter->entries; e < parameter->entries + parameter->count;
	     e++)
		if (e != entry)
			rest.entries[rest.count++] = *e;
	parameter_format(&rest, text);
	if (boot_line_has(entry->file))
		verdict_append(fault->message, " The entry is on the kernel's command line: "
					       "correct it in the boot loader too.");
	verdict_append(fault->fix, "printf '%%s\\0' ");
	verdict_append_word(fault->fix, text);
	verdict_append(fault->fix, " | %stee /sys/module/drm/parameters/edid_firmware && ",
		       v->sudo);
}

/* A rebuild may write the command line anew, and would lose a parameter that was typed in. */
static void fix_by_rebuilding(struct fault *fault, const struct parameter *parameter,
			      const struct entry *entry, const char *rebuild)
{
	char value[PARAMETER_SIZE], arguments[STEP_SIZE] = "", step[STEP_SIZE];

	parameter_format(parameter, value);
	step_append(arguments, "drm.edid_firmware=%s", value);
	if (loader_keeps(entry->file) || !loader_step(arguments, step)) {
		verdict_append(fault->fix, "%s", rebuild);
	} else if (strlen(step) + strlen(rebuild) + sizeof(" && ") <= sizeof(fault->fix)) {
		verdict_append(fault->fix, "%s && %s", step, rebuild);
	} else {
		verdict_append(fault->message, " But first add %s to the boot loader's settings.",
			       arguments);
		verdict_append(fault->fix, "%s", rebuild);
	}
}

static void judge_entry(struct verdict *v, const struct parameter *parameter,
			const struct entry *entry)
{
	const struct connector *c = &v->evidence->connector;
	struct override_file file;
	char step[STEP_SIZE];
	struct error why;
	const bool usable = !check_file(entry->file, &file, &why);
	struct fault *fault = verdict_fault(
		v, CAUSE, "drm.edid_firmware names %s for this connector, but ", entry->file);

	if (!usable) {
		verdict_append(fault->message, "%s. The command below drops the entry.", why.cause);
		if (entry_is_ours(entry)) {
			verdict_append(fault->fix, "%sddctool override clear %s", v->sudo, c->full);
			return;
		}
		fix_by_dropping(v, fault, parameter, entry);
		verdict_fix_probe(v, fault);
	} else if (boot_line_has(entry->file) && initramfs_lacks(&file)) {
		verdict_append(fault->message,
			       "the initramfs lacks that file, so the driver could not load it at "
			       "boot. Reboot after the command below.");
		if (entry_is_ours(entry) && initramfs_is_installed(c->name))
			initramfs_rebuild_step(&file, step);
		else
			initramfs_manual_step(c->name, &file, step);
		fix_by_rebuilding(fault, parameter, entry, step);
	} else {
		verdict_append(fault->message,
			       "the kernel does not use it. The file is valid; it may have come "
			       "after the driver last read the EDID.");
		fault->certain = false;
		verdict_fix_override(v, fault, file.path);
	}
}

/* The connector that @entry may have meant, if it fits none; else NULL. */
static const struct connector_evidence *
find_meant(const struct entry *entry, const struct connector_evidence *all, size_t count)
{
	const struct connector_evidence *nearest = NULL;
	size_t least = SIZE_MAX;

	for (const struct connector_evidence *e = all; e < all + count; e++) {
		const size_t distance =
			2 * text_distance(connector_short_name(entry->name), e->connector.name) +
			(e->connector.connected ? 0 : 3) +
			(strncasecmp(connector_short_name(entry->name), e->connector.name, 2) ? 2 :
												0);

		if (text_starts_with(e->connector.name, entry->name))
			return NULL;
		nearest = distance < least ? e : nearest;
		least = min_size(distance, least);
	}
	return nearest;
}

static void judge_name(struct verdict *v, const struct parameter *parameter,
		       const struct entry *entry)
{
	const char *number = text_starts_with(entry->name, "DP-") ? entry->name + 3 : "x";
	struct override_file file;

	/* The connectors of a dock come and go, and ddctool takes no name that it has not seen. */
	if (entry_is_ours(entry) || !number[strspn(number, "0123456789")]) {
		verdict_note(
			v, "An override waits for %s, which is not there now; a dock may bring it.",
			entry->name);
		return;
	}

	struct fault *fault = verdict_fault(
		v, CAUSE,
		"drm.edid_firmware names the connector '%s', which this machine does not have. "
		"The kernel's names differ from xrandr's; the nearest is this one.",
		entry->name);

	fix_by_dropping(v, fault, parameter, entry);
	if (v->evidence->connector.connected &&
	    !check_file(entry->file, &file, &(struct error){ 0 }))
		verdict_fix_override(v, fault, file.path);
	else
		verdict_append(fault->fix, "ddctool override list");
}

/* One of ours that was to last, and that no boot has put into the parameter. */
static void judge_stored(struct verdict *v)
{
	const char *name = v->evidence->connector.name;
	struct override_file file;

	if (!store_find(&file, name) || !(boot_is_installed(name) || initramfs_is_installed(name)))
		return;

	struct fault *fault = verdict_fault(
		v, CAUSE,
		"An override is stored for this connector, but drm.edid_firmware does not name it. "
		"%s",
		initramfs_is_installed(name) ?
			"A step is missing, such as the boot loader's entry or the reboot." :
			"Its unit has not run, or found another monitor than the one that it is "
			"for.");

	fault->certain = false;
	if (initramfs_is_installed(name))
		verdict_append(fault->fix, "%sddctool override list", v->sudo);
	else
		verdict_fix_override(v, fault, file.path);
}

void diagnose_overrides(struct verdict *v, const struct connector_evidence *all, size_t count)
{
	static struct parameter parameter;
	const struct connector_evidence *e = v->evidence;
	const struct entry *own = override_read(&parameter, &(struct error){ 0 }) ?
					  NULL :
					  parameter_resolve(&parameter, e->connector.name);

	if (e->overridden)
		verdict_note(v, "An override is in force: Linux uses %s, and not the chip.",
			     connector_has_debug_edid(&e->connector) || !own ?
				     "an EDID in debugfs" :
				     own->file);
	else if (e->connector.connected && entry_overrides(own))
		judge_entry(v, &parameter, own);
	else if (e->connector.connected)
		judge_stored(v);
	for (const struct entry *entry = parameter.entries;
	     entry < parameter.entries + parameter.count; entry++)
		if (entry->named && entry_overrides(entry) && find_meant(entry, all, count) == e)
			judge_name(v, &parameter, entry);
}
