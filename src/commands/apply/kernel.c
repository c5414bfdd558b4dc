#include "commands/apply/kernel.h"

#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/connector_change.h"
#include "commands/apply/workaround.h"
#include "commands/input/connect.h"
#include "core/read.h"
#include "core/write.h"
#include "edid/blocks/identity.h"
#include "override/override.h"
#include "target/refused.h"
#include "target/target.h"

#include <stdlib.h>
#include <string.h>

static bool reloads;
static struct connector_change change;

const struct option reload_group[] = {
	OPTION_FLAG("reload", 0, &reloads,
		    "have the kernel read the new EDID, and check that it did"),
	{ 0 },
};

bool kernel_reloads(void)
{
	return reloads;
}

bool kernel_is_overridden(const char *full)
{
	struct connector c;

	return full[0] && !connector_find(full, &c, &(struct error){ 0 }) && override_hides(&c);
}

void kernel_note_override(const char *name, const struct bus_info *bus)
{
	if (kernel_is_overridden(bus->connector))
		tell("note: %s: this is the chip, which an override hides from the kernel. To "
		     "build "
		     "on the override, name " CONNECTOR_SYSFS "/%s/edid instead",
		     name, bus->connector);
}

static const char *why_no_copy(const struct connector *c)
{
	if (c->is_unprobed)
		return "nothing has had it probe this connector";
	return c->connected ? "it found none that is valid" : "no monitor is connected";
}

void kernel_offer_copy(const struct connector *c, struct error *err)
{
	struct edid copy = { .size = EDID_BLOCK };

	if (connector_edid(c->full, copy.bytes, EDID_BLOCK) && !identity_is_stand_in(&copy))
		error_hint(err,
			   "%s%sThe kernel still has an EDID for it. To use that, "
			   "name " CONNECTOR_SYSFS "/%s/edid in place of the connector",
			   err->hint, err->hint[0] ? "\n" : "", c->full);
}

enum status kernel_copy(struct cli *cli, const struct connector *c, struct edid *edid)
{
	struct error *err = &cli->error;

	edid->size =
		connector_edid(c->full, edid->bytes, sizeof(edid->bytes)) / EDID_BLOCK * EDID_BLOCK;
	edid->out_of_reach = false;
	report_set(cli->report, "kernel_copy", json_true());
	if (!edid->size)
		return error_reword(err, STATUS_NO_DEVICE, "%s. The kernel has no EDID for it: %s",
				    err->cause, why_no_copy(c));
	tell("note: %s. So this is the kernel's copy%s, which need not be what the chip holds",
	     err->cause, override_hides(c) ? " of an override" : "");
	*err = (struct error){ 0 };
	return STATUS_OK;
}

enum status kernel_before_write(struct cli *cli, const struct bus_info *bus)
{
	if (reloads && !bus->connector[0]) {
		error_set_unchanged(
			&cli->error, STATUS_USAGE,
			"--reload needs a connector, and the kernel knows none for this target");
		if (pairing_knows_adapter(bus->adapter))
			error_hint(&cli->error, "leave it out, and replug the monitor afterwards");
		return STATUS_USAGE;
	}
	if (!reloads)
		return STATUS_OK;
	if (connector_find(bus->connector, &change.connector, &cli->error))
		return cli->error.status;
	change_note(&change);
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

const char *kernel_reread_hint(const struct connector *c)
{
	if (connector_is_read_once(c))
		return c->port == PORT_MST ? "its driver reads the EDID only once: replug the hub" :
					     "its driver reads the EDID only once: reboot";
	if (c->port == PORT_PANEL)
		return "reboot, since a built-in panel cannot be replugged";
	if (c->driver->reread == REREAD_BY_PLUG && !hotplug_can_plug(c))
		return "replug the monitor: its driver reads an EDID only then, since debugfs is "
		       "closed";
	return "replug the monitor; some keep sending the old EDID until they lose power";
}

/* An older kernel stops at the count in byte 126. */
static bool sees(const struct connector *c, const struct edid *image)
{
	uint8_t seen[EDID_MAX_SIZE];
	const size_t size = connector_edid(c->full, seen, sizeof(seen));

	return c->connected && size && size <= image->size && !memcmp(seen, image->bytes, size);
}

static enum status reload(struct cli *cli, const struct edid *image)
{
	const struct connector *c = &change.connector;
	struct error *err = &cli->error;

	if (change_reread(&change, change.force, err) ||
	    (sees(c, image) && change_announce(&change, change.force, err))) {
		error_reword(err, STATUS_DIFFERENT, "the chip holds the new EDID, but %s",
			     err->cause);
		if (!sees(c, image))
			return change_check_failure(&change, STATUS_DIFFERENT, err);
		tell("warning: %s", err->cause);
	}
	change_report(cli, &change, change.force);
	if (sees(c, image)) {
		report_set(cli->report, "reloaded", json_true());
		tell("%s: the kernel sees the new EDID", c->full);
		return STATUS_OK;
	}
	error_set(err, STATUS_DIFFERENT,
		  "the chip holds the new EDID, but the kernel does not see it%s",
		  override_hides(c) ? ": an override hides it" : "");
	error_hint(err, "%s",
		   override_hides(c) ? "see 'ddctool override list'" : kernel_reread_hint(c));
	return change_check_failure(&change, STATUS_DIFFERENT, err);
}

static void tell_of_cache(const struct bus_info *bus)
{
	const char *until = "you replug the monitor, or write with --reload";
	struct connector c;

	if (!bus->connector[0] || connector_find(bus->connector, &c, &(struct error){ 0 })) {
		if (pairing_knows_adapter(bus->adapter))
			tell("note: the kernel keeps its cached EDID until %s", until);
		return;
	}
	if (c.port == PORT_PANEL)
		until = "you reboot";
	else if (connector_is_read_once(&c))
		until = c.port == PORT_MST ? "you replug the hub" : "you reboot";
	if (c.connected)
		tell("note: the kernel keeps its cached EDID for %s until %s", c.full, until);
}

enum status kernel_after_write(struct cli *cli, const struct bus_info *bus,
			       const struct write_job *job, const char *file, enum status status)
{
	const bool hidden = kernel_is_overridden(bus->connector);

	report_set(cli->report, "overridden", json_boolean(hidden));
	report_set(cli->report, "reloaded", json_false());
	if (status == STATUS_PROTECTED)
		return workaround_offer(cli, bus, job, file);
	if (status)
		return status;
	if (job->writes && bus->connector[0])
		refused_forget(bus->connector);
	if (hidden)
		tell("note: an override hides this chip from the kernel; 'ddctool override clear "
		     "%s' removes ours",
		     bus->connector);
	if (reloads && !job->dry_run)
		return reload(cli, &job->image);
	if (job->writes && !hidden)
		tell_of_cache(bus);
	return STATUS_OK;
}
