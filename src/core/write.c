#include "core/write.h"

#include "core/eeprom.h"
#include "core/protection.h"
#include "core/read.h"
#include "core/survey.h"
#include "edid/blocks/contents.h"
#include "edid/blocks/inspect.h"

#include <string.h>

#define FIT_HINT "'ddctool edit FILE --fit %zu' may make the EDID small enough"

/* The backup of a chip that wraps around repeats itself, and fits that chip all the same. */
static bool fits(const struct write_job *job, size_t size)
{
	return job->image.size <= size ||
	       (job->raw && edid_repeats_every(job->image.bytes, job->image.size, size));
}

enum status write_check(const struct write_job *job, const struct chip *chip, struct error *err)
{
	if (!job->raw && edid_validate(&job->image, err))
		return err->status;
	if (chip && !fits(job, chip->size)) {
		error_set_unchanged(err, STATUS_REFUSED, "%zu bytes do not fit: the %s has %u",
				    job->image.size, chip->name, chip->size);
		return error_hint(err, FIT_HINT, (size_t)chip->size);
	}
	if (chip && !chip->fuse && job->fuse == FUSE_SET)
		return error_set_unchanged(err, STATUS_REFUSED, "the %s has no fuse", chip->name);
	if (chip && chip->fuse && job->fuse == FUSE_UNDECIDED && !job->dry_run) {
		error_set_unchanged(err, STATUS_REFUSED,
				    "on the %s a write to byte 7Fh sets the fuse for good",
				    chip->name);
		return error_hint(err,
				  "pass --set-fuse to write it, or --keep-fuse to leave 7Fh alone");
	}
	return STATUS_OK;
}

size_t write_each_planned(const struct write_job *job,
			  void (*visit)(void *context, size_t offset, size_t size), void *context)
{
	const struct page_write *const proofs[] = { &job->proofs.first, &job->proofs.far };
	const size_t page = writer_page_size(job->device);
	struct edid have;
	size_t count = 0;

	edid_copy(&have, &job->old);
	for (size_t i = 0; i < COUNT_OF(proofs); i++) {
		memcpy(have.bytes + proofs[i]->offset, proofs[i]->data, proofs[i]->size);
		count += proofs[i]->size > 0;
		if (visit && proofs[i]->size)
			visit(context, proofs[i]->offset, proofs[i]->size);
	}

	const size_t last = writer_last_run(job->device, &have, job->want.bytes, page);

	memcpy(have.bytes + last, job->want.bytes + last, EDID_BLOCK - last);
	for (size_t at = 0, size; (size = writer_next_run(&have, job->want.bytes, page, &at));
	     at += size, count++)
		if (visit)
			visit(context, at, size);
	if (visit && job->writes_last_byte)
		visit(context, last, EDID_BLOCK - last);
	return count + job->writes_last_byte;
}

static void plan(struct write_job *job)
{
	const struct edid *old = &job->old;
	uint8_t *want = job->want.bytes;

	edid_set(&job->want, old->bytes, old->size);
	memcpy(want, job->image.bytes, min_size(job->image.size, old->size));
	if (job->fuse == FUSE_KEEP)
		want[EDID_CHECKSUM] = old->bytes[EDID_CHECKSUM];
	job->writes_last_byte =
		job->fuse == FUSE_SET || want[EDID_CHECKSUM] != old->bytes[EDID_CHECKSUM];
	job->changed_bytes = 0;
	for (size_t at = 0; at < old->size; at++)
		job->changed_bytes += old->bytes[at] != want[at];

	const size_t periods = proof_periods(old);

	job->size_unproven = periods && (periods & -periods) < min_size(job->image.size, old->size);
	proofs_plan(&job->proofs, job->device, old, want,
		    job->size_unproven && (job->changed_bytes || job->writes_last_byte));
	job->planned_writes = write_each_planned(job, NULL, NULL);
	log_note(job->device->log, "plan: %zu of %zu bytes differ; %zu writes in pages of %zu",
		 job->changed_bytes, old->size, job->planned_writes, writer_page_size(job->device));
}

