#include "commands/apply/screen.h"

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

void screen_note(struct screen *s)
{
	const struct connector *c = &s->connector;

	s->was_connected = c->connected;
	s->force = override_force(c);
	s->copy.size = connector_edid(c->full, s->copy.bytes, sizeof(s->copy.bytes));
	connector_modes(c, s->modes);
	s->had_debug_edid =
		connector_has_debug_edid(c) && !(force_is_on(s->force) && shows_our_file(c));
	s->announced = s->unsettled = false;
}

static bool has_edid(const struct connector *c)
{
	return connector_edid(c->full, &(uint8_t){ 0 }, 1);
}

bool screen_is_as_before(struct screen *s)
{
	struct connector *c = &s->connector;
	char modes[CONNECTOR_MODES_SIZE];

	/* Some drivers keep the last copy when a read fails, and only the modes tell. */
	connector_modes(c, modes);
	if (s->modes[0] && strcmp(modes, s->modes) != 0)
		return false;
	if (connector_find(c->full, c, &(struct error){ 0 }) || c->connected != s->was_connected)
		return false;
	return s->copy.size ? override_shows(c, &s->copy) : !has_edid(c);
}

enum status screen_reread(struct screen *s, enum connector_force force, struct error *err)
{
	struct connector *c = &s->connector;

	if (c->driver->pins_copy && !s->had_debug_edid && hotplug_can_plug(c) &&
	    connector_has_debug_edid(c))
		connector_reset_debug_edid(c);

	const enum status status = hotplug_reread(c, force, &s->announced, err);

	s->unsettled = status && connector_may_probe(c);
	return status;
}

/*
 * Forcing a connector off drops the kernel's copy. So it is done only if a probe will bring the
 * copy back: the driver is known to do that, or a probe has just changed the copy.
 */
enum status screen_announce(struct screen *s, enum connector_force force, struct error *err)
{
	struct connector *c = &s->connector;
	const bool rereads = c->driver->name && !connector_is_read_once(c);

	if (!rereads && !s->announced && screen_is_as_before(s))
		return STATUS_OK;

	const enum status status = hotplug_announce(c, force, &s->announced, err);

	s->unsettled |= status && connector_may_probe(c);
	return status;
}

void screen_note_unknown_force(const struct screen *s)
{
	tell("note: debugfs is closed, so it is unknown whether %s was forced; it is not now. To "
	     "force it: echo on | sudo tee /sys/class/drm/%s/status",
	     s->connector.name, s->connector.full);
}

void screen_report(struct cli *cli, struct screen *s, enum connector_force force)
{
	report_set(cli->report, "hotplug_event", json_boolean(s->announced));
	if (!s->announced && s->connector.connected && !screen_is_as_before(s))
		tell("note: this driver sent no hotplug event: %slog in again, for the desktop to "
		     "follow",
		     s->connector.port == PORT_PANEL ? "" : "replug the monitor or ");
	if (force == FORCE_UNKNOWN)
		screen_note_unknown_force(s);
}

/*
 * The command has the driver read the EDID again or, if that is not enough, overrides it with the
 * old bytes.
 */
static void put_restore_command(FILE *out, const struct screen *s, bool as_before)
{
	const struct connector *c = &s->connector;
	char command[HOTPLUG_COMMAND_SIZE], saved[PATH_MAX];

	hotplug_command(c, s->force, "sudo ", command);
	fputs(command, out);
	if (as_before || !s->copy.size ||
	    backup_save_file(&s->copy, s->copy.bytes, s->copy.size, false, saved,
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

enum status screen_check_failure(struct screen *s, enum status otherwise, struct error *err)
{
	const struct connector *c = &s->connector;
	char command[sizeof(err->hint)] = "";
	const bool as_before = screen_is_as_before(s);

	if (as_before && !s->unsettled)
		return err->status;

	FILE *out = fmemopen(command, sizeof(command) - 1, "w");

	if (out) {
		put_restore_command(out, s, as_before);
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
