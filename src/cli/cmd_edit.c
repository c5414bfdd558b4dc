#include "cli/changes.h"
#include "cli/output.h"
#include "cli/source.h"
#include "cli/terminal.h"
#include "edid/edit.h"
#include "edid/inspect.h"
#include "edid/repair.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define OPTS_FIELDS                                                                        \
	(OPT(SERIAL) | OPT(SERIAL_TEXT) | OPT(NAME) | OPT(WEEK) | OPT(YEAR) | OPT(MAKER) | \
	 OPT(PRODUCT) | OPT(REPAIR) | OPT(REPLACE))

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

static enum status repair(struct cli *cli, const struct source *source, struct edid *edid)
{
	const struct load *load = &source->load;
	const struct edid *before = &load->edid;
	bool resealed = false;

	memcpy(edid->bytes + edid->size, before->bytes + before->size, load->spare);
	/* A log or a paste often has the first block alone. */
	if (repair_edid(edid, load->spare, !load->place.line, &cli->error))
		return error_prefix(&cli->error, source->name);
	if (!changes_show(cli, "repairs", before, edid, false))
		tell("nothing needed repair");
	for (size_t at = EDID_CHECKSUM; at < min_size(before->size, edid->size); at += EDID_BLOCK)
		resealed |= before->bytes[at] != edid->bytes[at];
	if (resealed)
		tell("warning: a new checksum does not bring back lost bytes; check the result "
		     "with "
		     "edid-decode, or against another monitor of the model");
	return STATUS_OK;
}

static enum status replace(struct cli *cli, const char *path, struct edid *edid)
{
	static struct source other;
	const struct edid *new = &other.load.edid;

	if (source_only(cli, path, &other) || source_validate(cli, &other, new))
		return cli->error.status;
	if (new->size != edid->size)
		return error_set(
			&cli->error, STATUS_REFUSED,
			"%s has %zu bytes, and the EDID that it is to replace %zu; nothing changed",
			path, new->size, edid->size);
	edid_copy(edid, new);
	return STATUS_OK;
}

static void warn_of_week(void *context, const struct finding *finding)
{
	(void)context;
	if (finding->offset == EDID_WEEK)
		tell("warning: %s", finding->text);
}

/* Delivers the whole source, with @edid in the place of the old one. */
static enum status deliver_image(struct cli *cli, const struct source *source,
				 const struct edid *edid, enum status status)
{
	struct file_data image;
	struct error err;

	if (!source->file.bytes)
		return error_set(
			&cli->error, STATUS_USAGE,
			"--keep-image needs a file; 'ddctool read --raw' makes one of a chip");
	if (!cli->args.option[OPT_OUTPUT] && !cli->json && !source->load.place.line &&
	    isatty(STDOUT_FILENO))
		return error_set(&cli->error, STATUS_USAGE,
				 "the image is binary: name a file with -o");
	if (rewrite_file(&source->file, &source->load, edid, &image, &err)) {
		cli->error = err;
		status = error_prefix(&cli->error, source->name);
	} else {
		status = output_deliver_as(cli, edid, image.bytes, image.size, status);
		if (source->load.place.embedded || source->load.dropped)
			tell("note: if the image has a checksum of its own, ddctool does not know "
			     "it, and has not updated it");
	}
	free(image.bytes);
	return status;
}

static enum status run(struct cli *cli)
{
	static struct source source;
	static struct edid edid;
	const char *const *option = cli->args.option;
	struct edit edit;
	uint32_t numbers[4];

	source.with_spare = option[OPT_REPAIR] && !option[OPT_REPLACE];
	source.load.one_place = option[OPT_KEEP_IMAGE] ||
				(!option[OPT_FORMAT] && output_is(cli, cli->args.operands[0]));
	if (option[OPT_KEEP_IMAGE] && option[OPT_FORMAT] && strcmp(option[OPT_FORMAT], "bin") != 0)
		return error_set(&cli->error, STATUS_USAGE,
				 "--keep-image keeps the file's form, so it takes no --format");
	if (parse_edit(cli, &edit, numbers) || output_check(cli) || source_any(cli, 0, &source))
		return cli->error.status;
	edid_copy(&edid, &source.load.edid);
	if ((option[OPT_REPLACE] && replace(cli, option[OPT_REPLACE], &edid)) ||
	    (source.with_spare && repair(cli, &source, &edid)) ||
	    edit_apply(&edid, &edit, &cli->error))
		return cli->error.status;
	if (edit.week)
		edid_inspect(&edid, &(struct inspector){ warn_of_week, NULL });

	const enum status status = source_validate(cli, &source, &edid);

	return source.load.one_place ? deliver_image(cli, &source, &edid, status) :
				       output_deliver(cli, &edid, status);
}

const struct command command_edit = {
	.name = "edit",
	.operands = "SOURCE",
	.options = OPTS_SOURCE | OPTS_OUTPUT | OPTS_FIELDS | OPT(KEEP_IMAGE),
	.summary = "Change an EDID's identity, or repair it; never writes a chip",
	.example = "edit edid.bin --serial 1042 --serial-text AB1042 -o new.bin",
	.run = run,
};