static enum status check_unchanged(struct write_job *job, struct error *err)
{
	struct edid *now = &job->after;

	now->size = 0;
	if (read_within_reach(job->device, now, job->old.size, true, err))
		return err->status;
	if (now->size == job->old.size && !memcmp(now->bytes, job->old.bytes, now->size))
		return STATUS_OK;
	return error_set(err, STATUS_REFUSED,
			 "the chip's contents changed while ddctool waited for your answer; "
			 "nothing was written");
}

static enum status begin(struct write_job *job, struct writer *w, struct error *err)
{
	const struct device *device = job->device;

	if (proof_first(w, &job->proofs.first, err))
		return err->status;
	if (w->took && w->have.size < job->old.size)
		job->wraps_at = w->have.size;
	log_note(device->log, "the first write %s; the chip is taken to have %zu bytes or more",
		 w->took ? "took" : "changed nothing", w->have.size);
	if (fits(job, w->have.size))
		return proof_far(w, &job->proofs.far, err);
	if (w->have.size == EEPROM_SEGMENT && (!device->chip || device_is(device, CHIP_SEGMENTS))) {
		error_set(err, STATUS_REFUSED,
			  "%zu bytes do not fit: the segment pointer has no effect, so the chip "
			  "wraps around after 256",
			  job->image.size);
		return error_hint(
			err,
			"the chip is too small, or a 24C04 or larger that --chip must name, "
			"or the adapter sends a STOP between messages. " FIT_HINT,
			EEPROM_SEGMENT);
	}
	error_set(err, STATUS_REFUSED, "%zu bytes do not fit: the chip wraps around after %zu",
		  job->image.size, w->have.size);
	return error_hint(err, FIT_HINT, w->have.size);
}

/*
 * Where the adapter hides a NACK, a chip that has gone reads as blank. So blank contents count
 * only once a byte of them has been changed and put back.
 */
static enum status converge(struct writer *w, const uint8_t *want, bool force_last,
			    struct error *err)
{
	bool took = false;

	if (writer_converge(w, want, force_last, err))
		return err->status;
	if (!w->took || want[0] != 0xff ||
	    !edid_is_blank(want, min_size(w->have.size, EEPROM_SEGMENT)) ||
	    !eeprom_hides_nack(w->device))
		return STATUS_OK;
	if (writer_scratch(w, &took, err))
		return err->status;
	if (!took)
		return error_set(err, STATUS_NO_DEVICE, "the chip seems to have gone");
	return writer_converge(w, want, false, err);
}

/* With WP low and VCLK high, only a set fuse keeps a write out. */
static enum status prove_lock(struct write_job *job, struct writer *w, struct error *err)
{
	bool took = true;

	for (int attempt = 0; attempt < 2 && took; attempt++) {
		if (line_set(job->device->pins, PIN_WP, protection_level(job->device->chip), err) ||
		    writer_scratch(w, &took, err))
			break;
		if (protection_set_lines(job->device, true, err) ||
		    writer_converge(w, job->want.bytes, took, err))
			return err->status;
		job->lock_proven = !took;
		if (!took)
			return STATUS_OK;
		error_set(err, STATUS_DIFFERENT,
			  "the lock does not hold: with WP low the chip still takes writes; the "
			  "contents are intact");
		error_hint(err, "check the wp line, and that the part is a %s",
			   job->device->chip->name);
	}
	return err->status;
}

/* Puts the old contents back after the failure in @err, and says how the chip stands. */
static enum status roll_back(struct write_job *job, struct writer *w, struct error *err)
{
	struct error again;

