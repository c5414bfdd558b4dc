#include "override/override.h"
#include "commands/shared.h"
#include "core/read.h"
#include "override/boot.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TRIAL_SECONDS 15

static bool persist, dry_run, both_cards, force_on;
static struct parameter parameter;

/* The parameter does not say which card, so a namesake gets the file too. */
static enum status check_namesakes(struct cli *cli, const struct connector *connector)
{
	enum status status = STATUS_OK;
	size_t count;
	struct connector *all = connector_list(&count);

	for (const struct connector *c = all; c < all + count && !status; c++) {
		if (c->card == connector->card || strcmp(c->name, connector->name) != 0)
			continue;
		if (both_cards || !c->connected) {
			tell("warning: the kernel does not tell cards apart, so this applies to %s "
			     "too",
			     c->full);
			continue;
		}
		error_set(
			&cli->error, STATUS_REFUSED,
			"the kernel would use the file for the monitor on %s too; nothing changed",
			c->full);
		status = error_hint(&cli->error,
				    "move one monitor to another connector, or pass --force");
	}
	free(all);
	return status;
}

static void show_early_boot(struct cli *cli, const struct connector *c, const char *value,
			    const char *path, enum connector_force force)
{
	char step[1024];
	json_t *line = json_sprintf("drm.edid_firmware=%s%s%s%s", value, force ? " video=" : "",
				    force ? c->name : "",
				    !force		   ? "" :
				    force == FORCE_DIGITAL ? ":D" :
							     ":e");

	boot_initramfs_step(c->name, path, step, sizeof(step));
	tell("To have it from early boot on, add this to the kernel's command line:");
	tell("  %s", line ? json_string_value(line) : value);
	tell("and put the file in the initramfs:");
	tell("  %s", step);
	report_set(cli->report, "kernel_parameter", line);
	report_set(cli->report, "initramfs_step", report_text(step));
}

static enum status ask_to_keep(struct cli *cli)
{
	char answer[64];

	if (!terminal_yes && !terminal_interrupted()) {
		terminal_ask_within(
			"The override is in force. Keep it? It reverts in 15 seconds. [y/N]",
			TRIAL_SECONDS, answer, sizeof(answer));
		if (!terminal_agrees(answer))
			return error_set(&cli->error, STATUS_REFUSED, "not kept");
	}
	return terminal_interrupted() ? error_set(&cli->error, STATUS_REFUSED, "interrupted") :
					STATUS_OK;
}

/* The file goes on trial under a name of its own, so that a crash leaves the one for the next boot
 * alone. */
static enum status try_out(struct cli *cli, struct connector *c, const struct edid *edid,
			   enum connector_force force)
{
	const struct entry *was = parameter_resolve(&parameter, c->name);
	const char *former =
		was && entry_is_ours(was) && !entry_is_shield(was) && !strcmp(was->name, c->name) ?
			was->file :
			NULL;
	const bool was_installed = boot_is_installed(c->name);
	struct error *err = &cli->error, again;
	struct override_file trial, kept;

	override_file(&trial, c->name, true);
	override_file(&kept, c->name, false);
	if (override_store(&trial, edid, err))
		return err->status;
	if (!override_enter(c->name, trial.relative, err) && !connector_probe(c, force, err) &&
	    !(override_shows(c, edid) ? ask_to_keep(cli) : override_explain(c, edid, err)) &&
	    !(persist && boot_install(c->name, force, err)) && !override_store(&kept, edid, err) &&
	    !override_enter(c->name, kept.relative, err)) {
		override_discard(&trial);
		return STATUS_OK;
	}
	if (!was_installed)
		boot_remove(c->name);

	const bool back = !override_enter(c->name, former, &again);

	override_discard(&trial);
	if (!back || (connector_probe(c, force, &again) && strcmp(again.cause, err->cause) != 0))
		return error_reword(err, STATUS_MIXED, "%s, and reverting failed: %s", err->cause,
				    again.cause);
	return error_reword(err, err->status, "%s; what was in force before is back", err->cause);
}

