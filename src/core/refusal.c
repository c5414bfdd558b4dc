#include "core/refusal.h"

#include "core/protection.h"
#include "core/retention.h"
#include "core/writer.h"

#include <errno.h>

/* A single NACK may be noise, and a single write may be lost. */
#define ROUNDS 2

const char *refusal_name(enum refusal refusal)
{
	return (const char *const[]){ NULL, "protected", "writable", "unproven" }[refusal];
}

/* With the fuse set, WP must protect whatever VSYNC does. A low VCLK would hide a faulty WP. */
static enum status set_lines(const struct write_job *job, struct error *err)
{
	const struct device *device = job->device;

	if (job->fuse != FUSE_SET || !device->chip || !device->pins)
		return protection_set_lines(device, false, err);
	return protection_set_level(device, DRIVE_HIGH, protection_level(device->chip), err);
}

/* Writes the value that the cell has, so that a kill leaves the EDID right. */
static enum status try_same_value(struct writer *w, bool *cycles, bool *sent, struct error *err)
{
	const uint8_t *same = w->old + WRITER_SCRATCH;

	*cycles = *sent = true;
	for (int round = 0; round < ROUNDS && *cycles; round++) {
		const bool accepted = writer_put(w, WRITER_SCRATCH, same, 1, err);

		*sent = w->device->failure != -EOPNOTSUPP;
		/* Poll at once, since only the chip's busy time shows that it took the write. */
		w->device->cycle_ns = 0;
		if (writer_reread(w, WRITER_SCRATCH, NULL, 1, err))
			return err->status;
		*cycles = accepted && w->device->saw_busy;
	}
	return STATUS_OK;
}

static enum status probe(const struct write_job *job, struct writer *w, enum refusal *found,
			 struct error *err)
{
	const struct device *device = job->device;
	bool writable = false, sent = false;

	if (set_lines(job, err) || try_same_value(w, &writable, &sent, err))
		return err->status;
	/* RAM has no write cycle, and a slow host can miss one. So write another value too. */
	for (int round = 0; round < ROUNDS && !writable && (!round || w->accepted); round++)
		if (writer_scratch(w, &writable, err))
			return err->status;
	if (writer_read_back(w, w->old, err))
		return err->status;

	/* Some chips refuse with a NACK, but so do hubs that pass on no write at all. */
	const bool nack_is_from_chip = job->writes || device->chip || !device->adapter;
	const bool reached = w->accepted || (sent && nack_is_from_chip);

	if (writable || w->took)
		*found = REFUSAL_WRITABLE;
	else if (reached)
		*found = REFUSAL_PROTECTED;
	return STATUS_OK;
}

/*
 * Restores the byte. The chip took a write while protected, so protection is lifted only if needed.
 */
static enum status put_back(struct writer *w, struct error *err)
{
	struct protection before = { 0 };

	w->stale = true;
	if (!writer_converge(w, w->old, false, err))
		return STATUS_OK;

	const bool failed = protection_lift(w->device, &before, true, err) ||
			    writer_converge(w, w->old, false, err);
	const enum status status = failed ? err->status : STATUS_OK;

	protection_restore(w->device, &before, &(struct error){ 0 });
	return status;
}

static enum status explain(const struct device *device, enum refusal found, struct error *err)
{
	if (found == REFUSAL_UNPROVEN)
		return error_reword(err, STATUS_DIFFERENT,
				    "its EDID is right, but write protection is not proven: %s",
				    err->cause);
	error_set(err, STATUS_DIFFERENT,
		  "the chip is not write-protected: it took a write with protection on; its EDID "
		  "is right");
	error_hint(err, "check the wiring of its protection");
	if (device->chip)
		error_hint(err, "%s; writes should need %s", err->hint, device->chip->writes_need);
	return error_hint(err, "%s. Run the unit again once that is mended: it keeps its serial",
			  err->hint);
}

enum status refusal_check(struct write_job *job, enum refusal *found, struct error *err)
{
	struct device *device = job->device;
	struct writer w;
	struct edid right;
	struct error later;

	edid_set(&right, job->after.bytes, job->after.size);
	writer_init(&w, device, &right);
	w.careful = true;
	*found = REFUSAL_UNPROVEN;
	device->committed = true;

	const enum status probed = probe(job, &w, found, err);
	const bool mixed = (probed || w.took) && put_back(&w, &later);

	if (w.took)
		*found = REFUSAL_WRITABLE;
	if (!probed && *found == REFUSAL_UNPROVEN) {
		error_set(err, STATUS_DIFFERENT, "the adapter may have passed on no write");
		error_hint(err, "use a direct connection, and name the part with --chip");
	}
	if (protection_set_lines(device, false, err) && *found == REFUSAL_PROTECTED)
		*found = REFUSAL_UNPROVEN;
	device->committed = false;
	job->touched_fuse |= w.touched_fuse;
	if (mixed) {
		job->after.size = 0;
		return error_set(err, STATUS_MIXED,
				 "programmed, but after the protection check its bytes could not "
				 "be verified: %s",
				 later.cause);
	}
	/* A scaler may have saved the other value, and must get the time to save the right one. */
	if (w.took) {
		job->writes += w.writes;
		job->maybe_unsaved = !device->saw_cycle;
		if (retention_check(job, err))
			return error_reword(err, STATUS_MIXED, "%s", err->cause);
	}
	return *found == REFUSAL_PROTECTED ? STATUS_OK : explain(device, *found, err);
}