	log_note(job->device->log, "restoring the old contents, since %s", err->cause);
	w->careful = w->stale = true;
	w->page = writer_page_size(job->device);
	if (protection_set_lines(job->device, true, &again) ||
	    converge(w, job->old.bytes, false, &again)) {
		if (!again.kind || again.kind != err->kind)
			return error_set(
				err, STATUS_MIXED,
				"%s, and restoring failed: %s; the chip is in a mixed state",
				err->cause, again.cause);
		return error_set(err, STATUS_MIXED, "%s; the chip may be in a mixed state",
				 err->cause);
	}
	if (err->status == STATUS_REFUSED)
		return error_reword(err, STATUS_REFUSED, "%s; the contents are intact", err->cause);
	if (err->status == STATUS_PROTECTED) {
		error_set_unchanged(err, STATUS_PROTECTED, "%s", err->cause);
		if (!w->accepted && !job->device->chip && job->device->adapter)
			return error_hint(
				err,
				"DisplayPort monitors and hubs often refuse writes: try another "
				"input.\nAn ST M24C02 does so while WC (pin 7) is high.");
		return protection_hint(job->device, err);
	}
	error_set(err, STATUS_RESTORED, "the write failed: %s; the old contents are back",
		  err->cause);
	return error_hint(err, "the contact may be poor, or the chip worn or protected in part%s",
			  job->device->chip ? ", or not the one that --chip names" : "");
}

static enum status apply(struct write_job *job, struct error *err)
{
	struct device *device = job->device;
	struct writer w;
	struct protection before = { 0 };
	struct error unprotected;

	writer_init(&w, device, &job->old);
	device->committed = true;

	const enum contents contents =
		contents_classify(job->old.bytes, min_size(job->old.size, EEPROM_SEGMENT));
	enum status status = protection_lift(device, &before, contents != CONTENTS_SPD, err);

	if (!status)
		status = begin(job, &w, err);
	if (!status)
		status = converge(&w, job->want.bytes, job->fuse == FUSE_SET, err);
	if (!status && job->prove_lock && pins_has(device->pins, PIN_WP))
		status = prove_lock(job, &w, err);

	/* A chip that was only sent addresses needs nothing put back, and must be sent no more. */
	const bool only_addressed =
		device->width == WIDTH_TWO && !(device_is(device, CHIP_TWO_BYTES) && w.writes);

	if (status && status != STATUS_DIFFERENT && !only_addressed)
		status = roll_back(job, &w, err);
	if (protection_restore(device, &before, &unprotected) && !status)
		status = error_set(err, STATUS_FAILED,
				   "the chip holds the new contents, but is left unprotected: %s",
				   unprotected.cause);
	device->committed = false;
	edid_set(&job->after, w.have.bytes, w.stale ? 0 : w.have.size);
	job->writes = w.writes;
	job->touched_fuse = w.touched_fuse;
	job->maybe_unsaved = !status && !device->saw_cycle;
	log_note(device->log, "after %u writes, %s: %s", w.writes,
		 device->saw_cycle ? "with write cycles" : "with no write cycle seen",
		 status ? err->cause : "verified");
	return status;
}

static enum status call(write_hook *hook, struct write_job *job, struct error *err)
{
	return hook ? hook(job, err) : STATUS_OK;
}

enum status write_run(struct write_job *job, struct error *err)
{
	struct device *device = job->device;

	job->old.size = job->after.size = job->wraps_at = 0;
	job->maybe_unsaved = false;
	if (write_check(job, device->chip, err) || protection_check_lines(device, err))
		return err->status;
	if (survey_chip(device, job->image.size, job->force, &job->old, err) ||
	    call(job->prepare, job, err))
		return err->status;
	plan(job);
	if (call(job->confirm, job, err) || (job->paused && check_unchanged(job, err)))
		return err->status;
	edid_set(&job->after, job->old.bytes, job->old.size);
	if (job->dry_run || !job->planned_writes)
		return STATUS_OK;
	if (call(job->back_up, job, err) || device_check_interrupt(device, err))
		return err->status;
	return apply(job, err);
}
