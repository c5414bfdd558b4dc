/*
 * Repairs a whole EDID from a damaged dump and the pool of donors. The dump is taken block by
 * block, and block_repair() proposes the original of each block that is damaged or that no donor
 * has. Missing blocks come from the commonest donor that matches all the others, and get this
 * unit's serial and date. Each block is given a basis (see result.h). The result is proven only if
 * it is valid and no block is a guess; otherwise guess_make_safe() makes it safe to try.
 */
#include "repair/mend.h"

#include "edid/blocks/contents.h"
#include "edid/blocks/displayid.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"
#include "edid/blocks/reseal.h"
#include "edit/identity.h"
#include "repair/result.h"

#include <string.h>

/* The probability that a repaired block needs to count as proven. */
#define SURE 0.996
/* The probability needed to suspect damage in a valid EDID; see hides_damage(). */
#define SURE_OF_HIDDEN 0.999
/*
 * How many units must agree on a missing block. No checksum covers such a block, and with fewer
 * units, another revision of the model is often absent from the pool.
 */
#define UNITS_TO_AGREE 12
/* With fewer bytes than this after the header, not even the model is known. */
#define MIN_LEFT 4

struct mending {
	struct mend *mend;
	const struct pool *pool;
	const struct edid *damaged;
	bool valid; /* the dump is valid, or its only fault is that it is cut off */
	size_t size; /* of the dump, with the spare bytes after the EDID */
	size_t next; /* the offset in the dump of the next block to take */
};

static void count_finding(void *context, const struct finding *finding)
{
	(void)finding;
	++*(size_t *)context;
}

static size_t count_findings(const struct edid *edid)
{
	size_t count = 0;

	edid_inspect(edid, &(struct inspector){ count_finding, &count });
	return count;
}

static size_t count_changes(const uint8_t *a, const uint8_t *b)
{
	size_t count = 0;

	for (size_t i = 0; i < EDID_BLOCK; i++)
		count += a[i] != b[i];
	return count;
}

/* Whether the block at @at only repeats an earlier one, as a chip that wraps around gives it. */
static bool is_repeat(const struct mending *job, size_t at)
{
	const uint8_t *bytes = job->damaged->bytes;

	return edid_is_repeat(bytes, at, at - at % EDID_BLOCK) ||
	       (edid_has_header(bytes + at) && count_changes(bytes, bytes + at) < 16);
}

static bool is_there(const struct mending *job, size_t at)
{
	if (at + EDID_CHECKSUM > job->size)
		return false;
	if (edid_is_blank(job->damaged->bytes + at, EDID_CHECKSUM))
		return false;

	const bool is_whole_extension = at && at + EDID_BLOCK <= job->size;

	return !(is_whole_extension && is_repeat(job, at));
}

static size_t count_extensions(const struct mending *job)
{
	size_t count = 0;

	for (size_t at = EDID_BLOCK; at < job->size; at += EDID_BLOCK)
		count += is_there(job, at);
	return edid_count_offset(job->damaged->bytes, job->size) == EDID_EXTENSIONS ? count : 1;
}

/*
 * How many extensions the dump shows. ODDS_UNKNOWN if it ends with block 0 or turns to FFh there,
 * since that says nothing about what follows.
 */
static size_t extensions_shown(const struct mending *job)
{
	const size_t count = count_extensions(job);

	return !count && (job->size <= EDID_BLOCK || job->damaged->bytes[EDID_EXTENSIONS] == 0xff) ?
		       ODDS_UNKNOWN :
		       count;
}

static bool is_sound_extension(const struct mending *job, size_t at)
{
	const uint8_t *block = job->damaged->bytes + at;

	return at + EDID_BLOCK <= job->size && edid_tag_name(block[0]) && edid_block_sums(block);
}

/*
 * How many bytes after the next block may have been pushed out of it by added bytes. None if a
 * valid extension or nothing follows: EDIDs are read block by block, so a shift often ends with its
 * block.
 */
static size_t count_pushed_out(const struct mending *job)
{
	const size_t end = job->next + EDID_BLOCK;

	return !is_there(job, end) || is_sound_extension(job, end) ? 0 : BLOCK_MAX_STRAY;
}

