#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/connect.h"
#include "commands/print/output.h"
#include "core/ddc1.h"
#include "target/backup.h"
#include "target/target.h"

#include <stdlib.h>

/* The stream may have ended, so a capture that did not reach its output is kept elsewhere. */
static void rescue(const struct edid *edid)
{
	char path[PATH_MAX];

	if (!backup_save_file(edid, edid->bytes, edid->size, false, path, &(struct error){ 0 })) {
		tell("note: the capture is saved in %s", path);
		return;
	}

	char *hex = text_hex(edid->bytes, edid->size);

	tell("note: the capture is %s", text_or(hex, "lost"));
	free(hex);
}

static enum status run(struct cli *cli)
{
	const char *name = cli->operands[0];
	struct target target;
	struct edid edid;

	if (connect_open(cli, name, TARGET_DDC1, &target))
		return cli->error.status;

	enum status status = ddc1_read(&target.device, DDC1_EXACT, &edid, &cli->error);

	report_set(cli->report, "start_inferred", json_boolean(target.device.start_inferred));
	if (!status && target.device.start_inferred)
		tell("note: the stream was not seen to start, so byte 0 was inferred from the "
		     "EDID's header. A chip "
		     "whose bytes are rotated gives the same; 'ddctool read' shows where they "
		     "really are");
	if (!status && edid.bytes[EDID_EXTENSIONS])
		tell("note: DDC1 carries the base block alone; 'ddctool read' gets the extensions");
	status = output_deliver(cli, &edid, connect_close(cli, name, &target, status));
	if (edid.size && status && status != STATUS_INVALID)
		rescue(&edid);
	return status;
}

const struct command command_dump_ddc1 = {
	.name = "dump-ddc1",
	.operands = "TARGET",
	.options = OPTIONS(OPTION_GROUP(output_group), OPTION_GROUP(target_group)),
	.summary = "Read an EDID from the transmit-only DDC1 stream",
	.example = "dump-ddc1 gpio:gpiochip0,sda=1,vclk=2,vcc=4 -o edid.bin",
	.run = run,
};