static enum status run_set(struct cli *cli)
{
	static struct source source;
	const struct edid *edid = &source.load.edid;
	struct error *err = &cli->error;
	struct override_file file;
	struct connector c;
	char value[PARAMETER_SIZE], line[160];

	if (source_file(cli, cli->operands[1], &source) || source_validate(cli, &source, edid) ||
	    override_read(&parameter, err))
		return err->status;
	if (connector_find(cli->operands[0], &c, err))
		return error_prefix(err, cli->operands[0]);

	const enum connector_force force = connector_force(&c);

	if (force == FORCE_OFF) {
		error_set(err, STATUS_NO_DEVICE, "%s is forced off", c.full);
		return error_hint(err, "undo that: echo detect | sudo tee /sys/class/drm/%s/status",
				  c.full);
	}
	override_file(&file, c.name, false);
	if ((!dry_run && (override_lock(err) || override_read(&parameter, err))) ||
	    check_namesakes(cli, &c) || override_plan(c.name, file.relative, value, err))
		return err->status;
	json_object_update_new(cli->report,
			       json_pack("{s:s, s:s, s:o, s:o, s:b, s:b}", "connector", c.full,
					 "file", file.path, "parameter", report_text(value),
					 "identity", report_identity(edid), "dry_run", dry_run,
					 "in_force", false));
	tell("new:  %s", report_describe(edid, line, sizeof(line)));
	if (dry_run) {
		say(cli, "would write %s", file.path);
		say(cli, "would set drm.edid_firmware=%s", value);
		say(cli, "would probe %s%s", c.full, persist ? ", and install a systemd unit" : "");
	} else {
		if (!terminal_yes && !terminal_can_ask())
			return terminal_confirm(cli, "");
		terminal_catch_signals();
		if (try_out(cli, &c, edid, force))
			return err->status;
		report_set(cli->report, "in_force", json_true());
		tell("%s: the kernel now uses %s, %s", c.full, file.path,
		     boot_is_installed(c.name) ? "and will after each boot" :
						 "until the next boot; --persist keeps it");
		tell("note: if the desktop does not follow, replug the monitor or log in again");
	}
	report_set(cli->report, "persistent", json_boolean(boot_is_installed(c.name)));
	if (persist)
		show_early_boot(cli, &c, value, file.path, force);
	return STATUS_OK;
}

/* At boot the monitor may be off, and its driver not yet loaded: the entry then waits for them. */
static enum status run_apply(struct cli *cli)
{
	const char *name = connector_short_name(cli->operands[0]);
	struct error *err = &cli->error;
	enum status status = STATUS_OK;
	struct override_file file;
	bool in_force = false;
	size_t count;

	override_file(&file, name, false);
	if (!connector_is_name(name) || access(file.path, R_OK))
		return error_set(err, STATUS_NO_DEVICE,
				 "%s: 'ddctool override set' has left no file for it", name);
	if (override_read(&parameter, err) || override_lock(err) ||
	    override_enter(name, file.relative, err))
		return err->status;

	struct connector *all = connector_list(&count);

	for (struct connector *c = all; c < all + count && !status; c++) {
		if (strcmp(c->name, name) != 0)
			continue;
		status = connector_probe(
			c, force_on && !connector_force(c) ? FORCE_ON : connector_force(c), err);
		in_force |= override_shows_file(c, file.relative);
		if (!status && c->connected && !override_shows_file(c, file.relative))
			status = error_set(err, STATUS_DIFFERENT, "%s: the kernel did not take %s",
					   c->full, file.path);
	}
	free(all);
	report_set(cli->report, "in_force", json_boolean(in_force));
	if (!status)
		tell("%s: %s %s", name, file.path,
		     in_force ? "is in force" : "waits for a monitor");
	return status;
}

static bool chip_holds(struct cli *cli, const struct connector *c, const struct edid *edid)
{
	static struct edid chip;
	struct target target;

	if (target_open(&target, c->full, &connect_options, &cli->error))
		return false;

	const bool same = !read_edid(&target.device, &chip, &cli->error) &&
			  chip.size == edid->size && !memcmp(chip.bytes, edid->bytes, chip.size);

	target_close(&target, &cli->error);
	return same;
}

