/*
 * Makes an unproven repair safe to try on a screen. In each guessed block that equals no donor's,
 * changes with weak evidence are undone. The preferred timing is then compared with each version
 * that results from blaming the bad checksum on one of its bytes, and timing_surprise() picks the
 * likeliest. If none is convincing, another mode that the EDID lists takes its place. Last, each
 * flaw that edid/linux/flaws.c finds in a guessed block is corrected, in the same way for a timing,
 * and otherwise by blaming the flawed byte. A flaw that remains makes the guess unusable.
 */
#include "repair/result.h"

#include "edid/blocks/cta.h"
#include "edid/blocks/displayid.h"
#include "edid/linux/flaws.h"
#include "edid/linux/modes.h"
#include "repair/timing_odds.h"

#include <math.h>
#include <string.h>

/* About how many bytes of a block could be wrong without any visible sign. */
#define SILENT_PLACES 60
/* A timing is rejected if its size and rate have more bits of surprise than this. */
#define MAX_MODE_BITS 20
/* The share of the probability that must agree on the timing's size and rate. */
#define MIN_AGREEMENT 0.6
/* A byte that is less likely than this to be wrong stays as it was read. */
#define MIN_SUSPICION 0.67
#define MAX_ROUNDS 8
#define SIZE_SLACK_MM 20

/* What a detailed timing may have been. */
struct version {
	double weight;
	struct mode mode;
	bool is_usual;
};

struct guesser {
	struct mend *mend;
	struct finding flaw; /* the first flaw in a guessed block; KIND_NONE if there is none */
};

static struct version version_of(const struct edid *edid, size_t at, const uint8_t *bytes,
				 double prior)
{
	const struct surprise surprise = timing_surprise(bytes, edid, at);
	struct version v = { .weight = prior * exp2(-surprise.all),
			     .is_usual = surprise.mode <= MAX_MODE_BITS };

	descriptor_get_mode(bytes, &v.mode);
	return v;
}

/*
 * Whether the repair changed the header, the version or the extension count in the block at @start.
 */
static bool changed_structure(const struct mend *m, size_t start)
{
	const uint8_t *read = m->blocks[start / EDID_BLOCK].repair.aligned, *base = m->edid.bytes;
	const size_t count_at = edid_count_offset(base, m->edid.size);

	if (count_at - count_at % EDID_BLOCK == start && read[count_at - start] != base[count_at])
		return true;
	if (start)
		return false;
	return !edid_has_header(read) || read[EDID_VERSION] != base[EDID_VERSION];
}

/* Whether the stored checksum of the block at @start can still give the value of one wrong byte. */
static bool has_checksum(const struct mend *m, size_t start)
{
	const struct block_repair *d = &m->blocks[start / EDID_BLOCK].repair;

	if (memchr(d->lost, true, EDID_BLOCK) || edid_block_sums(d->aligned))
		return false;
	return !changed_structure(m, start);
}

/*
 * Resets the block at @start to the bytes as read, and then corrects the byte at @at so that the
 * stored checksum is valid.
 */
static void restore_byte(struct mend *m, size_t start, size_t at)
{
	struct block_repair *d = &m->blocks[start / EDID_BLOCK].repair;

	memcpy(m->edid.bytes + start, d->aligned, EDID_BLOCK);
	m->edid.bytes[at] = (uint8_t)(m->edid.bytes[at] + edid_checksum(d->aligned, EDID_BLOCK));
}

static void blame(struct mend *m, size_t at, size_t size)
{
	struct block_repair *d = &m->blocks[at / EDID_BLOCK].repair;
	uint8_t marks[EDID_BLOCK];

	for (size_t n = at % EDID_BLOCK; n < at % EDID_BLOCK + size; n++)
		d->suspicion[n] = 1;
	/*
	 * These bytes explain the bad checksum, so the serial and date stay in doubt only if some
	 * of their bytes were lost.
	 */
	unique_mark(d->bytes, at < EDID_BLOCK, marks);
	d->own_in_doubt = false;
	for (size_t n = 0; n < EDID_CHECKSUM; n++)
		d->own_in_doubt |= d->lost[n] && marks[n] && marks[n] != UNIQUE_SUM;
}

static bool is_same_mode(const struct mode *a, const struct mode *b)
{
	return a->width == b->width && a->height == b->height && linux_hz(a) == linux_hz(b);
}

