#include "cli/changes.h"
#include "cli/output.h"
#include "cli/source.h"
#include "cli/terminal.h"
#include "edid/edit.h"
#include "edid/repair.h"

#define OPTS_FIELDS                                                                        \
	(OPT(SERIAL) | OPT(SERIAL_TEXT) | OPT(NAME) | OPT(WEEK) | OPT(YEAR) | OPT(MAKER) | \
	 OPT(PRODUCT) | OPT(REPAIR))

static enum status parse_edit(struct cli *cli, struct edit *edit, uint32_t numbers[4])
{
	const struct arguments *args = &cli->args;
	const char *const *option = args->option;
	bool any = false;

	for (enum option_id id = 0; id < OPT_COUNT; id++)
		any |= (OPTS_FIELDS >> id & 1) && option[id];
	if (!any) {
		error_set(&cli->error, STATUS_USAGE, "edit: nothing to change");
		return error_hint(&cli->error, "see 'ddctool edit --help'");
	}
	*edit = (struct edit){ .serial = option[OPT_SERIAL] ? &numbers[0] : NULL,
			       .product = option[OPT_PRODUCT] ? &numbers[1] : NULL,
			       .week = option[OPT_WEEK] ? &numbers[2] : NULL,
			       .year = option[OPT_YEAR] ? &numbers[3] : NULL,
			       .maker = option[OPT_MAKER],
			       .name = option[OPT_NAME],
			       .serial_text = option[OPT_SERIAL_TEXT] };
	if (options_number(args, OPT_SERIAL, 0, UINT32_MAX, &numbers[0], &cli->error) ||
	    options_number(args, OPT_PRODUCT, 0, UINT16_MAX, &numbers[1], &cli->error) ||
	    options_number(args, OPT_WEEK, 0, UINT8_MAX, &numbers[2], &cli->error))
		return STATUS_USAGE;
	return options_number(args, OPT_YEAR, EDIT_FIRST_YEAR, EDIT_LAST_YEAR, &numbers[3],
			      &cli->error);
}

static enum status repair(struct cli *cli, struct load *load)
{
	const struct edid before = load->edid;
	bool resealed = false;

	if (repair_edid(&load->edid, load->spare, &cli->error))
		return error_prefix(&cli->error, cli->args.operands[0]);
	if (!changes_show(cli, "repairs", &before, &load->edid, false))
		tell("nothing needed repair");
	for (size_t at = EDID_CHECKSUM; at < min_size(before.size, load->edid.size);
	     at += EDID_BLOCK)
		resealed |= before.bytes[at] != load->edid.bytes[at];
	if (resealed)
		tell("warning: a new checksum does not bring back lost bytes; check the result "
		     "with "
		     "edid-decode, or against another monitor of the model");
	return STATUS_OK;
}

static enum status run(struct cli *cli)
{
	static struct load load;
	struct edit edit;
	uint32_t numbers[4];

	if (parse_edit(cli, &edit, numbers) || output_check(cli) || source_any(cli, 0, &load) ||
	    (cli->args.option[OPT_REPAIR] && repair(cli, &load)) ||
	    edit_apply(&load.edid, &edit, &cli->error))
		return cli->error.status;
	return output_deliver(cli, &load.edid, source_validate(cli, cli->args.operands[0], &load));
}

const struct command command_edit = {
	.name = "edit",
	.operands = "SOURCE",
	.options = OPTS_SOURCE | OPTS_OUTPUT | OPTS_FIELDS,
	.summary = "Change an EDID's identity, or repair it; never writes a chip",
	.example = "edit edid.bin --serial 1042 --serial-text AB1042 -o new.bin",
	.run = run,
};
