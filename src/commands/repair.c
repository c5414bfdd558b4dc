#include "commands/shared.h"
#include "edid/field.h"
#include "repair/mend.h"

#include <string.h>

/* A byte that is less likely than this to be wrong is not listed. */
#define SUSPECT 0.03

static bool guess, writes;
static struct source source;
static struct pool pool;
static struct mend mend;

static const struct option options[] = {
	OPTION_GROUP(library_group),
	OPTION_FLAG("guess", 0, &guess, "deliver the likeliest result even if it is not proven"),
	OPTION_FLAG("write", 0, &writes, "write the result to the chip that SOURCE names"),
	OPTION_GROUP(output_group),
	OPTION_GROUP(dialogue_group),
	OPTION_GROUP(reload_group),
	OPTION_GROUP(fuse_group),
	OPTION_GROUP(source_group),
	{ 0 },
};

static const struct {
	const char *name, *text;
} evidence[] = {
	[EVIDENCE_INTACT] = { "intact", "is intact" },
	[EVIDENCE_CHECKSUM] = { "checksum", "is proven: its stored checksum comes out right, and "
					    "no rival does as well" },
	[EVIDENCE_DONOR] = { "donor", "is proven: all but the unit's serial, date and checksum "
				      "equals a donor's" },
	[EVIDENCE_AGREEMENT] = { "agreement",
				 "was missing: the donors that match the rest agree on it" },
	[EVIDENCE_NONE] = { "guess", "is not proven" },
};

static size_t size_at_hand(void)
{
	return source.load.edid.size + source.load.spare;
}

static bool is_changed(size_t at)
{
	return at >= size_at_hand() || source.load.edid.bytes[at] != mend.edid.bytes[at];
}

static void show_changes(struct cli *cli)
{
	const uint8_t *old = source.load.edid.bytes, *new = mend.edid.bytes;
	json_t *changes = json_array();
	char field[FIELD_NAME_SIZE];

	for (size_t at = 0; at < mend.edid.size && (mend.proven || guess); at++) {
		const struct mended *block = &mend.blocks[at / EDID_BLOCK];
		const char *why =
			evidence[block->evidence ? block->evidence : EVIDENCE_CHECKSUM].name;

		if (!is_changed(at))
			continue;
		field_name(&mend.edid, at, field);
		if (at < size_at_hand() && !block->missing)
			tell("0x%02zx %s: %02x -> %02x (%s)", at, field, old[at], new[at], why);
		json_array_append_new(
			changes,
			json_pack("{s:i, s:s, s:o, s:o, s:s}", "offset", (int)at, "field", field,
				  "from",
				  at < size_at_hand() ? report_hex(old + at, 1) : json_null(), "to",
				  report_hex(new + at, 1), "evidence", why));
	}
	report_set(cli->report, "changes", changes);
}

static void show_blocks(struct cli *cli)
{
	json_t *blocks = json_array();
	bool in_doubt = false;

	for (size_t n = 0; n < mend.edid.size / EDID_BLOCK; n++) {
		const struct mended *b = &mend.blocks[n];

		if (b->evidence)
			tell("block %zu %s%s", n,
			     b->missing && b->evidence == EVIDENCE_NONE ?
				     "is missing, and no donors agree on it" :
				     evidence[b->evidence].text,
			     !b->diagnosis.slip ? "" :
			     b->diagnosis.slip < 0 ?
						  "; a byte had been lost, which shifted the rest" :
						  "; a stray byte had shifted the rest");
		in_doubt |= b->diagnosis.own_in_doubt;
		json_array_append_new(blocks,
				      json_pack("{s:i, s:s, s:b}", "offset", (int)(n * EDID_BLOCK),
						"evidence", evidence[b->evidence].name,
						"was_missing", b->missing));
	}
	report_set(cli->report, "blocks", blocks);
	report_set(cli->report, "serial_in_doubt", json_boolean(in_doubt));
	report_set(cli->report, "donor", report_text(mend.twin ? mend.twin->source : NULL));
	if (mend.proven && in_doubt)
		tell("note: the damage reached the serial, the date or the checksum. Serial and "
		     "date stay as they were read: "
		     "compare them with the label, and set them with 'ddctool edit'");
}

static void show_suspects(struct cli *cli)
{
	json_t *suspects = json_array(), *donors = json_array();
	struct nearest nearest[MEND_NEAREST];
	const size_t count =
		mend.proven ? 0 : mend_nearest(&pool, &mend.edid, &source.load.edid, nearest);
	char field[FIELD_NAME_SIZE];

	for (size_t at = 0; !mend.proven && at < min_size(mend.edid.size, size_at_hand()); at++) {
		const double chance =
			mend.blocks[at / EDID_BLOCK].diagnosis.suspicion[at % EDID_BLOCK];
		const uint8_t *value = source.load.edid.bytes + at;

		if (chance < SUSPECT)
			continue;
		field_name(&mend.edid, at, field);
		tell(is_changed(at) ? "suspect: 0x%02zx %s: %02x, perhaps %02x" :
				      "suspect: 0x%02zx %s: %02x",
		     at, field, *value, mend.edid.bytes[at]);
		json_array_append_new(suspects,
				      json_pack("{s:i, s:s, s:o, s:o}", "offset", (int)at, "field",
						field, "value", report_hex(value, 1), "guess",
						report_hex(mend.edid.bytes + at, 1)));
	}
	for (const struct nearest *n = nearest; n < nearest + count; n++) {
		tell("nearest donor: %s (%zu bytes differ)", n->donor->source, n->distance);
		json_array_append_new(donors, json_pack("{s:o, s:i, s:i}", "source",
							report_text(n->donor->source), "units",
							(int)n->donor->units, "differing_bytes",
							(int)n->distance));
	}
	report_set(cli->report, "suspects", suspects);
	report_set(cli->report, "nearest_donors", donors);
}

