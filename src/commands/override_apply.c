#include "cli/report.h"
#include "cli/terminal.h"
#include "override/override.h"
#include "transport/hotplug.h"

#include <string.h>
#include <unistd.h>

static bool force_on;
static const char *folder;

/* Sets @seen to the maker and product of a monitor that the override is not for, or to "". */
static enum status find_stranger(struct connector *c, const struct override_record *record,
				 char seen[8], struct error *err)
{
	static struct edid own;

	seen[0] = '\0';
	if (!record->monitors[1][0])
		return STATUS_OK;
	if (override_enter(c->name, NULL, err) || connector_probe(c, override_force(c), err))
		return err->status;
	own.size = override_hides(c) ? 0 : connector_edid(c->full, own.bytes, EDID_BLOCK);
	override_monitor_id(&own, seen);
	if (!strcmp(seen, record->monitors[0]) || !strcmp(seen, record->monitors[1]))
		seen[0] = '\0';
	return STATUS_OK;
}

static enum status apply_to(struct cli *cli, struct connector *c, const struct override_file *file)
{
	const bool was_shown = override_shows_file(c, file->relative);
	enum connector_force force = override_force(c);
	struct error *err = &cli->error;
	struct override_record record;
	bool announced;
	char stranger[8];

	store_read_record(file, &record);
	if (find_stranger(c, &record, stranger, err))
		return err->status;
	report_set(cli->report, "other_monitor", json_boolean(stranger[0]));
	if (stranger[0]) {
		tell("%s: left alone: the override is for %s, and this is another monitor, %s. "
		     "'override set --any-monitor' would apply it to any",
		     c->name, record.monitors[!record.monitors[0][0]], stranger);
		return was_shown ? hotplug_replug(c, force, &announced, err) : STATUS_OK;
	}
	if (force_on && (force == FORCE_NONE || force == FORCE_UNKNOWN)) {
		force = record.force = record.force == FORCE_DIGITAL ? FORCE_DIGITAL : FORCE_ON;
		record.force_is_ours = record.this_boot = true;
		if (store_write_record(file, &record, err))
			tell("warning: %s", err->cause);
	}
	if (override_enter(c->name, file->relative, err) || connector_probe(c, force, err) ||
	    (!was_shown && override_shows_file(c, file->relative) &&
	     hotplug_replug(c, force, &announced, err)))
		return err->status;

	const bool in_force = override_shows_file(c, file->relative);

	report_set(cli->report, "in_force", json_boolean(in_force));
	if (c->connected && !in_force)
		return error_set(err, STATUS_DIFFERENT, "%s: the kernel did not take %s", c->full,
				 file->path);
	tell("%s: %s %s", c->name, file->path, in_force ? "is in force" : "waits for a monitor");
	return STATUS_OK;
}

/* At boot the monitor may be off, and its driver not yet loaded: the entry then waits for them. */
static enum status run(struct cli *cli)
{
	static struct parameter parameter;
	const char *name = connector_short_name(cli->operands[0]);
	struct error *err = &cli->error;
	struct override_file file;
	struct connector c;

	if (folder)
		store_name(&file, folder, name, false);
	else
		store_find(&file, name);
	if (!connector_is_name(name) || access(file.path, R_OK))
		return error_set(err, STATUS_NO_DEVICE,
				 "%s: 'ddctool override set' has left no file for it", name);
	if (override_read(&parameter, err) || override_lock(err) || store_expose(&file, err))
		return err->status;
	report_set(cli->report, "in_force", json_false());
	terminal_catch_signals();
	if (!connector_find(cli->operands[0], &c, err))
		return apply_to(cli, &c, &file);
	if (override_enter(name, file.relative, err))
		return err->status;
	tell("%s: %s waits for a monitor", name, file.path);
	return STATUS_OK;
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
