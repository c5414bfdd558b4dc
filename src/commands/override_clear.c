#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/connector_change.h"
#include "commands/apply/kernel.h"
#include "edid/blocks/inspect.h"
#include "override/boot.h"
#include "override/loader.h"
#include "override/override.h"

#include <string.h>
#include <unistd.h>

/* What a connector shows once its override is gone. */
enum result {
	RESULT_OWN,
	RESULT_OTHER_OVERRIDE,
	RESULT_FORCED_OFF,
	RESULT_EMPTY,
	RESULT_NO_EDID, /* and the monitor is not known to have one */
	RESULT_UNCHECKED,
	RESULT_STAYS,
	RESULT_LOST,
};

struct clearing {
	struct connector_change change;
	struct override_record record;
	enum connector_force force; /* the force to leave the connector with */
	bool was_shown;
	bool had_own; /* the monitor had a valid EDID, or nothing shows that it lacked one */
};

static enum result check_result(const struct clearing *job)
{
	static struct edid chip, copy;
	const struct connector_change *change = &job->change;
	const struct connector *c = &change->connector;
	const bool has_chip = kernel_read_chip(c, &chip);
	const bool same = job->was_shown && override_shows(c, &change->copy);
	char id[8];

	copy.size = connector_edid(c->full, copy.bytes, sizeof(copy.bytes));
	override_monitor_id(&copy, id);
	if (job->force == FORCE_OFF)
		return RESULT_FORCED_OFF;
	if (override_hides(c))
		return RESULT_OTHER_OVERRIDE;
	if (same && has_chip)
		return chip.size == copy.size && !memcmp(chip.bytes, copy.bytes, chip.size) ?
			       RESULT_OWN :
			       RESULT_STAYS;
	if (same && (c->buses.count || connector_is_read_once(c)))
		return RESULT_STAYS;
	if (same)
		return RESULT_UNCHECKED;
	if (c->connected && id[0])
		return RESULT_OWN;
	/* A driver that read the override at boot keeps its modes, even if sysfs is empty now. */
	if (c->connected && job->was_shown && connector_is_read_once(c))
		return RESULT_STAYS;

	const bool is_plugged =
		c->connected || (change->was_connected && !force_is_on(change->force));

	if (is_plugged && job->had_own)
		return RESULT_LOST;
	return c->connected ? RESULT_NO_EDID : RESULT_EMPTY;
}

static enum status check_own(struct cli *cli, struct clearing *job)
{
	static const char *const texts[] = {
		[RESULT_OWN] = "the monitor's own EDID is back",
		[RESULT_OTHER_OVERRIDE] = "another override, which is not ddctool's, applies",
		[RESULT_FORCED_OFF] = "it is forced off, and not by ddctool",
		[RESULT_EMPTY] = "nothing is connected",
		[RESULT_NO_EDID] = "the monitor gives no usable EDID of its own",
		[RESULT_UNCHECKED] =
			"the kernel shows the same bytes as before, with no bus to check them on",
		[RESULT_STAYS] = "the override is removed, but the kernel still uses its bytes",
		[RESULT_LOST] =
			"the override is removed, but the monitor's own EDID has not come back",
	};
	struct connector_change *change = &job->change;
	const struct connector *c = &change->connector;
	struct error *err = &cli->error;

	if (change_reread(change, job->force, err) || change_announce(change, job->force, err))
		return change_check_failure(change, STATUS_DIFFERENT, err);
	change_report(cli, change, job->force);

	const enum result result = check_result(job);

	if (result >= RESULT_STAYS) {
		error_set(err, STATUS_DIFFERENT, "%s: %s", c->full, texts[result]);
		error_hint(err, "%s", kernel_reread_hint(c));
		return change_check_failure(change, STATUS_DIFFERENT, err);
	}
	report_set(cli->report, "own_edid", json_boolean(result == RESULT_OWN));
	tell("%s: %s", c->full, texts[result]);
	if (job->force != FORCE_NONE && job->force != FORCE_UNKNOWN)
		tell("note: %s stays forced %s, since ddctool has no record of doing that. To undo "
		     "that: echo detect | sudo tee "
		     "/sys/class/drm/%s/status",
		     c->name, job->force == FORCE_OFF ? "off" : "on", c->full);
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

static void plan(struct clearing *job, const struct override_file *file, const char *entered)
{
	static struct edid chip;
	struct connector_change *change = &job->change;

	change_note(change);
	store_read_record(file, &job->record);
	job->was_shown = entered && override_shows_file(&change->connector, entered);
	if (kernel_read_chip(&change->connector, &chip))
		job->had_own = !edid_validate(&chip, &(struct error){ 0 });
	else if (job->record.monitors[1][0])
		job->had_own = job->record.monitors[0][0];
	else
		job->had_own = job->was_shown && !force_is_on(change->force);

	/* When version 1.2 was killed, it left no mark, and only its trial file shows that. */
	const bool left_off =
		change->force == FORCE_OFF && entered && text_ends_with(entered, "-trial.bin");

	job->force = job->record.force_is_ours || left_off ? FORCE_NONE : change->force;
}

static bool has_files(const char *name)
{
	return sweep(name, false) || boot_is_installed(name) || initramfs_is_installed(name);
}

static enum status run(struct cli *cli)
{
	static struct parameter parameter;
	static struct clearing job;
	const char *name = connector_short_name(cli->operands[0]);
	struct connector *c = &job.change.connector;
	struct error *err = &cli->error, missing;
	struct override_file file;

	if (override_read(&parameter, err))
		return err->status;

	const char *entered = override_entered(&parameter, name);
	const bool ours = connector_is_name(name) && (entered || has_files(name));
	const bool present = !connector_find(cli->operands[0], c, &missing);

	/* What was set for a connector that has gone can still be cleared. */
	if (!present && (!ours || missing.status == STATUS_USAGE)) {
		*err = missing;
		return error_prefix(err, cli->operands[0]);
	}
	if (override_lock(err))
		return err->status;
	report_set(cli->report, "removed", json_boolean(ours));

	const bool left_over = present && hotplug_was_cut_short(c, &job.force);

	if (!ours && !left_over && override_hides(c))
		return error_set_unchanged(err, STATUS_REFUSED, "%s: its override is not ddctool's",
					   c->full);
	store_find(&file, name);
	if (present)
		plan(&job, &file, entered);
	terminal_catch_signals();
	if (remove_all(name, &file, err))
		return err->status;
	tell(ours ? "%s: the override is removed" : "%s: there was no override", name);
	if (left_over)
		tell("%s: a command that was killed had left it off", name);
	return present && (ours || left_over) ? check_own(cli, &job) : STATUS_OK;
}

const struct command command_override_clear = {
	.name = "override clear",
	.operands = "CONNECTOR",
	.summary = "Remove an override, and check that the monitor's EDID is back",
	.example = "override clear HDMI-A-1",
	.run = run,
};
