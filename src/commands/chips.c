#include "cli/report.h"
#include "cli/terminal.h"
#include "core/chip.h"

static enum status run(struct cli *cli)
{
	static const char *const ddc1[] = { "no", "from power-up", "recovers" };
	const char *const tested = "simulated";
	json_t *list = json_array();

	say(cli, "CHIP       BYTES PAGE DDC1          FUSE TESTED    WRITES NEED");
	for (const struct chip *chip = chips; chip->name; chip++) {
		say(cli, "%-10s %5u %4u %-13s %-4s %-9s %s", chip->name, chip->size, chip->page,
		    ddc1[chip->ddc1], chip->fuse ? "yes" : "no", tested, chip->writes_need);
		json_array_append_new(list, json_pack("{s:s, s:i, s:i, s:b, s:b, s:b, s:s, s:s}",
						      "name", chip->name, "size", (int)chip->size,
						      "page", (int)chip->page, "ddc1",
						      chip->ddc1 != CHIP_DDC1_NONE, "ddc1_recovers",
						      chip->ddc1 == CHIP_DDC1_RECOVERS, "fuse",
						      chip->fuse, "tested", tested, "writes_need",
						      chip->writes_need));
	}
	report_set(cli->report, "chips", list);
	return STATUS_OK;
}

const struct command command_chips = {
	.name = "chips",
	.operands = "",
	.summary = "List the parts that --chip can name",
	.example = "chips",
	.run = run,
};