/*
 * Whether a block is visibly damaged despite its valid checksum: the repair @d surely turns it into
 * a donor's block, and thereby fills an erased page or removes a finding.
 */
static bool shows_damage(const struct mending *job, size_t start, const struct block_repair *d)
{
	struct edid *edid = &job->mend->edid;
	const size_t before = count_findings(edid);
	uint8_t was[EDID_BLOCK];

	if (d->confidence < SURE || pool_find(job->pool, d->bytes, !start) == POOL_NONE)
		return false;
	if (d->erased && block_has_erasure(edid->bytes + start, !start))
		return true;
	memcpy(was, edid->bytes + start, EDID_BLOCK);
	memcpy(edid->bytes + start, d->bytes, EDID_BLOCK);

	const bool fewer = count_findings(edid) < before;

	memcpy(edid->bytes + start, was, EDID_BLOCK);
	return fewer && d->sums;
}

/*
 * Whether to suspect errors that cancel out in the checksum and leave no other sign. Such a repair
 * is never proven. In a valid EDID, it takes three or more bytes that are almost surely wrong.
 */
static bool hides_damage(const struct mending *job, size_t start, const struct block_repair *d)
{
	const size_t changes = count_changes(job->mend->edid.bytes + start, d->bytes);

	if (!start && d->bytes[EDID_EXTENSIONS] != job->mend->edid.bytes[EDID_EXTENSIONS])
		return false;
	if (!job->valid)
		return d->sums && changes && d->confidence > 0.5;
	return d->sums && changes >= 3 && d->confidence >= SURE_OF_HIDDEN &&
	       pool_find(job->pool, d->bytes, !start) != POOL_NONE;
}

/*
 * Takes the serial and date from an earlier dump of this same unit, if the pool has exactly one and
 * its checksum equals the stored one.
 */
static void recall_own(const struct mending *job, struct block_repair *d)
{
	const uint8_t *own = job->pool->own;
	uint8_t marks[EDID_BLOCK];
	size_t differing = 0;

	unique_mark(own, true, marks);
	for (size_t at = 0; at < EDID_CHECKSUM; at++)
		if (own[at] != d->bytes[at])
			differing += marks[at] ? !d->lost[at] : EDID_BLOCK;
	if (!d->own_in_doubt || job->pool->own_count != 1)
		return;
	if (differing > (d->place_in_doubt ? DESCRIPTOR_TEXT_MAX : 1))
		return;
	if (d->lost[EDID_CHECKSUM] || own[EDID_CHECKSUM] != d->aligned[EDID_CHECKSUM])
		return;
	memcpy(d->bytes, own, EDID_BLOCK);
	d->sums = true;
	d->own_in_doubt = d->place_in_doubt = false;
}

/*
 * A slip in one block may have shifted the rest of the dump too. Moves @job->next if the next
 * extension's tag is found at the shifted offset, and no valid extension is at the usual one.
 */
static void follow_slip(struct mending *job, int32_t slip)
{
	const size_t moved = slip < 0 ? job->next - 1 : job->next + (size_t)slip;
	const uint8_t *bytes = job->damaged->bytes;

	if (!slip || moved >= job->size)
		return;
	if (edid_tag_name(bytes[moved]) && bytes[moved] && !is_sound_extension(job, job->next))
		job->next = moved;
}

static bool looks_sound(const uint8_t *block, bool is_base)
{
	if (!edid_block_sums(block))
		return false;
	if (!is_base)
		return true;

	/* One erasure in 256 leaves the checksum right, but no monitor's maker is FFFFh. */
	const bool maker_is_erased =
		block[EDID_MAKER] == 0xff && edid_is_uniform(block + EDID_MAKER, 8);

	return edid_has_header(block) && block[EDID_VERSION] == 1 && !maker_is_erased;
}