/* Whether the repair has already explained the bad checksum with enough confidence. */
static bool is_explained(const struct mend *m, size_t start)
{
	const struct block_repair *d = &m->blocks[start / EDID_BLOCK].repair;

	return d->sums && d->confidence >= MIN_SUSPICION &&
	       memcmp(d->bytes, d->aligned, EDID_BLOCK) != 0;
}

/*
 * For each byte of the timing at @at, exactly one value would make the checksum valid. Chooses the
 * likeliest among the timings that result and the present timing. False if none is likely enough.
 */
static bool choose_timing(struct mend *m, size_t at)
{
	const size_t start = at - at % EDID_BLOCK;
	const struct block_repair *d = &m->blocks[at / EDID_BLOCK].repair;
	const size_t count = has_checksum(m, start) ? DESCRIPTOR_SIZE : 0;
	struct version versions[DESCRIPTOR_SIZE + 1], *const present = &versions[count];
	const struct version *best = present;
	double total = 0, agreeing = 0;

	*present = version_of(&m->edid, at, m->edid.bytes + at,
			      SILENT_PLACES * (is_explained(m, start) ? 100 : 1));
	for (size_t n = 0; n < count; n++) {
		uint8_t bytes[DESCRIPTOR_SIZE];

		memcpy(bytes, d->aligned + at - start, DESCRIPTOR_SIZE);
		bytes[n] = (uint8_t)(bytes[n] + edid_checksum(d->aligned, EDID_BLOCK));
		versions[n] = version_of(&m->edid, at, bytes, 1);
		best = versions[n].weight > best->weight ? &versions[n] : best;
	}
	for (const struct version *v = versions; v <= present; v++) {
		total += v->weight;
		agreeing += is_same_mode(&v->mode, &best->mode) ? v->weight : 0;
	}
	if (!best->is_usual || agreeing < MIN_AGREEMENT * total)
		return false;
	if (best != present) {
		restore_byte(m, start, at + (size_t)(best - versions));
		blame(m, at + (size_t)(best - versions), 1);
	}
	return true;
}

struct stand_in {
	const struct edid *edid;
	size_t replaced;
	uint8_t bytes[DESCRIPTOR_SIZE];
	double merit;
};

/* Keeps the largest usable mode that the EDID lists, at the rate nearest to 60 Hz. */
static void consider_stand_in(void *context, const struct timing *t)
{
	struct stand_in *s = context;
	uint8_t bytes[DESCRIPTOR_SIZE] = { 0 };
	struct mode mode;

	if (t->offset == s->replaced || t->item.tag == CTA_420_VIDEO)
		return;
	if (!linux_reads(s->edid, LINUX_6_12, &t->item) ||
	    !linux_mode_of(s->edid, LINUX_6_12, t, &mode))
		return;
	if (mode_is_interlaced(&mode) || flaws_of_timing(&mode))
		return;
	if (!descriptor_put_mode(bytes, &mode))
		return;

	const double merit = (double)mode.width * mode.height - fabs(mode_refresh_hz(&mode) - 60);

	if (merit <= s->merit)
		return;
	s->merit = merit;
	memcpy(s->bytes, bytes, DESCRIPTOR_SIZE);
}

/* The image size in the timing at @at, or the base block's size in cm if the two disagree. */
static struct screen_size size_to_keep(const struct edid *edid, size_t at)
{
	const struct screen_size own = descriptor_get_size(edid->bytes + at),
				 screen = { 10U * edid->bytes[EDID_WIDTH_CM],
					    10U * edid->bytes[EDID_HEIGHT_CM] };
	const bool agree = fabs((double)own.width_mm - screen.width_mm) <= SIZE_SLACK_MM &&
			   fabs((double)own.height_mm - screen.height_mm) <= SIZE_SLACK_MM;

	return agree || !screen.width_mm || !screen.height_mm ? own : screen;
}

/* Puts another mode that the EDID lists in the place of the timing at @at. */
static bool replace_timing(struct mend *m, size_t at)
{
	struct stand_in s = { .edid = &m->edid, .replaced = at };

	timing_each(&m->edid, consider_stand_in, &s);
	if (s.merit <= 0)
		return false;
	descriptor_put_size(s.bytes, size_to_keep(&m->edid, at));
	memcpy(m->edid.bytes + at, s.bytes, DESCRIPTOR_SIZE);
	edid_block_seal(m->edid.bytes + at - at % EDID_BLOCK);
	blame(m, at, DESCRIPTOR_SIZE);
	return true;
}

