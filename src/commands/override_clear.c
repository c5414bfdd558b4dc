#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/kernel.h"
#include "override/boot.h"
#include "override/loader.h"
#include "override/override.h"

#include <string.h>
#include <unistd.h>

static bool chip_holds(const struct connector *c, const struct edid *edid)
{
	static struct edid chip;

	return kernel_read_chip(c, &chip) && chip.size == edid->size &&
	       !memcmp(chip.bytes, edid->bytes, chip.size);
}

/* @before is the kernel's copy from when the override was in force, or empty. */
static enum status check_own(struct cli *cli, struct connector *c, enum connector_force force,
			     const struct edid *before)
{
	if (kernel_replug(cli, c, force))
		return cli->error.status;

	const bool hidden = override_hides(c),
		   has_one = connector_edid(c->full, &(uint8_t){ 0 }, 1),
		   read_once = override_is_read_once(c);
	/* A driver that read the override at boot keeps its modes, even if sysfs is empty now. */
	const bool stays = override_shows(c, before) ?
				   (c->buses.count ? !chip_holds(c, before) : read_once) :
				   before->size && read_once && c->connected && !has_one;

	if (!hidden && stays) {
		error_set(&cli->error, STATUS_DIFFERENT,
			  "%s: the override is removed, but the kernel still uses its bytes",
			  c->full);
		return error_hint(&cli->error,
				  read_once ? "its driver reads the EDID only once: reboot" :
					      "replug the monitor");
	}
	report_set(
		cli->report, "own_edid",
		json_boolean(!hidden && has_one && (c->buses.count || !override_shows(c, before))));
	tell("%s: %s", c->full,
	     hidden	   ? "another override, which is not ddctool's, applies" :
	     !c->connected ? "nothing is connected" :
	     !has_one	   ? "the monitor gives no usable EDID of its own" :
	     !c->buses.count && override_shows(c, before) ?
			"the kernel shows the same bytes as before, and there is no bus to check "
			"them on" :
			"the monitor's own EDID is back");
	return STATUS_OK;
}

/* Counts our files for @name, in every folder, and with @discards removes them. */
static size_t sweep(const char *name, bool discards)
{
	char folder[STORE_FOLDER_SIZE];
	struct override_file file;
	size_t count = 0;

	for (size_t n = 0; n < (size_t)2 * STORE_FOLDERS; n++) {
		store_folder(n / 2, folder);
		store_name(&file, folder, name, n % 2);
		if (!folder[0] || access(file.path, F_OK))
			continue;
		count++;
		if (discards)
			store_discard(&file);
	}
	return count;
}

static enum status remove_all(const char *name, const struct override_file *file, struct error *err)
{
	char step[STEP_SIZE];

	if (override_enter(name, NULL, err))
		return err->status;
	boot_remove(name);
	if (initramfs_remove(name) && initramfs_rebuild_step(file, step)) {
		if (system_has("rpm-ostree"))
			snprintf(step, sizeof(step), "sudo rpm-ostree initramfs-etc --untrack=%s",
				 file->path);
		tell("note: the initramfs keeps the file until you run: %s", step);
	}
	sweep(name, true);
	if (boot_line_has(file->relative) || loader_has(file->relative))
		tell("note: the kernel's command line still names %s; remove it in the boot "
		     "loader, and any video=%s:e",
		     file->relative, name);
	if (sweep(name, false) || boot_is_installed(name) || initramfs_is_installed(name))
		return error_set(err, STATUS_NO_DEVICE,
				 "%s: the override is no longer in force, but its file or unit "
				 "cannot be removed",
				 name);
	return STATUS_OK;
}

static enum status run(struct cli *cli)
{
	static struct parameter parameter;
	static struct edid before;
	const char *name = connector_short_name(cli->operands[0]);
	struct error *err = &cli->error, missing;
	struct override_record record;
	struct override_file file;
	struct connector c;

	if (override_read(&parameter, err))
		return err->status;

	const char *entered = override_entered(&parameter, name);
	const bool ours = connector_is_name(name) &&
			  (entered || sweep(name, false) || boot_is_installed(name) ||
			   initramfs_is_installed(name)),
		   present = !connector_find(cli->operands[0], &c, &missing);

	/* What was set for a connector that has gone can still be cleared. */
	if (!present && (!ours || missing.status == STATUS_USAGE)) {
		*err = missing;
		return error_prefix(err, cli->operands[0]);
	}
	if (override_lock(err))
		return err->status;
	report_set(cli->report, "removed", json_boolean(ours));
	if (!ours && override_hides(&c))
		return error_set(err, STATUS_REFUSED,
				 "%s: its override is not ddctool's; nothing changed", c.full);
	if (present && entered && override_shows_file(&c, entered))
		before.size = connector_edid(c.full, before.bytes, sizeof(before.bytes));
	store_find(&file, name);
	store_read_record(&file, &record);

	const enum connector_force force =
		!present || record.force_is_ours ? FORCE_NONE : override_force(&c);

	terminal_catch_signals();
	if (remove_all(name, &file, err))
		return err->status;
	tell(ours ? "%s: the override is removed" : "%s: there was no override", name);
	if (present && ours && (force == FORCE_ON || force == FORCE_DIGITAL))
		tell("note: %s was forced on before the override, and stays so. To undo that: echo "
		     "detect | sudo tee /sys/class/drm/%s/status",
		     name, c.full);
	return present && ours ? check_own(cli, &c, force, &before) : STATUS_OK;
}

const struct command command_override_clear = {
	.name = "override clear",
	.operands = "CONNECTOR",
	.summary = "Remove an override, and check that the monitor's EDID is back",
	.example = "override clear HDMI-A-1",
	.run = run,
};