/* @before is the kernel's copy from when the override was in force, or empty. */
static enum status check_own(struct cli *cli, struct connector *c, const struct edid *before)
{
	if (connector_probe(c, connector_force(c), &cli->error))
		return cli->error.status;

	const bool hidden = override_hides(c),
		   has_one = connector_edid(c->full, &(uint8_t){ 0 }, 1);

	if (!hidden && override_shows(c, before) && c->buses.count && !chip_holds(cli, c, before)) {
		error_set(&cli->error, STATUS_DIFFERENT,
			  "%s: the override is removed, but the kernel still shows its bytes",
			  c->full);
		return error_hint(&cli->error, "replug the monitor");
	}
	report_set(
		cli->report, "own_edid",
		json_boolean(!hidden && has_one && (c->buses.count || !override_shows(c, before))));
	tell("%s: %s", c->full,
	     hidden   ? "another override, which is not ddctool's, applies" :
	     !has_one ? "the monitor gives no usable EDID of its own" :
	     !c->buses.count && override_shows(c, before) ?
			"the kernel shows the same bytes as before, and there is no bus to check "
			"them on" :
			"the monitor's own EDID is back");
	return STATUS_OK;
}

static enum status run_clear(struct cli *cli)
{
	static struct edid before;
	const char *name = connector_short_name(cli->operands[0]);
	struct error *err = &cli->error, missing;
	struct override_file file, trial;
	struct connector c;

	if (override_read(&parameter, err))
		return err->status;
	override_file(&file, name, false);
	override_file(&trial, name, true);

	const struct entry *entry = parameter_resolve(&parameter, name);
	const bool entered = entry && entry_is_ours(entry) && !entry_is_shield(entry) &&
			     !strcmp(entry->name, name),
		   ours = connector_is_name(name) &&
			  (entered || !access(file.path, F_OK) || !access(trial.path, F_OK) ||
			   boot_is_installed(name)),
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
	if (present && entered && override_shows_file(&c, entry->file))
		before.size = connector_edid(c.full, before.bytes, sizeof(before.bytes));
	terminal_catch_signals();
	if (override_enter(name, NULL, err))
		return err->status;
	boot_remove(name);
	override_discard(&trial);
	override_discard(&file);
	if (!access(file.path, F_OK) || boot_is_installed(name))
		return error_set(
			err, STATUS_NO_DEVICE,
			"%s: the override is out of force, but its file or unit cannot be removed",
			name);
	tell(ours ? "%s: the override is removed" : "%s: there was no override", name);
	if (boot_line_has(file.relative))
		tell("note: the kernel's command line still names %s; remove it there, and from "
		     "the initramfs",
		     file.relative);
	return present && ours ? check_own(cli, &c, &before) : STATUS_OK;
}

const struct command command_override_set = {
	.name = "override set",
	.operands = "CONNECTOR FILE",
	.options = OPTIONS(
		OPTION_FLAG("persist", 0, &persist, "keep it across boots, with a systemd unit"),
		OPTION_GROUP(terminal_options),
		OPTION_FLAG("dry-run", 'n', &dry_run, "show the plan and change nothing"),
		OPTION_FLAG("force", 0, &both_cards,
			    "go ahead though another card's monitor gets it too"),
		OPTION_GROUP(index_group)),
	.summary = "Have Linux use a file in place of a monitor's EDID",
	.example = "override set HDMI-A-1 edid.bin --persist",
	.run = run_set,
};

const struct command command_override_clear = {
	.name = "override clear",
	.operands = "CONNECTOR",
	.summary = "Remove an override, and check that the monitor's EDID is back",
	.example = "override clear HDMI-A-1",
	.run = run_clear,
};

const struct command command_override_apply = {
	.name = "override apply",
	.operands = "CONNECTOR",
	.options = OPTIONS(OPTION_FLAG("force-on", 0, &force_on,
				       "force the connector on, as it was when set")),
	.summary = "Put a stored override in force again, as the systemd unit does",
	.example = "override apply HDMI-A-1",
	.run = run_apply,
};
