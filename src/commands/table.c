/* The commands, and the kinds of operand that they share. */
#include "base/text.h"
#include "cli/command.h"
#include "diagnose/judge/causes.h"
#include "edid/fields/catalogue.h"
#include "edid/fields/path.h"
#include "target/target.h"

#include <stdlib.h>
#include <string.h>

/* clang-format off */
#define EACH_COMMAND(X) \
	X(diagnose) X(list) X(probe) X(repair) \
	X(override_set) X(override_list) X(override_clear) X(override_apply) \
	X(read) X(write) X(verify) X(dump_ddc1) X(lock_fuse) X(chips) \
	X(info) X(diff) X(convert) X(edit) X(create) X(donors_pack) X(donors_find) \
	X(program) X(audit) X(ledger_list) X(ledger_export) \
	X(stv0502_get) X(stv0502_set) X(stv0502_reset) X(tda9102_calc) X(tda9102_design) X(tda9102_check)
/* clang-format on */
#define DECLARE(name) extern const struct command command_##name;
#define LIST(name) &command_##name,

EACH_COMMAND(DECLARE)
const struct command *const commands[] = { EACH_COMMAND(LIST) NULL };

const struct command_job command_jobs[] = {
	{ &command_diagnose, "Find and fix a fault" },
	{ &command_override_set, "Have Linux use a file in place of a monitor's EDID" },
	{ &command_read, "Read and write a chip" },
	{ &command_info, "Work on EDID files" },
	{ &command_program, "Run a programming station" },
	{ &command_stv0502_get, "Work on a monitor's other chips" },
	{ 0 },
};

const char commands_epilogue[] =
	"\nTargets:\n"
	"  /dev/i2c-3, 3               an i2c-dev bus\n"
	"  HDMI-A-1, card0-DP-2        the bus of that connector\n"
	"  gpio:gpiochip0,scl=0,sda=1  GPIO lines; also vclk, wp, vcc, sclk, sdata\n"
	"  sim:demo, sim:24c02,file=F  a simulated chip\n\n"
	"For brightness, input switching and other DDC/CI controls, use ddcutil.\n"
	"See 'ddctool COMMAND --help', 'ddctool --version' and ddctool(1).";

static void list_causes(void (*put)(const char *term, const char *text))
{
	for (size_t n = 0; n < CAUSES; n++)
		put(causes[n].name, causes[n].description);
}

const struct manual_list manual_lists[] = {
	{ ".SH CAUSES\n", list_causes },
	{ ".SH FIELDS\n", catalogue_each },
	{ 0 },
};

static void offer_bus(void *context, const struct bus_info *info)
{
	if (info->role == BUS_ANY)
		offer(context, "/dev/i2c-%u", info->number);
}

static void offer_connectors(struct typed *typed)
{
	size_t count;
	struct connector *all = connector_list(&count);

	for (const struct connector *c = all; c < all + count; c++) {
		offer(typed, "%s", c->full);
		offer(typed, "%s", c->name);
	}
	free(all);
}

static void offer_field(void *context, const char *path)
{
	offer(context, "%s=", path);
}

void commands_offer(struct typed *typed, const char *kind)
{
	static const char *const files[] = { "FILE", "SOURCE", "TEMPLATE", "LEDGER", "PATH" };

	for (size_t i = 0; i < COUNT_OF(files); i++)
		if (text_starts_with(kind, files[i]))
			puts(":files");
	if (text_starts_with(kind, "NAME=VALUE"))
		path_each(offer_field, typed);
	if (text_starts_with(kind, "CONNECTOR"))
		offer_connectors(typed);
	if (!text_starts_with(kind, "TARGET") && !text_starts_with(kind, "SOURCE"))
		return;
	sysfs_each_bus(offer_bus, typed);
	offer_connectors(typed);
	offer(typed, "gpio:gpiochip0,");
	for (size_t i = 0; sim_chip_name(i); i++)
		offer(typed, "sim:%s", sim_chip_name(i));
}
