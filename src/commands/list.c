#include "commands/shared.h"
#include "edid/identity.h"
#include "transport/sysfs.h"

#define ROW "%-12s %-16s %-18s %s%s"

static void show_bus(void *context, const struct bus_info *info)
{
	const struct cli *cli = context;
	json_t *buses = json_object_get(cli->report, "buses");
	struct identity id = { 0 };
	struct edid cached = { .size = EDID_BLOCK };
	char path[32];

	if (info->connector[0] &&
	    sysfs_cached_edid(info->connector, cached.bytes, EDID_BLOCK) == EDID_BLOCK)
		identity_read(&cached, &id);

	const char *monitor = id.name[0] ? id.name : id.maker;

	snprintf(path, sizeof(path), "/dev/i2c-%u", info->number);
	if (!json_array_size(buses))
		say(cli, ROW, "BUS", "CONNECTOR", "MONITOR", "ADAPTER", "");
	say(cli, ROW, path, info->connector[0] ? info->connector : "-", *monitor ? monitor : "-",
	    info->adapter,
	    info->role != BUS_ANY ? " (not for displays)" :
	    info->is_aux	  ? " (AUX)" :
				    "");
	json_array_append_new(buses,
			      json_pack("{s:i, s:s, s:o, s:o, s:b, s:o, s:b, s:b}", "bus",
					(int)info->number, "path", path, "adapter",
					report_text(info->adapter), "connector",
					report_text(info->connector), "connected", info->connected,
					"monitor", report_text(monitor), "not_for_displays",
					info->role != BUS_ANY, "aux", info->is_aux));
}

static enum status run(struct cli *cli)
{
	json_t *buses = json_array();

	report_set(cli->report, "buses", buses);
	sysfs_each_bus(show_bus, cli);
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
