/* The one flow that changes an EEPROM, for every command and transport. */
#pragma once

#include "core/proof.h"

/* What to do with byte 7Fh, a write to which sets a 24LCS21's fuse. */
enum fuse_policy {
	FUSE_UNDECIDED, /* refused on a chip with a fuse, else as FUSE_IF_CHANGED */
	FUSE_IF_CHANGED,
	FUSE_KEEP,
	FUSE_SET,
};

struct write_job;

/* A step that the caller supplies. A failure stops the job before any write. */
typedef enum status write_hook(struct write_job *job, struct error *err);

struct write_job {
	struct device *device;
	struct edid image;
	bool raw; /* @image need not be a valid EDID */
	bool force, dry_run;
	bool prove_lock; /* where wp is wired, show that WP protects the chip afterwards */
	bool expects; /* the contents to be locked are compared with a file */
	enum fuse_policy fuse;
	const uint64_t *save_wait_ns; /* for a monitor to save its RAM; NULL for the default */

	/* In this order; each may be NULL. */
	write_hook *prepare; /* has @old, and may change the bytes of @image */
	write_hook *confirm; /* has the plan */
	write_hook *back_up; /* only if something will be written; makes @old durable */
	void *context;
	bool paused; /* set by a hook that waited for a person: the chip is then read again */

	/* The plan. */
	struct edid old;
	struct edid want; /* @old with @image laid over it */
	struct proofs proofs;
	size_t changed_bytes, planned_writes;
	bool writes_last_byte;
	bool size_unproven; /* the chip may be too small: only writing will tell */

	/* The outcome. */
	struct edid after; /* as last read; size 0 if unknown */
	size_t wraps_at; /* where the chip was seen to wrap around, or 0 */
	unsigned int writes;
	bool touched_fuse, lock_proven;
	bool maybe_unsaved; /* no write showed a write cycle, so the bytes may only be in RAM */
};

/* The checks that need no chip. write_run() makes them too. */
enum status write_check(const struct write_job *job, const struct chip *chip, struct error *err);

/* Calls @visit for each planned write, in order. Returns their number. @visit may be NULL. */
size_t write_each_planned(const struct write_job *job,
			  void (*visit)(void *context, size_t offset, size_t size), void *context);

/*
 * STATUS_OK: the chip holds the image (with FUSE_KEEP, but for 7Fh). STATUS_MIXED: it may hold
 * anything. With any other status it holds the old bytes, except that STATUS_DIFFERENT from
 * @prove_lock leaves the image. Once the first write has begun, a signal does not stop the job.
 */
enum status write_run(struct write_job *job, struct error *err);