static void show_warning(void *context, const struct finding *finding)
{
	(void)context;
	tell("note: at 0x%02zx, %s", finding->offset, finding->text);
}

static enum status show_verdict(struct cli *cli)
{
	const struct edid *old = &source.load.edid;
	const bool intact = mend.proven && old->size == mend.edid.size &&
			    !memcmp(old->bytes, mend.edid.bytes, old->size);

	show_changes(cli);
	show_blocks(cli);
	show_suspects(cli);
	report_set(cli->report, "proven", json_boolean(mend.proven));
	report_set(cli->report, "intact", json_boolean(intact));
	if (mend.proven) {
		edid_inspect(&mend.edid, &(struct inspector){ show_warning, NULL });
		if (intact)
			tell("%s: the EDID is intact; nothing needed repair", source.name);
		else if (mend.twin)
			tell("%s: repaired; but for serial and date it equals %u of the donors, "
			     "such as %s",
			     source.name, mend.twin->units, mend.twin->source);
		else
			tell("%s: repaired", source.name);
		return STATUS_OK;
	}
	if (edid_unknown_size(&mend.edid))
		return source_validate(cli, &source, &mend.edid);
	error_set(&cli->error, STATUS_INVALID, "%s: no repair is proven%s", source.name,
		  !guess      ? "" :
		  mend.usable ? "; the result is a guess" :
				", and there is no usable guess");
	return error_hint(&cli->error, "%s%s",
			  pool.units < 1000 ?
				  "donors help: pass --library an old Xorg log, a dump of the same "
				  "model, or a clone of https://github.com/linuxhw/EDID" :
				  "an old log of this monitor, or a dump of the same model and "
				  "year, may prove one",
			  guess || !mend.usable ? "" : "; --guess delivers the likeliest result");
}

/* The bus was let go while donors were read. */
static enum status check_same_chip(struct write_job *job, struct error *err)
{
	if (!memcmp(job->old.bytes, source.load.edid.bytes,
		    min_size(job->old.size, source.load.edid.size)))
		return STATUS_OK;
	return error_set(err, STATUS_REFUSED,
			 "the chip's contents changed since they were read; nothing was written");
}

static enum status write_back(struct cli *cli, enum status verdict)
{
	static struct write_job job = { .prepare = check_same_chip };
	const struct error doubt = cli->error;

	edid_copy(&job.image, &mend.edid);
	if (dialogue_fuse_policy(cli, connect_options.chip, &job.fuse) ||
	    dialogue_run(cli, source.name, output.path, &job))
		return cli->error.status;
	cli->error = doubt;
	return verdict;
}

static enum status run(struct cli *cli)
{
	const char *name = cli->operands[0];
	const struct edid *damaged = &source.load.edid;

	source.with_spare = source.load.one_short = true;
	source.chip_only = writes;
	source.load.one_place = !output.format.given && output_is(name);
	if (writes && !source_is_target(name)) {
		error_set(&cli->error, STATUS_USAGE,
			  "--write needs a chip as SOURCE, and %s is none", name);
		return error_hint(&cli->error,
				  "repair it with -o FILE, and then use 'ddctool write'");
	}
	if (source_any(cli, 0, &source))
		return cli->error.status;
	terminal_release_signals();
	pool.patient = damaged;
	if (terminal_interrupted())
		return error_set(&cli->error, STATUS_FAILED, "interrupted");
	if (donors_gather(cli, &pool))
		return cli->error.status;
	if (mend_edid(&mend, &pool, damaged, source.load.spare, &cli->error))
		return error_prefix(&cli->error, name);

	enum status status = show_verdict(cli);

	if (status && !(guess && mend.usable))
		return status;
	if (source.load.one_place)
		return output_deliver_image(cli, &source, &mend.edid, status);
	if (!writes || output.path || cli->json)
		status = output_deliver(cli, &mend.edid, status);
	return writes && (!status || status == STATUS_INVALID) ? write_back(cli, status) : status;
}

const struct command command_repair = {
	.name = "repair",
	.operands = "SOURCE",
	.options = options,
	.summary = "Bring a damaged EDID's bytes back from donors, and prove it",
	.example = "repair HDMI-A-1 --library EDID --write",
	.run = run,
};