/* Keeps the repair of the base block from switching extensions off. @count is byte 126 as read. */
static void keep_extensions(const struct mending *job, uint8_t count)
{
	uint8_t *base = job->mend->edid.bytes;
	struct mended *block = &job->mend->blocks[0];
	const struct block_repair *d = &block->repair;
	const bool lowers_count = !d->slip && d->bytes[EDID_EXTENSIONS] < count;

	if (block->basis == BASIS_NONE && lowers_count && count <= EDID_PLAUSIBLE_EXTENSIONS) {
		base[EDID_EXTENSIONS] = count;
		edid_block_seal(base);
	}
	/*
	 * The count was lost and the donor has no extension, but the dump has a valid one. So the
	 * donor is another revision, and the block is only a guess.
	 */
	if (!d->lost[EDID_EXTENSIONS] || d->bytes[EDID_EXTENSIONS])
		return;
	if (is_there(job, EDID_BLOCK) && is_sound_extension(job, EDID_BLOCK)) {
		base[EDID_EXTENSIONS] = (uint8_t)count_extensions(job);
		edid_block_seal(base);
		block->basis = BASIS_NONE;
	}
}

/* Repairs the dump's next block, and stores it at @start of the result. False without memory. */
static bool take_block(struct mending *job, size_t start)
{
	struct edid *edid = &job->mend->edid;
	struct mended *block = &job->mend->blocks[start / EDID_BLOCK];
	struct block_repair *d = &block->repair;
	uint8_t bytes[EDID_BLOCK + BLOCK_MAX_STRAY] = { 0 };
	const struct damaged_block damaged = { bytes, count_pushed_out(job), !start,
					       extensions_shown(job), start ? edid->bytes : NULL };

	memcpy(bytes, job->damaged->bytes + job->next,
	       min_size(sizeof(bytes), job->size - job->next));
	memcpy(edid->bytes + start, bytes, EDID_BLOCK);
	edid->size += EDID_BLOCK;
	job->next += EDID_BLOCK;

	const bool sound = looks_sound(bytes, !start);

	if (sound && (!job->pool->units || pool_find(job->pool, bytes, !start) != POOL_NONE))
		return true;
	if (!block_repair(job->pool, &damaged, d))
		return false;

	const bool shown = !sound || shows_damage(job, start, d);

	if (!shown && !hides_damage(job, start, d)) {
		*d = (struct block_repair){ 0 };
		return true;
	}
	if (!start)
		recall_own(job, d);
	memcpy(edid->bytes + start, d->bytes, EDID_BLOCK);
	block->basis = d->sums ? BASIS_CHECKSUM : BASIS_DONOR;
	if (!shown || d->invented || (d->confidence < SURE && !d->agreed))
		block->basis = BASIS_NONE;
	if (!start)
		keep_extensions(job, bytes[EDID_EXTENSIONS]);
	follow_slip(job, d->slip);
	return true;
}

/*
 * The commonest donor that matches all the blocks that are not missing, or NULL. Sets *@rivals if
 * other donors match too.
 */
static const struct donor *find_match(const struct mending *job, bool *rivals)
{
	const struct mend *m = job->mend;
	const size_t count = m->edid.size / EDID_BLOCK;
	const struct donor *best = NULL;
	uint32_t blocks[POOL_MAX_BLOCKS];

	*rivals = false;
	for (size_t n = 0; n < min_size(count, POOL_MAX_BLOCKS); n++) {
		blocks[n] = m->blocks[n].missing ?
				    POOL_NONE :
				    pool_find(job->pool, m->edid.bytes + n * EDID_BLOCK, !n);
		if (blocks[n] == POOL_NONE && !m->blocks[n].missing)
			return NULL;
	}
	for (const struct donor *d = job->pool->donors;
	     d && d < job->pool->donors + job->pool->donor_count; d++) {
		if (!pool_matches(d, blocks, count))
			continue;
		*rivals |= best != NULL;
		best = !best || d->units > best->units ? d : best;
	}
	return best;
}

/*
 * Blocks copied from a donor have no serial or date. Fills those in from the unit's other blocks.
 */
