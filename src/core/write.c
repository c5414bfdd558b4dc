#include "core/write.h"

#include "core/eeprom.h"
#include "core/read.h"
#include "core/survey.h"
#include "core/writer.h"

#include <string.h>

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
	if (chip && !fits(job, chip->size))
		return error_set(err, STATUS_REFUSED,
				 "%zu bytes do not fit: the %s has %zu; nothing changed",
				 job->image.size, chip->name, chip->size);
	if (chip && !chip->fuse && job->fuse == FUSE_SET)
		return error_set(err, STATUS_REFUSED, "the %s has no fuse; nothing changed",
				 chip->name);
	if (chip && chip->fuse && job->fuse == FUSE_UNDECIDED && !job->dry_run) {
		error_set(err, STATUS_REFUSED,
			  "on the %s a write to byte 7Fh sets the fuse for good; nothing changed",
			  chip->name);
		return error_hint(err,
				  "pass --set-fuse to write it, or --keep-fuse to leave 7Fh alone");
	}
	return STATUS_OK;
}

static void plan(struct write_job *job)
{
	const struct edid *old = &job->old;
	uint8_t *want = job->want.bytes;
	const size_t page = writer_page_size(job->device);

	edid_set(&job->want, old->bytes, old->size);
	memcpy(want, job->image.bytes, min_size(job->image.size, old->size));
	if (job->fuse == FUSE_KEEP)
		want[EDID_CHECKSUM] = old->bytes[EDID_CHECKSUM];
	job->writes_last_byte =
		job->fuse == FUSE_SET || want[EDID_CHECKSUM] != old->bytes[EDID_CHECKSUM];
	job->planned_writes = job->writes_last_byte;
	for (size_t at = 0, size; (size = writer_next_run(old, want, page, &at)); at += size)
		job->planned_writes++;
	job->changed_bytes = 0;
	for (size_t at = 0; at < old->size; at++)
		job->changed_bytes += old->bytes[at] != want[at];
	job->size_unproven = edid_period(old->bytes, old->size, EDID_BLOCK) <
			     min_size(job->image.size, old->size);
}

static enum status check_unchanged(struct write_job *job, struct error *err)
{
	struct edid *now = &job->after;

	now->size = 0;
	if (read_more(job->device, now, job->old.size, err))
		return err->status;
	if (!memcmp(now->bytes, job->old.bytes, now->size))
		return STATUS_OK;
	return error_set(err, STATUS_REFUSED,
			 "the chip's contents changed during the question; nothing was written");
}

/* Makes the first write, which shows whether the chip is protected and where it wraps around. */
static enum status begin(struct write_job *job, struct writer *w, struct error *err)
{
	uint8_t *want = job->want.bytes;
	const bool base_stays = !memcmp(want, job->old.bytes, EDID_CHECKSUM);
	/* The size shows only in a write to the base block: lend it a byte if it has none. */
	const uint8_t lent = base_stays && job->size_unproven ? 0xff : 0x00;

	if (base_stays && !lent && edid_repeats_every(job->old.bytes, job->old.size, EDID_BLOCK))
		w->have.size = EDID_BLOCK;
	want[EDID_SERIAL] ^= lent;

	const enum status status = writer_first_page(w, want, err);

	want[EDID_SERIAL] ^= lent;
	if (status || fits(job, w->have.size))
		return status;
	error_set(err, STATUS_REFUSED, "%zu bytes do not fit: %s after %zu", job->image.size,
		  w->have.size == EEPROM_SEGMENT ?
			  "the segment pointer has no effect, so the chip wraps around" :
			  "the chip wraps around",
		  w->have.size);
	return error_hint(err, w->have.size == EEPROM_SEGMENT ?
				       "the chip is too small, or the adapter sends a STOP between "
				       "messages" :
				       "use an EDID with fewer extension blocks");
}

/* With WP low and VCLK high, only a set fuse keeps a write out. */
static enum status prove_lock(struct write_job *job, struct writer *w, struct error *err)
{
	bool took = true;

	for (int attempt = 0; attempt < 2 && took; attempt++) {
		if (device_set(job->device, PIN_WP, device_wp_protects(job->device->chip), err) ||
		    writer_scratch(w, &took, err))
			break;
		if (device_allow_writes(job->device, true, err) ||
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

	w->careful = w->stale = true;
	w->page = writer_page_size(job->device);
	if (device_allow_writes(job->device, true, &again) ||
	    writer_converge(w, job->old.bytes, false, &again)) {
		if (strcmp(err->cause, again.cause) != 0)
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
		error_set(err, STATUS_PROTECTED, "%s; nothing changed", err->cause);
		return device_hint_protected(job->device, err);
	}
	error_set(err, STATUS_RESTORED, "the write failed: %s; the old contents are back",
		  err->cause);
	return error_hint(err, "the chip may be worn or the contact poor: see 'ddctool probe'");
}

static enum status apply(struct write_job *job, struct error *err)
{
	struct device *device = job->device;
	struct writer w;
	struct error unprotected;

	writer_init(&w, device, &job->old);
	device->committed = true;

	enum status status = device_allow_writes(device, true, err);

	if (!status)
		status = begin(job, &w, err);
	if (!status)
		status = writer_converge(&w, job->want.bytes, job->fuse == FUSE_SET, err);
	if (!status && job->prove_lock && pins_has(device->pins, PIN_WP))
		status = prove_lock(job, &w, err);
	if (status && status != STATUS_DIFFERENT)
		status = roll_back(job, &w, err);
	if (device_allow_writes(device, false, &unprotected) && !status)
		status = error_set(err, STATUS_FAILED,
				   "the chip holds the new contents, but is left unprotected: %s",
				   unprotected.cause);
	device->committed = false;
	edid_set(&job->after, w.have.bytes, w.stale ? 0 : w.have.size);
	job->writes = w.writes;
	job->touched_fuse = w.touched_fuse;
	return status;
}

static enum status call(write_hook *hook, struct write_job *job, struct error *err)
{
	return hook ? hook(job, err) : STATUS_OK;
}

enum status write_run(struct write_job *job, struct error *err)
{
	struct device *device = job->device;

	job->old.size = job->after.size = 0;
	if (write_check(job, device->chip, err))
		return err->status;
	if (!device->chip && pins_has(device->pins, PIN_WP)) {
		error_set(err, STATUS_USAGE, "wp is wired, but its polarity depends on the part");
		return error_hint(err, "name it with --chip; 'ddctool chips' lists them");
	}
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
