#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/kernel.h"
#include "commands/apply/prompted_write.h"
#include "commands/input/connect.h"
#include "commands/input/donors.h"
#include "commands/input/source.h"
#include "commands/print/flaws.h"
#include "commands/print/output.h"
#include "commands/print/repair_report.h"
#include "core/write.h"
#include "edid/linux/flaws.h"
#include "repair/pool.h"

#include <string.h>

static bool guess, writes;
static struct source source;
static struct pool pool;
static struct mend mend;

static const struct option options[] = {
	OPTION_GROUP(library_group),
	OPTION_FLAG("guess", 0, &guess,
		    "output the likeliest valid result even if it is not proven"),
	OPTION_FLAG("write", 0, &writes, "write the result to the chip that SOURCE names"),
	OPTION_GROUP(output_group),
	OPTION_GROUP(prompted_write_group),
	OPTION_GROUP(reload_group),
	OPTION_GROUP(fuse_group),
	OPTION_GROUP(source_group),
	{ 0 },
};

static void show_warning(void *context, const struct finding *finding)
{
	(void)context;
	if (!finding->flaw)
		tell("note: at 0x%02zx, %s", finding->offset, finding->text);
}

/* The first block that the dump lacks, where all that it has is intact or proven; or 0. */
static size_t lacking(void)
{
	for (size_t n = 0; n < mend.edid.size / EDID_BLOCK; n++)
		if (mend.blocks[n].basis == BASIS_NONE)
			return mend.blocks[n].missing ? n : 0;
	return mend.lacks / EDID_BLOCK;
}

/* A kernel log has block 0 alone. Where that is intact or proven, it is no guess, and is output. */
static bool is_logged_base_block(void)
{
	const struct load *load = &source.load;

	if (!load->place.line || load->edid.size + load->spare > EDID_BLOCK)
		return false;
	return mend.lacks && lacking();
}

static bool has_result(void)
{
	return mend.proven || (guess && (mend.usable || is_logged_base_block()));
}

static const char *what_a_guess_gives(void)
{
	if (is_logged_base_block())
		return guess ? "; block 0 alone is not a valid EDID" :
			       "; --guess outputs block 0 alone";
	if (!mend.usable)
		return guess ? "; without it there is no guess" : "";
	return guess ? "" : "; --guess takes the likeliest donor's";
}

/* No guess switches an extension off, unless the count itself is suspect. */
static void note_lacking_block(void)
{
	const size_t count = mend.lacks / EDID_BLOCK;

	tell("note: block %zu is counted but not there. To do without it, lower the count with "
	     "'ddctool edit SOURCE --set %zu=%zu -o NEW', and repair NEW",
	     count, edid_count_offset(mend.edid.bytes, mend.edid.size), count - 1);
}

static const char *what_would_prove_it(void)
{
	if (pool.units < 1000)
		return "donors help: pass --library an old Xorg log, a dump of the same model, or "
		       "a "
		       "clone of https://github.com/linuxhw/EDID; see 'ddctool donors pack'";
	return "an old log of this monitor, or a dump of the same model and year, may be enough to "
	       "prove a repair";
}

static enum status explain_lack(struct cli *cli)
{
	const bool in_dump = lacking() * EDID_BLOCK < source.load.edid.size + source.load.spare;
	const char *base = mend.blocks->basis ? "repaired" : "intact";
	const char *doubt = guess && mend.usable ? "; the result is a guess" : "";

	error_set(&cli->error, STATUS_INVALID,
		  in_dump ? "%s: block 0 is %s, but block %zu is blank or a repeat, and no donors "
			    "agree on it%s" :
			    "%s: block 0 is %s, but the dump lacks block %zu, and no donors agree "
			    "on it%s",
		  source.name, base, lacking(), doubt);
	if (source.file.bytes)
		return error_hint(&cli->error,
				  "reading the chip would supply it: ddctool repair CONNECTOR%s",
				  what_a_guess_gives());
	return error_hint(&cli->error,
			  "if the monitor never had it, 'ddctool edit --repair' lowers the count%s",
			  what_a_guess_gives());
}

/* A chip has been read in short pieces too, so there the cable is ruled out. */
static void note_fading(void)
{
	const struct edid *edid = &source.load.edid;

	for (size_t start = 0; start < edid->size; start += EDID_BLOCK) {
		const size_t at = mend_faded_from(edid, start);

		if (at == SIZE_MAX)
			continue;
		tell(source.file.bytes ?
			     "note: the dump turns to FF at 0x%02zx. That is often the cable and "
			     "not the chip: read it again over another before you write" :
			     "note: the bytes turn to FF at 0x%02zx. That is often the cable, but "
			     "repeated and short reads agree, so here it is the chip",
		     at);
		return;
	}
}