static void give_identity(struct mend *m)
{
	struct edid stamped;
	struct identity id;
	struct error err;

	identity_read(&m->edid, &id);
	edid_copy(&stamped, &m->edid);
	edit_identity_alone(&stamped, &(struct identity_edit){ .serial = &id.serial }, &err);
	edit_identity_alone(&stamped,
			    &(struct identity_edit){ .week = &(uint32_t){ id.week },
						     .year = &(uint32_t){ id.year } },
			    &err);
	if (id.serial_text[0])
		edit_identity_alone(&stamped,
				    &(struct identity_edit){ .serial_text = id.serial_text }, &err);
	for (size_t at = 0; at < m->edid.size; at += EDID_BLOCK) {
		uint8_t *block = m->edid.bytes + at, marks[EDID_BLOCK];

		if (!m->blocks[at / EDID_BLOCK].missing)
			continue;
		unique_mark(block, !at, marks);
		for (size_t i = 0; i < EDID_BLOCK; i++)
			if (marks[i] == UNIQUE_TEXT && !stamped.bytes[at + i])
				block[i] = marks[i - 1] == UNIQUE_TEXT ? ' ' : '\n';
			else if (marks[i])
				block[i] = stamped.bytes[at + i];
		displayid_seal(block);
		edid_block_seal(block);
	}
}

static bool fill_missing(const struct mending *job)
{
	struct mend *m = job->mend;
	bool rivals;
	const struct donor *donor = find_match(job, &rivals);

	for (size_t n = 0; donor && n < m->edid.size / EDID_BLOCK; n++) {
		if (!m->blocks[n].missing)
			continue;
		memcpy(m->edid.bytes + n * EDID_BLOCK, job->pool->blocks[donor->blocks[n]].bytes,
		       EDID_BLOCK);
		m->blocks[n].basis =
			rivals || donor->units < UNITS_TO_AGREE ? BASIS_NONE : BASIS_AGREEMENT;
		m->blocks[n].repair.own_in_doubt = !n;
	}
	if (donor)
		give_identity(m);
	return donor;
}

static void set_count(struct mend *m, size_t size)
{
	uint8_t *bytes = m->edid.bytes;
	const size_t at = edid_count_offset(bytes, size);

	m->edid.size = size;
	bytes[at] = (uint8_t)(size / EDID_BLOCK - 1);
	edid_block_seal(bytes + at - at % EDID_BLOCK);
	if (m->blocks[at / EDID_BLOCK].basis != BASIS_NONE)
		m->blocks[at / EDID_BLOCK].basis = BASIS_DONOR;
	m->blocks[at / EDID_BLOCK].repair.suspicion[at % EDID_BLOCK] = 1;
}

/*
 * An extension count of 0 with a valid checksum may still be wrong. Raises it to 1 if the dump has
 * a second block, and some donor matches both blocks.
 */
static void try_higher_count(const struct mending *job)
{
	struct mend *m = job->mend;
	const size_t size = m->edid.size;
	const enum repair_basis basis = m->blocks[0].basis;
	bool rivals;

	if (size > EDID_BLOCK || job->size < 2 * size)
		return;
	if (!is_there(job, size) || !edid_block_sums(job->damaged->bytes + size))
		return;
	if (pool_find(job->pool, m->edid.bytes, true) != POOL_NONE)
		return;
	memcpy(m->edid.bytes + size, job->damaged->bytes + size, EDID_BLOCK);
	set_count(m, 2 * size);
	if (find_match(job, &rivals))
		return;
	set_count(m, size);
	m->blocks[0].basis = basis;
	m->blocks[0].repair.suspicion[EDID_EXTENSIONS] = 0;
}

/* Whether the dump's next block, due at @at of the result, is an extra copy of an earlier one. */
static bool was_dumped_twice(const struct mending *job, size_t at)
{
	if (job->next + 2 * EDID_BLOCK > job->size)
		return false;
	if (!is_repeat(job, job->next) || !is_there(job, job->next + EDID_BLOCK))
		return false;
	return job->size - job->next > edid_declared_size(job->mend->edid.bytes, at) - at;
}

/*
 * Takes all the declared blocks. Returns the offset of the first that is missing, EDID_MAX_SIZE if
 * none is, or SIZE_MAX without memory.
 */
