#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/connector_change.h"
#include "commands/apply/kernel.h"
#include "commands/apply/next_boot.h"
#include "commands/input/source.h"
#include "commands/print/changes.h"
#include "commands/print/describe.h"
#include "commands/print/flaws.h"
#include "override/boot.h"
#include "override/initramfs.h"
#include "override/override.h"
#include "target/backup.h"
#include "transport/attribute.h"

#include <string.h>

#define TRIAL_SECONDS 15
#define REPLUG_SECONDS 60

static bool persist, next_boot, force_on, any_monitor, dry_run, ignored;
static struct parameter parameter;

struct plan {
	struct connector_change change;
	const struct edid *edid;
	struct override_file file;
	struct override_record record;
};

static enum status ask_to_keep(struct cli *cli, struct plan *p)
{
	char answer[64];

	if (!p->change.announced && !change_is_as_before(&p->change))
		tell("warning: this driver sent no hotplug event, so the screen still has the old "
		     "picture and this trial has shown nothing. %s in again to see the new one",
		     p->change.connector.port == PORT_PANEL ? "Log" : "Replug the monitor or log");
	if (!terminal_yes() && !terminal_interrupted()) {
		terminal_ask_within(
			"The override is in force. Keep it? It reverts in 15 seconds. [y/N]",
			TRIAL_SECONDS, answer, sizeof(answer));
		if (!terminal_agrees(answer))
			return error_set(&cli->error, STATUS_REFUSED, "not kept");
	}
	return terminal_interrupted() ? error_set(&cli->error, STATUS_REFUSED, "interrupted") :
					STATUS_OK;
}

/*
 * Learns the force where debugfs is closed. The kernel probes a connector only when its force
 * changes, so if "on" does not bring the file in and another probe does, it was on already.
 */
static enum status learn_force(struct plan *p, struct error *err)
{
	struct connector *c = &p->change.connector;

	if (p->change.force != FORCE_UNKNOWN || !c->connected || override_shows(c, p->edid) ||
	    c->driver->reread != REREAD_BY_PROBE)
		return STATUS_OK;
	if (connector_write_status(c, "on", err))
		return err->status;
	if (override_shows(c, p->edid))
		return STATUS_OK;
	if (connector_probe(c, FORCE_ON, err))
		return err->status;
	if (override_shows(c, p->edid))
		p->change.force = p->record.force = FORCE_ON;
	return STATUS_OK;
}

/* Without debugfs, only a real replug has such a driver read an EDID. */
static void offer_replug(struct connector_change *change, const char *why)
{
	struct connector *c = &change->connector;
	char question[160], answer[8];

	if (c->driver->reread != REREAD_BY_PLUG || connector_is_read_once(c) ||
	    hotplug_can_plug(c) || terminal_yes())
		return;
	snprintf(question, sizeof(question), "%s %s. Replug the monitor, and press Enter.",
		 c->driver_name, why);
	terminal_ask_within(question, REPLUG_SECONDS, answer, sizeof(answer));
	change->announced |= !change_is_as_before(change);
}

/* The desktop is told only once the kernel is seen to take the file. */
static enum status put_in_force(struct plan *p, const struct override_file *trial,
				struct error *err)
{
	struct connector_change *change = &p->change;
	const struct connector *c = &change->connector;
	/*
	 * Without an imitated plug, forcing first could fix the old EDID for good, so force last.
	 */
	const bool forces_last =
		c->driver->pins_copy && c->connected && force_on && !hotplug_can_plug(c);

	if (store_write(trial, p->edid, err) || store_expose(trial, err) ||
	    override_enter(c->name, trial->relative, err))
		return err->status;
	if (learn_force(p, err) ||
	    change_reread(change, forces_last ? change->force : p->record.force, err))
		return err->status;
	if (c->connected && !override_shows(c, p->edid))
		offer_replug(change, "has not read the file");
	if (forces_last && override_shows(c, p->edid) &&
	    change_reread(change, p->record.force, err))
		return err->status;
	if (override_shows(c, p->edid) && change_announce(change, p->record.force, err))
		return err->status;
	return c->connected && override_shows(c, p->edid) ? STATUS_OK :
							    override_explain(c, p->edid, err);
}

static enum status keep(struct plan *p, struct error *err)
{
	const char *name = p->change.connector.name;

	p->record.force_is_ours |= force_on && p->change.force != p->record.force;
	p->record.this_boot = !next_boot;
	if ((persist || boot_is_installed(name)) &&
	    boot_install(name, &p->file, force_is_on(p->record.force), err))
		return err->status;
	if (next_boot && initramfs_install(name, &p->file, err))
		return err->status;
	if (store_write_record(&p->file, &p->record, err))
		return err->status;
	return store_write(&p->file, p->edid, err);
}