static const char *state_of_the_guess(void)
{
	return mend.usable ? "; the result is a guess" : ", and there is no usable guess";
}

static enum status show_verdict(struct cli *cli)
{
	const struct edid *old = &source.load.edid;
	const bool intact = mend.proven && old->size == mend.edid.size &&
			    !memcmp(old->bytes, mend.edid.bytes, old->size);

	repair_report(cli, &(struct repair){ &source.load, &pool, &mend, mend.proven || guess });
	report_set(cli->report, "proven", json_boolean(mend.proven));
	report_set(cli->report, "intact", json_boolean(intact));
	if (mend.proven) {
		flaws_inspect(&mend.edid, &(struct inspector){ show_warning, NULL });
		if (flaws_warn(cli, source.name, &mend.edid) && intact)
			tell("%s: no byte was lost, but the EDID is flawed; repair leaves it as it "
			     "is",
			     source.name);
		else if (intact && source.load.vote.disputed)
			tell("%s: it has the stored checksums", source.name);
		else if (intact)
			tell("%s: the EDID is intact; nothing needed repair", source.name);
		else if (mend.equal_donor)
			tell("%s: repaired; apart from serial and date, it equals %u of the "
			     "donors, such as %s",
			     source.name, mend.equal_donor->units,
			     donors_name(&pool, mend.equal_donor, (char[DONORS_NAME_SIZE]){ 0 }));
		else
			tell("%s: repaired", source.name);
		return STATUS_OK;
	}
	if (edid_unknown_size(&mend.edid))
		return source_validate(cli, &source, &mend.edid);
	if (mend.lacks && guess)
		note_lacking_block();
	if (lacking())
		return explain_lack(cli);
	error_set(&cli->error, STATUS_INVALID, "%s: no repair is proven%s", source.name,
		  guess ? state_of_the_guess() : "");
	return error_hint(&cli->error, "%s%s", what_would_prove_it(),
			  guess || !mend.usable ? "" : "; --guess outputs the likeliest result");
}

/* The bus was unlocked while the donors were read, so the chip may have changed. */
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
	if (prompted_write_fuse_policy(cli, connect_options()->chip, &job.fuse) ||
	    prompted_write_run(cli, source.name, output_path(), &job))
		return cli->error.status;
	cli->error = doubt;
	return verdict;
}

static enum status run(struct cli *cli)
{
	const char *name = cli->operands[0];
	const struct edid *damaged = &source.load.edid;

	source.with_spare = source.load.one_short = source.load.votes = true;
	source.chip_only = writes;
	source.load.one_place = !output_has_format() && output_is(name);
	if (writes && !source_is_target(name)) {
		error_set(&cli->error, STATUS_USAGE,
			  "--write needs a chip as SOURCE, and %s is not a chip", name);
		return error_hint(&cli->error,
				  "repair it with -o FILE, and then use 'ddctool write'");
	}
	if (!writes && options_were_given(&cli->given, reload_group))
		tell("warning: --reload does nothing without --write: the chip and the screen stay "
		     "as they are");
	if (donors_guard_output(cli))
		return cli->error.status;
	if (source_any(cli, 0, &source) || vote_report(cli, &source))
		return cli->error.status;
	terminal_release_signals();
	pool.damaged = damaged;
	if (terminal_interrupted())
		return error_set(&cli->error, STATUS_FAILED, "interrupted");
	note_fading();
	if (donors_gather(cli, &pool))
		return cli->error.status;
	if (mend_edid(&mend, &pool, damaged, source.load.spare, &cli->error))
		return error_prefix(&cli->error, name);

	/*
	 * If the reads disagree on the serial, only a right checksum shows that they are of one
	 * monitor.
	 */
	if (source.load.vote.outvoted_identity && !source.load.vote.sums)
		mend.proven = false;
	if (source.load.vote.disputed)
		source.name = "the result of the vote";

	enum status status = show_verdict(cli);

	if (source.load.vote.disputed)
		report_set(cli->report, "intact", json_false());
	if (mend.lacks)
		report_count(cli->report, "size", mend.edid.size);
	if (!has_result())
		return status;
	if (source.load.one_place)
		return output_deliver_image(cli, &source, &mend.edid, status);
	if (!writes || output_path() || cli->json)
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