static bool is_guessed(const struct guesser *g, size_t offset)
{
	const size_t n = offset / EDID_BLOCK;

	return offset < g->mend->edid.size && g->mend->blocks[n].basis == BASIS_NONE &&
	       !g->mend->blocks[n].missing;
}

static void keep_flaw(void *context, const struct finding *finding)
{
	struct guesser *g = context;

	if (!g->flaw.kind && is_guessed(g, finding->offset))
		g->flaw = *finding;
}

static bool find_flaw(struct guesser *g)
{
	g->flaw.kind = KIND_NONE;
	flaws_each(&g->mend->edid, &(struct inspector){ keep_flaw, g });
	return g->flaw.kind;
}

static bool is_timing_at(const struct edid *edid, size_t at)
{
	for (struct item item = { 0 }; item_find(edid, &item, DESCRIPTOR_TIMING);)
		if (item.at == at)
			return true;
	return false;
}

/*
 * Blames the bad checksum on the byte at @offset, and keeps that correction if it removes the flaws
 * from its block.
 */
static bool try_byte(struct guesser *g, size_t offset)
{
	const size_t start = offset - offset % EDID_BLOCK;
	uint8_t was[EDID_BLOCK];

	if (!has_checksum(g->mend, start))
		return false;
	memcpy(was, g->mend->edid.bytes + start, EDID_BLOCK);
	restore_byte(g->mend, start, offset);
	if (!find_flaw(g) || g->flaw.offset / EDID_BLOCK != start / EDID_BLOCK) {
		blame(g->mend, offset, 1);
		return true;
	}
	memcpy(g->mend->edid.bytes + start, was, EDID_BLOCK);
	return false;
}

static bool mend_timing(struct mend *m, size_t at)
{
	return choose_timing(m, at) || replace_timing(m, at);
}

/*
 * Whether the first descriptor is a well-formed display descriptor, as in a monitor that has no
 * preferred timing.
 */
static bool lacks_first_timing(const struct edid *edid)
{
	const uint8_t *d = edid->bytes + EDID_DESCRIPTORS;

	return !d[0] && !d[1] && !d[2];
}

/*
 * Puts back, as they were read, the bytes that the repair changed on weak evidence. The header, the
 * version and the extension count stay repaired, since the EDID is unusable otherwise.
 */
static void undo_weak_changes(struct mend *m, size_t start)
{
	const struct block_repair *d = &m->blocks[start / EDID_BLOCK].repair;
	const size_t count_at = edid_count_offset(m->edid.bytes, m->edid.size);

	if (d->slip)
		return;
	for (size_t at = start ? 1 : sizeof(edid_header); at < EDID_CHECKSUM; at++) {
		const size_t offset = start + at;
		const bool is_needed =
			offset == EDID_VERSION || offset == EDID_EXTENSIONS || offset == count_at;

		if (is_needed || d->lost[at])
			continue;
		if (d->suspicion[at] < MIN_SUSPICION)
			m->edid.bytes[offset] = d->aligned[at];
	}
}

bool guess_make_safe(struct mend *m, const struct pool *pool)
{
	struct guesser g = { .mend = m };

	/* A block that equals a donor's comes from a real monitor, and is left as it is. */
	for (size_t start = 0; start < m->edid.size; start += EDID_BLOCK) {
		uint8_t *block = m->edid.bytes + start;

		if (!is_guessed(&g, start) || pool_find(pool, block, !start) != POOL_NONE)
			continue;
		if (m->blocks[start / EDID_BLOCK].repair.confidence > 0)
			undo_weak_changes(m, start);
		if (start)
			displayid_seal(block);
		edid_block_seal(block);
		if (!start && !lacks_first_timing(&m->edid) && !mend_timing(m, EDID_DESCRIPTORS))
			return false;
	}
	for (size_t round = 0; round < MAX_ROUNDS && find_flaw(&g); round++) {
		const size_t at = g.flaw.offset;

		if (!(is_timing_at(&m->edid, at) ? mend_timing(m, at) : try_byte(&g, at)))
			return false;
	}
	return !find_flaw(&g);
}
