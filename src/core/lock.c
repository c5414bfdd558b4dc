#include "core/lock.h"

#include "edid/blocks/descriptor.h"
#include "edid/blocks/inspect.h"

#include <string.h>

/* The checksum is not written yet, so damage shows only in what an EDID cannot have. */
static enum status find_damage(const struct edid *edid, struct error *err)
{
	static const uint8_t erased[8] = { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff };

	if (edid_validate(edid, err))
		return err->status;
	for (size_t at = 0; at < EDID_BLOCK; at += sizeof(erased))
		if (!memcmp(edid->bytes + at, erased, min_size(sizeof(erased), EDID_CHECKSUM - at)))
			return error_set(err, STATUS_INVALID, "the page at 0x%02zx is unwritten",
					 at);
	return STATUS_OK;
}

static enum status seal_contents(struct write_job *job, struct error *err)
{
	struct edid *image = &job->image;
	const bool blank = edid_is_blank(job->old.bytes, EDID_BLOCK);

	edid_set(image, job->old.bytes, job->old.size);
	if (!blank)
		edid_block_seal(image->bytes);
	if (find_damage(image, err)) {
		error_set_unchanged(err, STATUS_REFUSED, "not fit to lock: %s", err->cause);
		return error_hint(err, "first write a valid EDID with 'ddctool write --keep-fuse'");
	}
	return STATUS_OK;
}

/* The job's image starts as the expected EDID, and is compared with the chip here. */
static enum status seal_expected(struct write_job *job, struct error *err)
{
	size_t at = 0;

	while (at < job->image.size &&
	       (at == EDID_CHECKSUM || job->old.bytes[at] == job->image.bytes[at]))
		at++;

	const bool differs = at < job->image.size;

	if (seal_contents(job, err))
		return err->status;
	if (differs)
		return error_set_unchanged(err, STATUS_DIFFERENT,
					   "the chip differs from the expected EDID at 0x%02zx",
					   at);
	return STATUS_OK;
}

/* A damaged file would confirm the same damage on the chip, and have it locked in for good. */
static enum status check_expected(const struct edid *expected, struct error *err)
{
	struct edid sealed;

	edid_copy(&sealed, expected);
	if (sealed.bytes[EDID_CHECKSUM] == 0xff && !edid_is_blank(sealed.bytes, EDID_BLOCK))
		edid_block_seal(sealed.bytes);
	if (!edid_validate(&sealed, err))
		return STATUS_OK;
	error_set_unchanged(err, STATUS_INVALID, "the file of --expect is %s", err->cause);
	return error_hint(err, "name the EDID that was written. Its checksum must be right, or "
			       "still unwritten (0xff)");
}

enum status lock_plan(struct write_job *job, const struct chip *chip, const struct edid *expected,
		      struct error *err)
{
	if (!chip) {
		error_set(err, STATUS_USAGE,
			  "a fuse cannot be detected, so the part must be named");
		return error_hint(err, "pass --chip 24lcs21");
	}
	if (expected && check_expected(expected, err))
		return err->status;
	job->raw = job->prove_lock = true;
	job->fuse = FUSE_SET;
	job->expects = expected;
	job->prepare = expected ? seal_expected : seal_contents;
	job->image.size = EDID_BLOCK;
	if (expected)
		edid_set(&job->image, expected->bytes, expected->size);
	return write_check(job, chip, err);
}
