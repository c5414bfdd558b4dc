#include "commands/apply/kernel.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/connect.h"
#include "core/read.h"
#include "core/write.h"
#include "override/override.h"
#include "target/target.h"
#include "transport/hotplug.h"

#include <stdlib.h>
#include <string.h>

static bool reloads;

const struct option reload_group[] = {
	OPTION_FLAG("reload", 0, &reloads,
		    "have the kernel read the new EDID, and check that it did"),
	{ 0 },
};

bool kernel_is_overridden(const char *full)
{
	struct connector c;

	return full[0] && !connector_find(full, &c, &(struct error){ 0 }) && override_hides(&c);
}

enum status kernel_copy(struct cli *cli, const struct connector *c, struct edid *edid)
{
	edid->size =
		connector_edid(c->full, edid->bytes, sizeof(edid->bytes)) / EDID_BLOCK * EDID_BLOCK;
	report_set(cli->report, "kernel_copy", json_true());
	if (!edid->size)
		return error_set(
			&cli->error, STATUS_NO_DEVICE,
			"%s: it has no bus, and the kernel has no EDID for it: %s", c->full,
			c->connected ? "it found none that is valid" : "no monitor is connected");
	tell("note: %s has no bus, so this is the kernel's copy%s, which need not be what the chip "
	     "holds",
	     c->full, override_hides(c) ? " of an override" : "");
	return STATUS_OK;
}

enum status kernel_before_write(struct cli *cli, const struct bus_info *bus)
{
	if (reloads && !bus->connector[0])
		return error_set(&cli->error, STATUS_USAGE,
				 "--reload needs a connector, and the kernel knows none for this "
				 "target; nothing changed");
	return STATUS_OK;
}

bool kernel_read_chip(const struct connector *c, struct edid *edid)
{
	struct target target;
	struct error err;

	if (target_open(&target, c->full, connect_options(), &err))
		return false;

	const enum status status = read_edid(&target.device, edid, &err);

	target_close(&target, &err);
	return !status || status == STATUS_INVALID;
}

void kernel_note_unknown_force(const struct connector *c)
{
	tell("note: debugfs is closed, so it is unknown whether %s was forced; it is not now. To "
	     "force it: echo on | sudo tee /sys/class/drm/%s/status",
	     c->name, c->full);
}

enum status kernel_replug(struct cli *cli, struct connector *c, enum connector_force force)
{
	const bool was_connected = c->connected;
	bool announced;

	if (hotplug_replug(c, force, &announced, &cli->error))
		return cli->error.status;
	report_set(cli->report, "hotplug_event", json_boolean(announced));
	if (!announced && (was_connected || c->connected))
		tell("note: this driver sent no hotplug event: replug the monitor or log in again, "
		     "for the desktop to follow");
	if (force == FORCE_UNKNOWN)
		kernel_note_unknown_force(c);
	return STATUS_OK;
}

static enum status reload(struct cli *cli, const char *full, const struct edid *image)
{
	uint8_t seen[EDID_MAX_SIZE];
	struct connector c;

	if (connector_find(full, &c, &cli->error) || kernel_replug(cli, &c, override_force(&c)))
		return error_reword(&cli->error, cli->error.status,
				    "the chip holds the new EDID, but %s", cli->error.cause);

	/* An older kernel stops at the count in byte 126. */
	const size_t size = connector_edid(full, seen, sizeof(seen));

	if (size && size <= image->size && !memcmp(seen, image->bytes, size)) {
		report_set(cli->report, "reloaded", json_true());
		tell("%s: the kernel sees the new EDID", full);
		return STATUS_OK;
	}
	error_set(&cli->error, STATUS_DIFFERENT,
		  "the chip holds the new EDID, but the kernel does not see it%s",
		  override_hides(&c) ? ": an override hides it" : "");
	return error_hint(
		&cli->error,
		override_hides(&c) ?
			"see 'ddctool override list'" :
		override_is_read_once(&c) ?
			"its driver reads the EDID only once: reboot" :
			"replug the monitor; some keep sending the old EDID until they lose power");
}

static enum status hint_override(struct cli *cli, const char *full, const char *file)
{
	struct error *err = &cli->error;
	char hint[sizeof(err->hint)] = "";
	FILE *out = fmemopen(hint, sizeof(hint) - 1, "w");

	if (!out)
		return err->status;
	fprintf(out,
		"%s%sIf it cannot be written, Linux can use %s instead: sudo ddctool override set "
		"%s ",
		err->hint, err->hint[0] ? ". " : "",
		file ? "the file" : "a file (make one with -o FILE)", full[0] ? full : "CONNECTOR");
	text_put_shell_word(out, file ? file : "FILE");
	fclose(out);
	return error_hint(err, "%s", hint);
}

enum status kernel_after_write(struct cli *cli, const struct bus_info *bus,
			       const struct write_job *job, const char *file, enum status status)
{
	const bool hidden = kernel_is_overridden(bus->connector);

	report_set(cli->report, "overridden", json_boolean(hidden));
	report_set(cli->report, "reloaded", json_false());
	if (status)
		return status == STATUS_PROTECTED ?
			       hint_override(cli, bus->connector,
					     file && strcmp(file, "-") != 0 ? file : NULL) :
			       status;
	if (hidden)
		tell("note: an override hides this chip from the kernel; 'ddctool override clear "
		     "%s' removes ours",
		     bus->connector);
	if (reloads && !job->dry_run)
		return reload(cli, bus->connector, &job->image);
	if (job->writes && bus->connected && !hidden)
		tell("note: the kernel keeps its cached EDID for %s until you replug the monitor, "
		     "or write with --reload",
		     bus->connector);
	return STATUS_OK;
}