static size_t take_blocks(struct mending *job)
{
	struct mend *m = job->mend;
	size_t first_missing = EDID_MAX_SIZE;

	for (size_t at = 0; !at || at < edid_declared_size(m->edid.bytes, at); at += EDID_BLOCK) {
		/* Skip the extra copy: the real block follows it. */
		if (at && was_dumped_twice(job, at))
			job->next += EDID_BLOCK;
		if (is_there(job, job->next)) {
			if (!take_block(job, at))
				return SIZE_MAX;
			continue;
		}
		memset(m->edid.bytes + at, 0, EDID_BLOCK);
		m->edid.bytes[EDID_EXTENSIONS] =
			at ? m->edid.bytes[EDID_EXTENSIONS] : (uint8_t)count_extensions(job);
		m->edid.size = at + EDID_BLOCK;
		m->blocks[at / EDID_BLOCK] =
			(struct mended){ .basis = BASIS_NONE, .missing = true };
		first_missing = min_size(first_missing, at);
		job->next += EDID_BLOCK;
	}
	return first_missing;
}

static size_t count_lost(const struct block_repair *d)
{
	size_t count = 0;

	for (size_t at = 0; at < EDID_BLOCK; at++)
		count += d->lost[at];
	return count;
}

static void note_damage(void *damaged, const struct finding *finding)
{
	*(bool *)damaged |= finding->severity && finding->kind != KIND_TRUNCATED;
}

static bool is_only_cut_off(const struct edid *edid)
{
	bool damaged = false;

	edid_inspect(edid, &(struct inspector){ note_damage, &damaged });
	return !damaged;
}

static void judge(const struct mending *job)
{
	struct mend *m = job->mend;
	struct finding why;
	bool rivals;

	m->equal_donor = find_match(job, &rivals);
	m->usable = !edid_validate(&m->edid, &(struct error){ 0 });
	m->proven = true;
	for (size_t n = 0; n < m->edid.size / EDID_BLOCK; n++) {
		struct mended *block = &m->blocks[n];
		const bool known =
			pool_find(job->pool, m->edid.bytes + n * EDID_BLOCK, !n) != POOL_NONE;

		/* In a log, the next read of block 0 can pass for an extension. */
		m->usable &= !n || !edid_has_header(m->edid.bytes + n * EDID_BLOCK);
		/*
		 * Unless the block equals a donor's, the bytes that fill a large gap are invented.
		 */
		m->usable &= known || count_lost(&block->repair) <= EDID_BLOCK / 4;
		if (block->basis == BASIS_DONOR && !known)
			block->basis = BASIS_NONE;
		if (block->basis && !m->equal_donor &&
		    edid_is_garbled(m->edid.bytes, n * EDID_BLOCK, &why)) {
			block->basis = BASIS_NONE;
			m->usable &= why.kind != KIND_SHIFTED;
		}
		m->proven &= block->basis != BASIS_NONE;
	}
	m->proven &= m->usable;
}

/*
 * The EDID declares more blocks than the dump has. Tells whether that count is itself likely to be
 * the damaged byte.
 */
static bool count_is_suspect(const struct mend *m)
{
	const size_t at = edid_count_offset(m->edid.bytes, m->edid.size), i = at % EDID_BLOCK;
	const struct mended *block = &m->blocks[at / EDID_BLOCK];
	const uint8_t *read = block->repair.aligned;
	const uint8_t count = m->edid.bytes[at];

	if (count > EDID_PLAUSIBLE_EXTENSIONS)
		return true;
	if (block->basis != BASIS_NONE)
		return false;
	if (block->repair.lost[i] || read[i] != count)
		return true;

	const uint8_t by_checksum = (uint8_t)(count + edid_checksum(read, EDID_BLOCK));

	return by_checksum == m->edid.size / EDID_BLOCK - 1;
}

/* The guess for a damaged count is the number of blocks that are there. */
static void guess_count(struct mend *m)
{
	const size_t at = edid_count_offset(m->edid.bytes, m->edid.size);

	set_count(m, m->edid.size);
	m->blocks[at / EDID_BLOCK].basis = BASIS_NONE;
	m->lacks = 0;
}

/* Whether the result equals the dump from @start on. Missing blocks are zeros in the result. */
static bool ends_as_read(const struct mending *job, size_t start)
{
	const struct edid *edid = &job->mend->edid;

	if (edid->size > job->size)
		return false;
	return !memcmp(edid->bytes + start, job->damaged->bytes + start, edid->size - start);
}

/*
 * Cuts the result off at @missing, a block that no donor can supply. If the dump has zeros there
 * and the count is believable, they are kept: some monitors really have a block of zeros.
 */