/* What keep() makes is removed after a failure, unless it was there before. */
static enum status keep_or_undo(struct plan *p, struct error *err)
{
	const char *name = p->change.connector.name;
	const bool had_unit = boot_is_installed(name), had_drop_in = initramfs_is_installed(name),
		   had_file = store_find(&(struct override_file){ 0 }, name);

	if (!keep(p, err) && (next_boot || !override_enter(name, p->file.relative, err)))
		return STATUS_OK;
	if (!had_unit)
		boot_remove(name);
	if (!had_drop_in)
		initramfs_remove(name);
	if (!had_file)
		store_discard(&p->file);
	return err->status;
}

/* Makes the driver read the EDID again, once the parameter is back as it was. */
static enum status revert(struct plan *p, struct error *err)
{
	struct connector_change *change = &p->change;

	/* Where no plug can be imitated, the force that brought the file in also takes it out. */
	if (force_is_on(p->record.force) && change->connector.driver->reread == REREAD_BY_PLUG &&
	    override_shows(&change->connector, p->edid) && !hotplug_can_plug(&change->connector))
		connector_probe(&change->connector, p->record.force, err);
	if (change_reread(change, change->force, err) ||
	    (change->announced && change_announce(change, change->force, err)))
		return err->status;
	if (!change_is_as_before(change))
		offer_replug(change, "still uses the file");
	return STATUS_OK;
}

/* The trial has a file of its own, so that a crash leaves the one for the next boot alone. */
static enum status try_out(struct cli *cli, struct plan *p)
{
	const char *name = p->change.connector.name, *former = override_entered(&parameter, name);
	struct error *err = &cli->error, again;
	struct override_file trial;

	store_name(&trial, p->file.folder, name, true);
	if (!put_in_force(p, &trial, err) && !ask_to_keep(cli, p) && !keep_or_undo(p, err)) {
		store_discard(&trial);
		return STATUS_OK;
	}

	const bool entered = !override_enter(name, former, &again);

	store_discard(&trial);
	if (!entered || (revert(p, &again) && strcmp(again.cause, err->cause) != 0 &&
			 !change_is_as_before(&p->change)))
		error_reword(err, STATUS_MIXED, "%s, and reverting failed: %s", err->cause,
			     again.cause);
	else if (change_is_as_before(&p->change) && !p->change.unsettled)
		error_reword(err, err->status, "%s; what was in force before is back", err->cause);
	return change_check_failure(&p->change, STATUS_MIXED, err);
}

/*
 * Records which monitors the override is for: the one that is connected, and the one in the file.
 */
static void plan_record(struct plan *p)
{
	static struct edid own;
	const struct connector *c = &p->change.connector;
	struct override_record *record = &p->record;
	const enum record_state state = store_read_record(&p->file, record);

	if (!override_hides(c))
		own.size = connector_edid(c->full, own.bytes, EDID_BLOCK);
	if (!override_hides(c) || kernel_read_chip(c, &own))
		override_monitor_id(&own, record->monitors[0]);
	/* Behind an override with no record and no bus, the monitor is unknown. */
	else if (!record->monitors[1][0] && state <= RECORD_MISSING)
		any_monitor = true;
	override_monitor_id(p->edid, record->monitors[1]);
	if (any_monitor)
		memset(record->monitors, 0, sizeof(record->monitors));
	record->force = force_on && p->change.force != FORCE_DIGITAL ? FORCE_ON : p->change.force;
	record->force_is_ours &= record->force == p->change.force && force_is_on(p->record.force);
}

static enum status make_plan(struct cli *cli, struct plan *p, char value[PARAMETER_SIZE])
{
	struct connector *c = &p->change.connector;
	struct error *err = &cli->error;

	if (connector_find(cli->operands[0], c, err))
		return error_prefix(err, cli->operands[0]);
	change_note(&p->change);
	if (p->change.force == FORCE_OFF && !force_on) {
		error_set(err, STATUS_NO_DEVICE, "%s is forced off", c->full);
		return error_hint(err, "undo that: echo detect | sudo tee /sys/class/drm/%s/status",
				  c->full);
	}
	if (!dry_run && (override_lock(err) || override_read(&parameter, err)))
		return err->status;
	if (store_choose(&p->file, c->name, err) ||
	    override_plan(c->name, p->file.relative, value, err))
		return err->status;
	plan_record(p);
	if ((persist || next_boot) && c->port == PORT_MST)
		tell("warning: %s has no bus, as behind an MST hub or dock. Such a connector can "
		     "have another name after a replug or a boot, and the override stays with the "
		     "name",
		     c->name);
	return STATUS_OK;
}

