#include "cli/terminal.h"
#include "commands/input/connect.h"
#include "commands/print/output.h"
#include "core/ddc1.h"
#include "target/target.h"

static enum status run(struct cli *cli)
{
	const char *name = cli->operands[0];
	struct target target;
	struct edid edid;

	if (connect_open(cli, name, TARGET_DDC1, &target))
		return cli->error.status;

	const enum status status = ddc1_read(&target.device, DDC1_EXACT, &edid, &cli->error);

	if (!status && edid.bytes[EDID_EXTENSIONS])
		tell("note: DDC1 carries the base block alone; 'ddctool read' gets the extensions");
	return output_deliver(cli, &edid, connect_close(cli, name, &target, status));
}

const struct command command_dump_ddc1 = {
	.name = "dump-ddc1",
	.operands = "TARGET",
	.options = OPTIONS(OPTION_GROUP(output_group), OPTION_GROUP(target_group)),
	.summary = "Read an EDID from the transmit-only DDC1 stream",
	.example = "dump-ddc1 gpio:gpiochip0,sda=1,vclk=2,vcc=4 -o edid.bin",
	.run = run,
};
