#include "commands/apply/next_boot.h"

#include "cli/report.h"
#include "cli/terminal.h"
#include "override/boot.h"
#include "override/loader.h"
#include "override/override.h"

#include <stdlib.h>
#include <string.h>

/*
 * The kernel arguments: the entries that are in force, and all of ddctool's that wait for a boot.
 */
static void compose(const char *name, const struct override_file *file, enum connector_force force,
		    char arguments[STEP_SIZE])
{
	static struct parameter parameter;
	char value[PARAMETER_SIZE];
	size_t count;
	struct connector *all = connector_list(&count);
	struct override_file other;

	override_read(&parameter, &(struct error){ 0 });
	for (const struct connector *c = all; c < all + count; c++)
		if (initramfs_is_installed(c->name) && store_find(&other, c->name))
			parameter_set(&parameter, c->name, other.relative, all, count);
	parameter_set(&parameter, name, file->relative, all, count);
	parameter_format(&parameter, value);
	free(all);
	snprintf(arguments, STEP_SIZE, "drm.edid_firmware=%s", value);
	if (force == FORCE_ON || force == FORCE_DIGITAL)
		snprintf(strchr(arguments, '\0'), 128, " video=%s:%c", name,
			 force == FORCE_ON ? 'e' : 'D');
	if (file->needs_path)
		snprintf(strchr(arguments, '\0'), 512, " firmware_class.path=%s", file->folder);
}

void next_boot_show(struct cli *cli, const char *name, const struct override_file *file,
		    enum connector_force force, bool has_drop_in)
{
	char arguments[STEP_SIZE], initramfs[STEP_SIZE], loader[STEP_SIZE];
	struct layout layout;

	compose(name, file, force, arguments);
	loader_step(arguments, loader);
	if (has_drop_in)
		initramfs_rebuild_step(file, initramfs);
	else
		initramfs_manual_step(name, file, initramfs);
	tell(has_drop_in ? "The override is not in force yet. Do this, and then reboot:" :
			   "To have it in force from early boot as well:");
	tell("  %s", loader);
	tell("  %s", initramfs);
	layout_detect(&layout);
	if (layout.loader == LOADER_UNIFIED && layout.builder == BUILDER_UNKNOWN)
		tell("  then build the unified kernel image again; ddctool cannot tell what builds "
		     "it here");
	if (layout.loader == LOADER_UNIFIED)
		tell("Under Secure Boot, the new image must be signed, and the boot menu cannot "
		     "change its command line: keep another image to boot from.");
	tell("If the screen stays dark at boot: press e in the boot menu, delete "
	     "drm.edid_firmware=... or add nomodeset, and boot. On a Pi, edit cmdline.txt on "
	     "another machine. Then run 'ddctool override clear %s'.",
	     name);
	report_set(cli->report, "kernel_parameter", report_text(arguments));
	report_set(cli->report, "initramfs_step", report_text(initramfs));
	report_set(cli->report, "boot_loader_step", report_text(loader));
}

static void add_step(json_t *steps, const char *step, const char *command)
{
	json_array_append_new(
		steps, json_pack("{s:s, s:o}", "step", step, "command", report_text(command)));
}

json_t *next_boot_missing(const char *name, const struct override_file *file)
{
	char arguments[STEP_SIZE], step[STEP_SIZE];
	const bool booted = boot_line_has(file->relative);
	struct override_record record;
	json_t *steps = json_array();
	struct connector c;

	if (!booted && !loader_keeps(file->relative)) {
		store_read_record(file, &record);
		compose(name, file, record.force, arguments);
		loader_step(arguments, step);
		add_step(steps, "kernel-parameter", step);
	}
	if (initramfs_lacks(file)) {
		if (initramfs_is_installed(name))
			initramfs_rebuild_step(file, step);
		else
			initramfs_manual_step(name, file, step);
		add_step(steps, "initramfs", step);
	}
	if (connector_find(name, &c, &(struct error){ 0 }) || (!c.connected && booted) ||
	    override_shows_file(&c, file->relative))
		return steps;
	add_step(steps, "reboot", "sudo reboot");
	return steps;
}
