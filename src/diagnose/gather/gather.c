#include "diagnose/gather/gather.h"

#include "base/text.h"
#include "diagnose/gather/buses.h"
#include "edid/blocks/inspect.h"
#include "override/boot.h"
#include "override/loader.h"
#include "override/override.h"
#include "transport/attribute.h"
#include "transport/hotplug.h"
#include "transport/sysfs.h"

#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

/* Where the kernel would find the firmware file @relative. */
static void find_file(const char *relative, struct override_file *file)
{
	*file = (struct override_file){ 0 };
	snprintf(file->relative, sizeof(file->relative), "%s", relative);
	for (size_t n = 0; n < STORE_FOLDERS && (!n || access(file->path, F_OK)); n++) {
		store_folder(n, file->folder);
		snprintf(file->path, sizeof(file->path), "%s/%s",
			 file->folder[0] ? file->folder : "/lib/firmware", relative);
	}
}

static void check_file(const char *relative, char problem[EVIDENCE_TEXT])
{
	struct error why;
	struct edid edid = { 0 };

	edid.size = store_read(relative, edid.bytes, sizeof(edid.bytes));
	if (!edid.size)
		snprintf(problem, EVIDENCE_TEXT,
			 "that file is missing from the firmware folders, or is empty");
	else if (edid.size % EDID_BLOCK || edid.size != edid_declared_size(edid.bytes, edid.size))
		snprintf(problem, EVIDENCE_TEXT,
			 "the kernel refuses that file: its size, %zu bytes, is not what it "
			 "declares",
			 edid.size);
	else if (edid_validate(&edid, &why))
		snprintf(problem, EVIDENCE_TEXT, "the kernel refuses that file (%.300s)",
			 why.cause);
	else if (override_kernel_is_before("6.2") && edid.size != edid_size_by_base(edid.bytes))
		snprintf(problem, EVIDENCE_TEXT,
			 "this kernel refuses that file, since only an HF-EEODB counts its blocks");
}

static void gather_entry(const struct entry *entry, struct entry_evidence *to)
{
	struct override_file file;

	to->entry = *entry;
	if (!entry_overrides(entry))
		return;
	find_file(entry->file, &file);
	snprintf(to->path, sizeof(to->path), "%s", file.path);
	check_file(entry->file, to->problem);
	to->on_command_line = boot_line_has(entry->file);
}

/* A rebuild may write the command line anew, and would lose a parameter that was typed in. */
static void gather_initramfs(const struct parameter *parameter, struct entry_evidence *own,
			     struct connector_evidence *e)
{
	char value[PARAMETER_SIZE], arguments[STEP_SIZE] = "", loader[STEP_SIZE], step[STEP_SIZE];
	struct override_file file;

	find_file(own->entry.file, &file);
	if (own->problem[0] || !own->on_command_line || !initramfs_lacks(&file))
		return;
	own->missing_in_initramfs = true;
	if (entry_is_ours(&own->entry) && initramfs_is_installed(e->connector.name))
		initramfs_rebuild_step(&file, step);
	else
		initramfs_manual_step(e->connector.name, &file, step);
	parameter_format(parameter, value);
	step_append(arguments, "drm.edid_firmware=%s", value);
	if (!loader_keeps(own->entry.file) && loader_step(arguments, loader))
		snprintf(e->rebuild, sizeof(e->rebuild), "%s && %s", loader, step);
	else
		snprintf(e->rebuild, sizeof(e->rebuild), "%s", step);
}

static void gather_override(struct evidence *all, const struct parameter *parameter,
			    struct connector_evidence *e)
{
	const struct connector *c = &e->connector;
	const struct entry *entry = parameter_resolve(parameter, c->name);
	struct override_file file;

	e->has_debug_edid = connector_has_debug_edid(c);
	e->overridden = e->has_debug_edid ||
			(entry_overrides(entry) && override_shows_file(c, entry->file));
	if (e->overridden || !c->connected)
		return;
	if (entry_overrides(entry))
		gather_initramfs(parameter, &all->entries[entry - parameter->entries], e);
	if (!store_find(&file, c->name))
		return;
	snprintf(e->stored_path, sizeof(e->stored_path), "%s", file.path);
	if (initramfs_is_installed(c->name))
		e->stored = KEPT_IN_INITRAMFS;
	else if (boot_is_installed(c->name))
		e->stored = KEPT_BY_UNIT;
}

static void gather_connector(const struct evidence *all, struct connector_evidence *e)
{
	const struct connector *c = &e->connector;

	e->is_examined = all->named[0] ? !strcmp(c->full, all->named) :
					 (c->connected || c->is_unprobed) &&
						 !text_starts_with(c->name, "Writeback");
	e->is_on = connector_is_on(c);
	e->is_asleep = c->connected && !e->is_on && connector_is_in_use(c);
	e->can_plug = all->is_root ? hotplug_can_plug(c) : !graphics_is_locked_out();
	e->force = connector_force(c);
	e->force_at_boot = connector_force_at_boot(c->name);
	e->meant_force = override_force(c);
	e->copy.size = connector_edid(c->full, e->copy.bytes, sizeof(e->copy.bytes)) / EDID_BLOCK *
		       EDID_BLOCK;
	if (e->is_examined && c->connected)
		driver_read(c, &e->driver);
}

/* The system on a chip is the last of the device tree's "compatible" strings. */
static void find_soc(char *soc, size_t room)
{
	char texts[512] = "";
	const size_t size =
		attribute_read(texts, sizeof(texts) - 1, "/proc/device-tree/compatible");

	for (size_t at = 0; at < size; at += strlen(texts + at) + 1)
		snprintf(soc, room, "%s", texts + at);
}

/* Keeps only the kernel's version number, since the rest of its release may name its builder. */
static void gather_machine(struct evidence *all)
{
	struct utsname system = { 0 };
	char *rest;

	uname(&system);

	const unsigned long major = strtoul(system.release, &rest, 10);

	snprintf(all->kernel, sizeof(all->kernel), "%lu.%lu", major,
		 strtoul(rest + (*rest == '.'), NULL, 10));
	find_soc(all->soc, sizeof(all->soc));
	all->lacks_i2c_dev = !sysfs_has_i2c_dev();
	all->is_root = !geteuid();
	all->needs_sudo = !all->is_root || getenv("SUDO_UID");
	all->pin_count = sound_read(all->pins);
}

struct evidence *evidence_gather(const char *named, donor_source *donors)
{
	struct parameter parameter = { 0 };
	size_t count;
	struct connector *connectors = connector_list(&count);
	struct evidence *all = evidence_new(count);

	for (size_t n = 0; all && n < count; n++)
		all->connectors[n].connector = connectors[n];
	free(connectors);
	if (!all)
		return NULL;
	snprintf(all->named, sizeof(all->named), "%s", named);
	gather_machine(all);
	all->has_parameter = !override_read(&parameter, &(struct error){ 0 });
	all->entry_count = parameter.count = all->has_parameter ? parameter.count : 0;
	for (size_t n = 0; n < parameter.count; n++)
		gather_entry(&parameter.entries[n], &all->entries[n]);
	for (size_t n = 0; n < count; n++) {
		gather_override(all, &parameter, &all->connectors[n]);
		gather_connector(all, &all->connectors[n]);
	}
	buses_read(all->connectors, count);
	for (size_t n = 0; n < count; n++)
		if (all->connectors[n].is_examined) {
			evidence_view(all, &all->connectors[n]);
			recovery_gather(all, &all->connectors[n], donors);
		}
	return all;
}
