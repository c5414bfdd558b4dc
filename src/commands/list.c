#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/kernel.h"
#include "edid/blocks/identity.h"
#include "transport/sysfs.h"

#include <stdlib.h>
#include <string.h>

#define ROW "%-12s %-16s %-18s %s%s%s"

/* The name in the kernel's copy, or "". */
static const char *monitor_of(const char *connector, struct identity *id)
{
	struct edid cached = { .size = EDID_BLOCK };

	*id = (struct identity){ 0 };
	if (connector[0] && connector_edid(connector, cached.bytes, EDID_BLOCK) == EDID_BLOCK)
		identity_read(&cached, id);
	return id->name[0] ? id->name : id->maker;
}

static void show_row(const struct cli *cli, const char *bus, const char *connector,
		     const char *monitor, const char *adapter, const char *remark)
{
	static bool headed;

	if (!headed)
		say(cli, ROW, "BUS", "CONNECTOR", "MONITOR", "ADAPTER", "", "");
	headed = true;
	say(cli, ROW, bus, *connector ? connector : "-", *monitor ? monitor : "-", adapter, remark,
	    kernel_is_overridden(connector) ? " (overridden)" : "");
}

static const char *why_no_bus(const struct connector *c)
{
	if (!c->driver->name)
		return "";
	return c->port == PORT_MST ? " behind an MST hub" : " its driver names none";
}

static void show_connectors(const struct cli *cli)
{
	json_t *list = json_array();
	size_t count;
	struct connector *all = connector_list(&count);
	struct identity id;

	for (const struct connector *c = all; c < all + count; c++) {
		const char *monitor = monitor_of(c->full, &id);

		if (text_starts_with(c->name, "Writeback"))
			continue;
		if (!c->buses.count)
			show_row(cli, "-", c->full, monitor, "(no bus)", why_no_bus(c));
		json_array_append_new(
			list,
			json_pack("{s:o, s:b, s:b, s:o, s:o, s:b, s:o, s:b}", "connector",
				  report_text(c->full), "connected", c->connected, "status_unknown",
				  c->is_unprobed, "bus",
				  c->buses.count ? json_integer(c->buses.numbers[0]) : json_null(),
				  "monitor", report_text(monitor), "overridden",
				  kernel_is_overridden(c->full), "driver",
				  report_text(c->driver_name), "read_once",
				  connector_is_read_once(c)));
	}
	report_set(cli->report, "connectors", list);
	free(all);
}

static const char *remark_on(const struct bus_info *info)
{
	if (info->role != BUS_ANY)
		return " (not for displays)";
	return info->is_aux ? " (AUX)" : "";
}

static void show_bus(void *context, const struct bus_info *info)
{
	const struct cli *cli = context;
	json_t *buses = json_object_get(cli->report, "buses");
	struct identity id;
	const char *monitor = monitor_of(info->connector, &id);
	char path[32];

	snprintf(path, sizeof(path), "/dev/i2c-%u", info->number);
	show_row(cli, path, info->connector, monitor, info->adapter, remark_on(info));
	json_array_append_new(
		buses,
		json_pack("{s:i, s:s, s:o, s:o, s:b, s:o, s:b, s:b, s:b}", "bus", (int)info->number,
			  "path", path, "adapter", report_text(info->adapter), "connector",
			  report_text(info->connector), "connected", info->connected, "monitor",
			  report_text(monitor), "not_for_displays", info->role != BUS_ANY, "aux",
			  info->is_aux, "overridden", kernel_is_overridden(info->connector)));
}

static enum status run(struct cli *cli)
{
	json_t *buses = json_array();

	report_set(cli->report, "buses", buses);
	sysfs_each_bus(show_bus, cli);
	show_connectors(cli);
	if (!json_array_size(buses))
		tell("no I2C bus found; 'ddctool read sim:demo' works without one");
	if (!sysfs_has_i2c_dev())
		tell("hint: the i2c-dev module is not loaded; load it with: sudo modprobe i2c-dev");
	return STATUS_OK;
}

const struct command command_list = {
	.name = "list",
	.operands = "",
	.summary = "List buses, connectors and monitors, with no bus traffic",
	.example = "list",
	.run = run,
};