/* Otherwise a recipe that starts from the chip would silently undo an earlier one. */
static void tell_what_is_replaced(struct cli *cli, const struct plan *p)
{
	static struct edid former;
	const struct connector *c = &p->change.connector;
	struct override_file stored;
	char saved[PATH_MAX];

	if (store_find(&stored, c->name))
		former.size = attribute_read(former.bytes, sizeof(former.bytes), "%s", stored.path);
	else if (override_hides(c))
		former = p->change.copy;
	former.size -= former.size % EDID_BLOCK;

	const bool differs = former.size != p->edid->size ||
			     memcmp(former.bytes, p->edid->bytes, former.size) != 0;

	report_set(cli->report, "replaces", json_boolean(former.size && differs));
	if (!former.size || !differs)
		return;
	tell("note: this replaces the override that %s has. Of that one, this is lost:", c->name);
	changes_show_lost(cli, "lost", &former, p->edid);
	if (!dry_run && !backup_save_unwritten(&former, saved))
		tell("To keep both, make the edit on the former override, which is saved as %s",
		     saved);
}

static enum status carry_out(struct cli *cli, struct plan *p)
{
	const struct connector *c = &p->change.connector;

	if (!next_boot && p->change.had_debug_edid && override_is_outranked_later(c, p->edid))
		return override_explain(c, p->edid, &cli->error);
	if ((next_boot || !terminal_can_ask()) &&
	    terminal_confirm(cli, "It cannot be tried first. Store it for the next boot? [y/N]"))
		return cli->error.status;
	terminal_catch_signals();
	if (next_boot)
		return keep_or_undo(p, &cli->error);

	const enum status status = try_out(cli, p);

	if (p->change.force == FORCE_UNKNOWN && (status || !force_on))
		change_note_unknown_force(&p->change);
	if (status)
		return status;
	report_set(cli->report, "in_force", json_true());
	tell("%s: the kernel now uses %s, %s", c->full, p->file.path,
	     boot_is_installed(c->name) ? "and will after each boot" :
					  "until the next boot; --persist keeps it");
	if (persist && c->driver->reread == REREAD_BY_PLUG && !hotplug_can_plug(c))
		tell("note: with debugfs closed, the unit works only if %s loads after it. If that "
		     "is "
		     "in the initramfs, use --next-boot",
		     c->driver_name);
	if (initramfs_is_installed(c->name))
		tell("note: the initramfs has the former file until it is rebuilt; see 'ddctool "
		     "override list'");
	return STATUS_OK;
}

static enum status run(struct cli *cli)
{
	static struct source source;
	static struct plan p = { .edid = &source.load.edid };
	const struct connector *c = &p.change.connector;
	char value[PARAMETER_SIZE], line[160];

	if (source_file(cli, cli->operands[1], &source) || source_validate(cli, &source, p.edid) ||
	    override_read(&parameter, &cli->error) || make_plan(cli, &p, value))
		return cli->error.status;
	flaws_warn(cli, source.name, p.edid);
	json_object_update_new(cli->report,
			       json_pack("{s:s, s:o, s:o, s:o, s:b, s:b, s:b}", "connector",
					 c->full, "file", report_text(p.file.path), "parameter",
					 report_text(value), "identity", report_identity(p.edid),
					 "dry_run", dry_run, "in_force", false, "next_boot",
					 next_boot));
	tell("new:  %s", report_describe(p.edid, line, sizeof(line)));
	tell_what_is_replaced(cli, &p);
	if (dry_run) {
		say(cli, "would write %s", p.file.path);
		if (next_boot) {
			say(cli, "would install a drop-in for the initramfs");
		} else {
			say(cli, "would set drm.edid_firmware=%s", value);
			say(cli, "would probe %s%s", c->full,
			    persist ? ", and install a systemd unit" : "");
		}
	} else if (carry_out(cli, &p)) {
		return cli->error.status;
	}
	report_set(cli->report, "hotplug_event", json_boolean(p.change.announced));
	report_set(cli->report, "persistent", json_boolean(boot_is_installed(c->name)));
	if (persist || next_boot)
		next_boot_show(cli, c->name, &p.file, p.record.force, next_boot);
	return STATUS_OK;
}

const struct command command_override_set = {
	.name = "override set",
	.operands = "CONNECTOR FILE",
	.options = OPTIONS(
		OPTION_FLAG("persist", 0, &persist, "keep it across boots, with a systemd unit"),
		OPTION_FLAG("next-boot", 0, &next_boot,
			    "prepare it for the next boot, as laptop panels need"),
		OPTION_FLAG("force-on", 0, &force_on,
			    "turn an empty connector on, as a virtual display"),
		OPTION_FLAG("any-monitor", 0, &any_monitor,
			    "let --persist apply it to any monitor, as behind a KVM"),
		OPTION_GROUP(terminal_options),
		OPTION_FLAG("dry-run", 'n', &dry_run, "show the plan and change nothing"),
		OPTION_FLAG("force", 0, &ignored, "has no effect; accepted for older scripts"),
		OPTION_GROUP(index_group)),
	.summary = "Have Linux use a file in place of a monitor's EDID",
	.example = "override set HDMI-A-1 edid.bin --persist",
	.run = run,
};
