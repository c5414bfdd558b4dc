#include "commands/apply/screen.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "override/override.h"
#include "target/backup.h"

#include <string.h>

void screen_note(struct screen *s)
{
	const struct connector *c = &s->connector;

	s->was_connected = c->connected;
	s->force = override_force(c);
	s->copy.size = connector_edid(c->full, s->copy.bytes, sizeof(s->copy.bytes));
	s->announced = s->unsettled = false;
}

static bool has_edid(const struct connector *c)
{
	return connector_edid(c->full, &(uint8_t){ 0 }, 1);
}

bool screen_is_as_before(struct screen *s)
{
	struct connector *c = &s->connector;

	if (connector_find(c->full, c, &(struct error){ 0 }) || c->connected != s->was_connected)
		return false;
	return s->copy.size ? override_shows(c, &s->copy) : !has_edid(c);
}

enum status screen_reread(struct screen *s, enum connector_force force, struct error *err)
{
	const enum status status = hotplug_reread(&s->connector, force, &s->announced, err);

	s->unsettled = status;
	return status;
}

/*
 * Forcing a connector off drops the kernel's copy. That is done only where a probe is known to
 * bring it back: from the driver's row, or because one has just changed it.
 */
enum status screen_announce(struct screen *s, enum connector_force force, struct error *err)
{
	struct connector *c = &s->connector;
	const bool rereads = c->driver->name && !connector_is_read_once(c);

	if (!rereads && !s->announced && screen_is_as_before(s))
		return STATUS_OK;

	const enum status status = hotplug_announce(c, force, &s->announced, err);

	s->unsettled |= status != STATUS_OK;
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
		tell("note: this driver sent no hotplug event: replug the monitor or log in again, "
		     "for the desktop to follow");
	if (force == FORCE_UNKNOWN)
		screen_note_unknown_force(s);
}

/* Reading again may do. If it does not, the former bytes become an override. */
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
		"; sudo cmp -s \"$f\" /sys/class/drm/%s/edid || sudo ddctool override set %s "
		"\"$f\" "
		"--yes%s",
		c->full, c->full, has_edid(c) ? "" : " --force-on");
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
	return error_hint(err, "check the cable, and replug the monitor. To restore it: %s",
			  command);
}
