#include "commands/print/adapter.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "core/eeprom.h"

#define CLOCKS_PER_BYTE 9

struct transfers {
	const char *read_kind; /* NULL if no read came through */
	size_t longest_read;
	const char *claimed[2][I2CDEV_KINDS]; /* for reads, and for writes */
};

static struct transfers transfers_of(const struct target *t)
{
	const bool is_smbus = t->sim && t->sim->adapter.kind == SIM_ADAPTER_SMBUS;
	const char *own = is_smbus ? "smbus-byte" : "i2c";
	struct transfers found = { own, is_smbus ? 1 : EDID_BLOCK, { { own }, { own } } };

	if (t->i2cdev.fd >= 0) {
		found.read_kind = i2cdev_read_kind(&t->i2cdev, &found.longest_read);
		i2cdev_claimed_kinds(&t->i2cdev, false, found.claimed[0]);
		i2cdev_claimed_kinds(&t->i2cdev, true, found.claimed[1]);
	}
	if (t->device.read_limit)
		found.longest_read = min_size(found.longest_read, t->device.read_limit);
	return found;
}

static json_t *list_kinds(const char *const *kinds, char text[64])
{
	json_t *list = json_array();

	snprintf(text, 64, "%s", *kinds ? "" : "none");
	for (; *kinds; kinds++) {
		text_append(text, 64, "%s%s", *text ? ", " : "", *kinds);
		json_array_append_new(list, json_string(*kinds));
	}
	return list;
}

static void show_transfers(struct cli *cli, const struct target *t, bool has_read)
{
	const struct transfers found = transfers_of(t);
	const char *kind = has_read ? found.read_kind : NULL;
	char reads[64], writes[64];

	report_set(cli->report, "transfers",
		   json_pack("{s:o, s:o, s:o, s:o}", "read", report_text(kind), "longest_read",
			     kind ? json_integer((json_int_t)found.longest_read) : json_null(),
			     "claimed_reads", list_kinds(found.claimed[0], reads), "claimed_writes",
			     list_kinds(found.claimed[1], writes)));
	if (kind)
		say(cli, "reads by: %s, up to %zu byte%s at once", kind, found.longest_read,
		    text_plural(found.longest_read));
	else
		say(cli, "reads by: %s (claimed; no read came through)", reads);
	say(cli, "writes:   %s (claimed, and not tried)", writes);
}

static void show_speed(struct cli *cli, uint64_t read_ns)
{
	const uint64_t rate = read_ns ? EEPROM_SEGMENT * SECOND / read_ns : 0;

	report_set(cli->report, "read_bytes_per_s",
		   read_ns ? json_integer((json_int_t)rate) : json_null());
	if (read_ns)
		say(cli, "speed:    %llu bytes/s measured, as from a clock of %.0f kHz",
		    (unsigned long long)rate, (double)rate * CLOCKS_PER_BYTE / 1e3);
}

static void show_nack(struct cli *cli, const struct device *device)
{
	json_t *reports = json_null();
	const char *text = "unknown";

	if (device->reports_nack || device->hides_nack) {
		reports = json_boolean(device->reports_nack);
		text = device->reports_nack ? "reported" :
					      "not reported, so an absent chip reads as blank";
	}
	report_set(cli->report, "reports_nack", reports);
	say(cli, "NACK:     %s", text);
}

void adapter_show(struct cli *cli, const struct target *target, const struct probe *probe)
{
	show_transfers(cli, target, probe->read_ns);
	show_speed(cli, probe->read_ns);
	show_nack(cli, &target->device);
}
