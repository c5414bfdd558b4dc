#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/connector_change.h"
#include "commands/apply/kernel.h"
#include "override/boot.h"
#include "override/initramfs.h"
#include "override/override.h"

#include <string.h>
#include <unistd.h>

static bool force_on;
static const char *folder;

struct application {
	struct connector_change change;
	struct override_file file;
	struct override_record record;
	bool was_shown;
};

static enum status read_own(struct application *a, struct edid *own, struct error *err)
{
	struct connector_change *change = &a->change;
	struct connector *c = &change->connector;

	if (a->was_shown && kernel_read_chip(c, own))
		return STATUS_OK;
	if (override_enter(c->name, NULL, err) ||
	    (a->was_shown ? change_reread(change, change->force, err) :
			    connector_probe(c, change->force, err)))
		return err->status;
	if (a->was_shown && override_shows_file(c, a->file.relative))
		tell("note: %s: the kernel shows nothing but the override, so the monitor is not "
		     "checked",
		     c->name);
	own->size = override_hides(c) ? 0 : connector_edid(c->full, own->bytes, EDID_BLOCK);
	return STATUS_OK;
}

/* Sets @seen to the maker and product of a monitor that the override is not for, or to "". */
static enum status find_stranger(struct application *a, char seen[8], struct error *err)
{
	static struct edid own;

	seen[0] = '\0';
	if (!a->record.monitors[1][0])
		return STATUS_OK;
	if (read_own(a, &own, err))
		return err->status;
	override_monitor_id(&own, seen);
	if (!strcmp(seen, a->record.monitors[0]) || !strcmp(seen, a->record.monitors[1]))
		seen[0] = '\0';
	return STATUS_OK;
}

static enum status leave_alone(struct application *a, const char *stranger, struct error *err)
{
	struct connector_change *change = &a->change;
	const struct connector *c = &change->connector;

	if (override_enter(c->name, NULL, err) ||
	    (a->was_shown && (change_reread(change, change->force, err) ||
			      change_announce(change, change->force, err))))
		return err->status;
	if (a->was_shown && override_shows_file(c, a->file.relative)) {
		error_set(err, STATUS_DIFFERENT,
			  "%s: this is another monitor, %s, but the kernel still uses the override",
			  c->name, stranger);
		return error_hint(err, "%s", kernel_reread_hint(c));
	}
	tell("%s: left alone: the override is for %s, and this is another monitor, %s. "
	     "'override set --any-monitor' would apply it to any",
	     c->name, a->record.monitors[!a->record.monitors[0][0]], stranger);
	return STATUS_OK;
}

/* Chooses the connector's force. A new one is recorded, so that 'override clear' undoes it. */
static enum connector_force choose_force(struct application *a)
{
	struct override_record *record = &a->record;
	const enum connector_force force = a->change.force;
	struct error err;

	if (!force_on || (force != FORCE_NONE && force != FORCE_UNKNOWN))
		return force;
	record->force = record->force == FORCE_DIGITAL ? FORCE_DIGITAL : FORCE_ON;
	record->force_is_ours = record->this_boot = true;
	if (store_write_record(&a->file, record, &err))
		tell("warning: %s", err.cause);
	return record->force;
}

static enum status put_in_force(struct cli *cli, struct application *a)
{
	const enum connector_force force = choose_force(a);
	const char *file = a->file.relative;
	struct error *err = &cli->error;
	struct connector_change *change = &a->change;
	const struct connector *c = &change->connector;
	const bool is_done = force == change->force && override_shows_file(c, file);

	if (override_enter(c->name, file, err))
		return err->status;
	if (!is_done && change_reread(change, force, err))
		return err->status;
	if (!a->was_shown && override_shows_file(c, file) && change_announce(change, force, err))
		return err->status;

	const bool in_force = c->connected && override_shows_file(c, file);
	const bool was_lost = change->was_connected && change->copy.size && change->announced;

