#include "commands/apply/connector_change.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "override/override.h"
#include "target/backup.h"

#include <string.h>

static bool shows_our_file(const struct connector *c)
{
	static struct parameter parameter;
	const char *file = override_read(&parameter, &(struct error){ 0 }) ?
				   NULL :
				   override_entered(&parameter, c->name);

	return file && override_shows_file(c, file);
}

void change_note(struct connector_change *change)
{
	const struct connector *c = &change->connector;

	change->was_connected = c->connected;
	change->force = override_force(c);
	change->copy.size = connector_edid(c->full, change->copy.bytes, sizeof(change->copy.bytes));
	connector_modes(c, change->modes);
	change->had_debug_edid =
		connector_has_debug_edid(c) && !(force_is_on(change->force) && shows_our_file(c));
	change->announced = change->unsettled = false;
}

static bool has_edid(const struct connector *c)
{
	return connector_edid(c->full, &(uint8_t){ 0 }, 1);
}

bool change_is_as_before(struct connector_change *change)
{
	struct connector *c = &change->connector;
	char modes[CONNECTOR_MODES_SIZE];

	/* Some drivers keep the last copy when a read fails, and only the modes tell. */
	connector_modes(c, modes);
	if (change->modes[0] && strcmp(modes, change->modes) != 0)
		return false;
	if (connector_find(c->full, c, &(struct error){ 0 }) ||
	    c->connected != change->was_connected)
		return false;
	return change->copy.size ? override_shows(c, &change->copy) : !has_edid(c);
}

enum status change_reread(struct connector_change *change, enum connector_force force,
			  struct error *err)
{
	struct connector *c = &change->connector;

	if (c->driver->pins_copy && !change->had_debug_edid && hotplug_can_plug(c) &&
	    connector_has_debug_edid(c))
		connector_reset_debug_edid(c);

	const enum status status = hotplug_reread(c, force, &change->announced, err);

	change->unsettled = status && connector_may_probe(c);
	return status;
}

/*
 * Forcing a connector off drops the kernel's copy. So it is done only if a probe will bring the
 * copy back: the driver is known to do that, or a probe has just changed the copy.
 */
enum status change_announce(struct connector_change *change, enum connector_force force,
			    struct error *err)
{
	struct connector *c = &change->connector;
	const bool rereads = c->driver->name && !connector_is_read_once(c);

	if (!rereads && !change->announced && change_is_as_before(change))
		return STATUS_OK;

	const enum status status = hotplug_announce(c, force, &change->announced, err);

	change->unsettled |= status && connector_may_probe(c);
	return status;
}

void change_note_unknown_force(const struct connector_change *change)
{
	tell("note: debugfs is closed, so it is unknown whether %s was forced; it is not now. To "
	     "force it: echo on | sudo tee /sys/class/drm/%s/status",
	     change->connector.name, change->connector.full);
}

void change_report(struct cli *cli, struct connector_change *change, enum connector_force force)
{
	report_set(cli->report, "hotplug_event", json_boolean(change->announced));
	if (!change->announced && change->connector.connected && !change_is_as_before(change))
		tell("note: this driver sent no hotplug event: %slog in again, for the desktop to "
		     "follow",
		     change->connector.port == PORT_PANEL ? "" : "replug the monitor or ");
	if (force == FORCE_UNKNOWN)
		change_note_unknown_force(change);
}

/*
 * The command has the driver read the EDID again or, if that is not enough, overrides it with the
 * old bytes.
 */
static void put_restore_command(FILE *out, const struct connector_change *change, bool as_before)
{
	const struct connector *c = &change->connector;
	char command[HOTPLUG_COMMAND_SIZE], saved[PATH_MAX];

	hotplug_command(c, change->force, "sudo ", command);
	fputs(command, out);
	if (as_before || !change->copy.size ||
	    backup_save_file(&change->copy, change->copy.bytes, change->copy.size, false, saved,
			     &(struct error){ 0 }))
		return;
	fputs("; f=", out);
	text_put_shell_word(out, saved);
	fprintf(out,
		"; c=/sys/class/drm/%1$s; sudo cmp -s \"$f\" $c/edid || { echo detect | sudo tee "
		"$c/status; sudo ddctool override set %1$s \"$f\" --yes || sudo ddctool override "
		"set "
		"%1$s \"$f\" --yes --force-on; }",
		c->full);
}

enum status change_check_failure(struct connector_change *change, enum status otherwise,
				 struct error *err)
{
	const struct connector *c = &change->connector;
	char command[sizeof(err->hint)] = "";
	const bool as_before = change_is_as_before(change);

	if (as_before && !change->unsettled)
		return err->status;

	FILE *out = fmemopen(command, sizeof(command) - 1, "w");

	if (out) {
		put_restore_command(out, change, as_before);
		fclose(out);
	}
	if (as_before)
		return error_hint(err, "%s%sThe driver may be left half way. To restore it: %s",
				  err->hint, err->hint[0] ? ". " : "", command);
	error_reword(err, otherwise, "%s; %s does not show what it did before", err->cause,
		     c->name);
	return error_hint(err, "%s. To restore it: %s",
			  c->port == PORT_PANEL ? "reboot" :
						  "check the cable, and replug the monitor",
			  command);
}