static void do_without(const struct mending *job, size_t missing)
{
	struct mend *m = job->mend;
	const size_t size = m->edid.size;
	const bool has_zeros = ends_as_read(job, missing);

	m->edid.size = m->lacks = missing;
	if (count_is_suspect(m)) {
		guess_count(m);
	} else if (has_zeros) {
		m->edid.size = size;
		m->lacks = 0;
	}
}

size_t mend_faded_from(const struct edid *edid, size_t start)
{
	size_t at = start + EDID_BLOCK;

	while (at > start && edid->bytes[at - 1] == 0xff)
		at--;
	return at + 2 <= start + EDID_BLOCK && !edid_block_sums(edid->bytes + start) ? at :
										       SIZE_MAX;
}

enum status mend_edid(struct mend *m, const struct pool *pool, const struct edid *damaged,
		      size_t spare, struct error *err)
{
	const bool valid = !edid_validate(damaged, err);
	struct mending job = {
		m, pool, damaged, valid || is_only_cut_off(damaged), damaged->size + spare, 0
	};
	const enum contents contents = contents_classify(damaged->bytes, job.size);

	if (!valid && contents != CONTENTS_EDID && contents != CONTENTS_FOREIGN)
		return error_set(err, STATUS_INVALID, "there is no EDID here to repair: %s",
				 contents == CONTENTS_BLANK ? "the bytes are blank" :
							      "this is a memory module's SPD");
	if (mend_faded_from(damaged, 0) < sizeof(edid_header) + MIN_LEFT && !count_extensions(&job))
		return error_set(err, STATUS_INVALID,
				 "too little is left to repair: only the header, and FF after it");
	memset(m, 0, sizeof(*m));

	const size_t first_missing = take_blocks(&job);

	if (first_missing == SIZE_MAX)
		return error_no_memory(err);
	if (first_missing == EDID_MAX_SIZE) {
		try_higher_count(&job);
	} else if (damaged->out_of_reach && first_missing >= job.size) {
		m->edid.size = first_missing;
		m->edid.out_of_reach = true;
	} else if (!fill_missing(&job) && first_missing) {
		do_without(&job, first_missing);
	}
	judge(&job);
	/*
	 * A valid EDID may have a block of zeros, or the same block twice. Keep it as it was read,
	 * unless the replacement is proven.
	 */
	if (valid && !m->proven && first_missing < EDID_MAX_SIZE) {
		memset(m->blocks, 0, sizeof(m->blocks));
		m->lacks = 0;
		edid_copy(&m->edid, damaged);
		judge(&job);
	}
	if (m->usable && !m->proven)
		m->usable =
			guess_make_safe(m, pool) && !edid_validate(&m->edid, &(struct error){ 0 });
	if (!m->proven && contents == CONTENTS_FOREIGN)
		return error_set(err, STATUS_INVALID, "there is no EDID here to repair");
	return STATUS_OK;
}

static size_t distance_of(const struct pool *pool, const struct donor *d, const struct edid *edid)
{
	size_t distance = 0;

	for (size_t n = 0; n < min_size(edid->size / EDID_BLOCK, POOL_MAX_BLOCKS); n++)
		distance += d->blocks[n] == POOL_NONE ? EDID_BLOCK :
							pool_distance(&pool->blocks[d->blocks[n]],
								      edid->bytes + n * EDID_BLOCK);
	return distance;
}

size_t mend_nearest(const struct pool *pool, const struct edid *guess, const struct edid *damaged,
		    struct nearest nearest[MEND_NEAREST])
{
	size_t count = 0;

	for (const struct donor *d = pool->donors; d && d < pool->donors + pool->donor_count; d++) {
		const size_t distance = distance_of(pool, d, guess);
		size_t n;

		if (!d->units || (count == MEND_NEAREST && distance >= nearest[count - 1].distance))
			continue;
		count += count < MEND_NEAREST;
		for (n = count - 1; n && nearest[n - 1].distance > distance; n--)
			nearest[n] = nearest[n - 1];
		nearest[n] = (struct nearest){ d, distance };
	}
	for (size_t n = 0; n < count; n++)
		nearest[n].distance = distance_of(pool, nearest[n].donor, damaged);
	return count;
}
