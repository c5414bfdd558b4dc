#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/connect.h"
#include "commands/input/edits.h"
#include "commands/input/source.h"
#include "commands/print/changes.h"
#include "commands/print/output.h"
#include "edid/blocks/inspect.h"
#include "edid/blocks/reseal.h"

#include <string.h>

static const char *replacement;
static bool grow, repairs, keep_image;

static const struct option options[] = {
	OPTION_GROUP(edit_group), /* ends with the section "Size" */
	OPTION_FLAG("grow", 0, &grow, "allow a new extension block where there is no room"),
	OPTION_SECTION("The whole EDID",
		       OPTION_FILE("replace", 0, &replacement,
				   "replace the file's EDID with this one, of the same size"),
		       OPTION_FLAG("repair", 0, &repairs,
				   "correct the header, the extension count and the checksums, or "
				   "add a missing checksum")),
	OPTION_SECTION("Files", OPTION_GROUP(output_group),
		       OPTION_FLAG("keep-image", 0, &keep_image,
				   "output the whole file, with only its EDID changed"),
		       OPTION_GROUP(index_group)),
	OPTION_SECTION("Buses, where SOURCE is a chip", OPTION_GROUP(target_group)),
	{ 0 },
};

static enum status add_checksum(struct cli *cli, struct source *source)
{
	struct edid *edid = &source->load.edid;

	if (reseal_add_checksum(edid, &cli->error))
		return error_prefix(&cli->error, source->name);
	tell("note: %s has %zu bytes, and lacks its last checksum; 0x%02x is added", source->name,
	     edid->size - 1, edid->bytes[edid->size - 1]);
	report_set(cli->report, "checksum_added", json_true());
	return STATUS_OK;
}

static enum status repair(struct cli *cli, const struct source *source, struct edid *edid)
{
	const struct load *load = &source->load;
	const struct edid *before = &load->edid;
	bool resealed = false;

	memcpy(edid->bytes + edid->size, before->bytes + before->size, load->spare);

	/* A log or a paste often has the first block alone. */
	const bool is_whole = !load->place.line && !load->was_short;

	if (reseal_edid(edid, load->spare, is_whole, &cli->error))
		return error_prefix(&cli->error, source->name);

	const size_t lacking =
		edid->out_of_reach ?
			0 :
			(edid_declared_size(edid->bytes, edid->size) - edid->size) / EDID_BLOCK;

	if (!changes_show(cli, "repairs", before, edid, false) && !lacking && !load->was_short)
		tell("nothing needed repair");
	if (lacking)
		tell("note: the EDID counts %zu more block%s than this file has. Either the count "
		     "is too high, or the dump lacks %s. "
		     "If the monitor has no more, lower the count with --set %zu=%zu",
		     lacking, text_plural(lacking), lacking > 1 ? "them" : "it",
		     edid_count_offset(edid->bytes, edid->size), edid->size / EDID_BLOCK - 1);
	for (size_t at = EDID_CHECKSUM; at < min_size(before->size, edid->size); at += EDID_BLOCK)
		resealed |= before->bytes[at] != edid->bytes[at];
	if (resealed)
		tell("warning: a new checksum does not bring back lost bytes; 'ddctool repair' "
		     "can");
	return STATUS_OK;
}

static enum status replace(struct cli *cli, const char *path, struct edid *edid)
{
	static struct source other;
	const struct edid *new = &other.load.edid;

	if (source_only(cli, path, &other) || source_validate(cli, &other, new))
		return cli->error.status;
	if (new->size != edid->size)
		return error_set_unchanged(
			&cli->error, STATUS_REFUSED,
			"%s has %zu bytes, and the EDID that it is to replace %zu", path, new->size,
			edid->size);
	edid_copy(edid, new);
	return STATUS_OK;
}

/* Blames the source only if that was invalid before. */
static enum status validate(struct cli *cli, const struct source *source, const struct edid *edid)
{
	if (source->load.raw || edid_validate(&source->load.edid, &(struct error){ 0 }))
		return source_validate(cli, source, edid);
	if (edid_validate(edid, &cli->error))
		return error_prefix(&cli->error, "the result of the edit");
	return STATUS_OK;
}

static enum status run(struct cli *cli)
{
	static struct source source;
	static struct edid before, edid;

	if (!repairs && !replacement && !edits_given()) {
		error_set(&cli->error, STATUS_USAGE, "edit: nothing to change");
		return error_hint(&cli->error, "see 'ddctool edit --help'");
	}
	source.with_spare = source.load.one_short = repairs && !replacement;
	source.load.one_place =
		keep_image || (output_allows(FORMAT_YAML) && output_is(cli->operands[0]));
	if (keep_image && !output_allows(FORMAT_BIN))
		return error_set(&cli->error, STATUS_USAGE,
				 "--keep-image keeps the file's form, so it takes no --format");
	if (source_any(cli, 0, &source))
		return cli->error.status;
	if (source.load.was_short && add_checksum(cli, &source))
		return cli->error.status;
	/* --format turns an edit in place off, except for a YAML file, whose comments must stay. */
	source.load.one_place &= keep_image || !output_has_format() || source.load.is_yaml;
	edid_copy(&edid, &source.load.edid);
	if ((replacement && replace(cli, replacement, &edid)) ||
	    (source.with_spare && repair(cli, &source, &edid)))
		return cli->error.status;
	edid_copy(&before, replacement ? &source.load.edid : &edid);
	if (edits_run(cli, &edid, grow))
		return cli->error.status;
	changes_show_edit(cli, &before, &edid);

	const enum status status = validate(cli, &source, &edid);

	return source.load.one_place ? output_deliver_image(cli, &source, &edid, status) :
				       output_deliver(cli, &edid, status);
}

const struct command command_edit = {
	.name = "edit",
	.operands = "SOURCE",
	.options = options,
	.summary = "Change an EDID's modes, HDR, VRR, audio or any field; never writes a chip",
	.example = "edit edid.bin --add-mode 2560x1440@75 --rgb-only -o new.bin",
	.run = run,
};