	report_set(cli->report, "in_force", json_boolean(in_force));
	if (!in_force && (c->connected || was_lost)) {
		error_set(err, STATUS_DIFFERENT, "%s: the kernel did not take %s", c->full,
			  a->file.path);
		return error_hint(err, "%s", kernel_reread_hint(c));
	}
	tell("%s: %s %s", c->name, a->file.path, in_force ? "is in force" : "waits for a monitor");
	return STATUS_OK;
}

static enum status apply_now(struct cli *cli, struct application *a)
{
	char stranger[8];

	change_note(&a->change);
	a->was_shown = override_shows_file(&a->change.connector, a->file.relative);
	terminal_catch_signals();
	if (find_stranger(a, stranger, &cli->error))
		return cli->error.status;
	report_set(cli->report, "other_monitor", json_boolean(stranger[0]));
	return stranger[0] ? leave_alone(a, stranger, &cli->error) : put_in_force(cli, a);
}

/*
 * The entry normally waits until the monitor has been checked. It goes in at once if the monitor
 * does not matter or cannot change, or if the driver will read the EDID only once.
 */
static enum status apply_later(struct cli *cli, const struct application *a, const char *name)
{
	const enum port port = connector_port(name);
	const bool suits_any_monitor = !a->record.monitors[1][0];
	const bool has_fixed_monitor = port == PORT_PANEL || port == PORT_VIRTUAL;
	const bool at_once = suits_any_monitor || has_fixed_monitor ||
			     initramfs_is_installed(name) || graphics_is_locked_out();
	struct error *err = &cli->error;

	if ((at_once && override_enter(name, a->file.relative, err)) ||
	    waiter_start(cli->operands[0], &a->file, force_on, err))
		return err->status;
	tell("%s: %s waits for the connector to appear", name, a->file.path);
	return STATUS_OK;
}

static enum status check_record(struct application *a, const char *name, struct error *err)
{
	const enum record_state state = store_read_record(&a->file, &a->record);

	if (state == RECORD_SOUND || state == RECORD_MISSING)
		return STATUS_OK;
	error_set_unchanged(
		err, STATUS_REFUSED,
		"%s.info %s, so it is unknown which monitor the override is for", a->file.path,
		state == RECORD_NEWER ? "is from a newer ddctool" : "is empty or damaged");
	return error_hint(err,
			  "with the right monitor plugged in, run 'sudo ddctool override set %s %s "
			  "--persist'; or remove it with 'sudo ddctool override clear %s'",
			  name, a->file.path, name);
}

static enum status run(struct cli *cli)
{
	static struct parameter parameter;
	static struct application a;
	const char *name = connector_short_name(cli->operands[0]);
	struct error *err = &cli->error;

	if (folder)
		store_name(&a.file, folder, name, false);
	else
		store_find(&a.file, name);
	if (!connector_is_name(name) || access(a.file.path, R_OK)) {
		error_set(err, STATUS_NO_DEVICE,
			  "%s: 'ddctool override set' has left no file for it", name);
		connector_hint_nearest(cli->operands[0], err);
		return err->status;
	}
	report_set(cli->report, "in_force", json_false());
	if (check_record(&a, name, err) || override_read(&parameter, err) || override_lock(err) ||
	    store_expose(&a.file, err))
		return err->status;
	if (connector_find(cli->operands[0], &a.change.connector, err))
		return err->status == STATUS_NO_DEVICE ? apply_later(cli, &a, name) :
							 error_prefix(err, name);
	return apply_now(cli, &a) ? change_check_failure(&a.change, err->status, err) : STATUS_OK;
}

const struct command command_override_apply = {
	.name = "override apply",
	.operands = "CONNECTOR",
	.options = OPTIONS(
		OPTION_FLAG("force-on", 0, &force_on, "force the connector on, as it was when set"),
		OPTION_TEXT("folder", 0, "DIR", &folder,
			    "where it is stored, if /lib/firmware is read-only")),
	.summary = "Put a stored override in force again, as the systemd unit does",
	.example = "override apply HDMI-A-1",
	.run = run,
};
