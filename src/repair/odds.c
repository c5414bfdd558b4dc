/*
 * Estimates the probability of each of the 256 values at each offset of a block. The estimate
 * starts uniform, and is first shaped by what the EDID format leads one to expect, such as the
 * header, padding and text. It is then refined by counting the values that donor blocks have at
 * that offset: first among all donors, and then among those that match this block in ever more
 * neighbouring bytes. Each step is blended with the one before by Witten-Bell smoothing.
 */
#include "repair/odds.h"

#include "edid/blocks/descriptor.h"

#include <string.h>

/*
 * Donors' values are counted in four contexts: by offset alone, and among the donors that also
 * match 1, 2 and 4 bytes on each side.
 */
#define ORDERS 4
/*
 * Donors that differ in NEAR bytes or more show only which values are common, so about SAMPLE of
 * them are enough.
 */
#define NEAR 32
#define SAMPLE 4096

/* Moves @share of the probability, evenly, to the values from @first to @last. */
static void expect(float *of, uint32_t first, uint32_t last, float share)
{
	for (size_t v = 0; v < 256; v++)
		of[v] *= 1 - share;
	for (uint32_t v = first; v <= last; v++)
		of[v] += share / (float)(last - first + 1);
}

static void expect_value(float *of, uint8_t value, float share)
{
	expect(of, value, value, share);
}

/* Padding and unused entries come in runs. */
static void expect_runs(struct odds *odds, const uint8_t *block)
{
	for (size_t i = 3; i + 3 < EDID_CHECKSUM; i++) {
		const uint8_t v = block[i - 1];
		const bool is_filler = v <= 1 || v == ' ';

		if (!is_filler || block[i + 1] != v)
			continue;
		if (edid_is_uniform(block + i - 3, 3) && edid_is_uniform(block + i + 1, 3))
			expect_value(odds->of[i], v, 0.99F);
	}
}

/* Whether byte @i of descriptor @d lies among the spaces after a newline from byte @from on. */
static bool is_within_padding(const uint8_t *d, size_t from, size_t i)
{
	if (i <= from || !memchr(d + from, '\n', i - from))
		return false;
	if (d[i - 1] != ' ' && d[i - 1] != '\n')
		return false;
	return i + 1 == DESCRIPTOR_SIZE || d[i + 1] == ' ';
}

static void expect_descriptor(float (*of)[256], const uint8_t *d)
{
	const uint8_t tag = d[3];
	const bool is_text = tag == DESCRIPTOR_NAME || tag >= DESCRIPTOR_STRING;
	const size_t zeros = (size_t)!d[0] + !d[1] + !d[2];

	/*
	 * Go on only for a display descriptor: two of its first three bytes are zero, and byte 3 is
	 * a known tag. No detailed timing looks like that.
	 */
	if (zeros < 2 || (tag < DESCRIPTOR_ESTABLISHED && tag > DESCRIPTOR_DUMMY))
		return;
	for (size_t i = 0; i < 3; i++)
		expect_value(of[i], 0, 0.9995F);
	expect_value(of[4], 0, is_text ? 0.999F : 0.9F);
	for (size_t i = DESCRIPTOR_TEXT; i < DESCRIPTOR_SIZE; i++) {
		const size_t from = is_text ? DESCRIPTOR_TEXT : 11;
		const bool padded = is_text || (tag == DESCRIPTOR_RANGE && d[10] <= 1);

		if (is_text) {
			expect(of[i], ' ', '~', 0.98F);
			expect_value(of[i], '\n', 0.1F);
		}
		if (padded && is_within_padding(d, from, i))
			expect_value(of[i], ' ', 0.995F);
	}
}

/* An unused standard timing is 01 01. */
static float chance_of_filler(const uint8_t *base, size_t at)
{
	if (base[at ^ 1] != 1)
		return 0.01F;
	return at % 2 ? 0.99F : 0.9F;
}

static void expect_base(struct odds *odds, const uint8_t *base, size_t extensions)
{
	/* The header and the version are certain: the pool takes no EDID with other values. */
	for (size_t i = 0; i < EDID_BLOCK; i++) {
		if (i < sizeof(edid_header) || i == EDID_VERSION) {
			memset(odds->of[i], 0, sizeof(odds->of[i]));
			odds->of[i][i == EDID_VERSION ? 1 : edid_header[i]] = 1;
		}
	}
	expect(odds->of[EDID_REVISION], 0, 2, 0.9999F);
	expect(odds->of[EDID_REVISION], 3, 4, 0.98F);
	for (size_t i = EDID_STANDARD; i < EDID_DESCRIPTORS; i++)
		expect_value(odds->of[i], 1, chance_of_filler(base, i));
	if (extensions == ODDS_UNKNOWN) {
		expect(odds->of[EDID_EXTENSIONS], 0, 3, 0.999F);
		expect(odds->of[EDID_EXTENSIONS], 0, 1, 0.9F);
		return;
	}
	/* A dump often ends early, but seldom has a block that is not counted. */
	expect(odds->of[EDID_EXTENSIONS], (uint32_t)extensions, (uint32_t)max_size(extensions, 3),
	       0.99F);
	expect_value(odds->of[EDID_EXTENSIONS], (uint8_t)extensions, 0.97F);
}

static void expect_structure(struct odds *odds, const uint8_t *block, bool is_base,
			     size_t extensions)
{
	size_t end = block[2];

	for (size_t i = 0; i < EDID_BLOCK; i++)
		for (size_t v = 0; v < 256; v++)
			odds->of[i][v] = 1.0F / 256;
	expect_runs(odds, block);
	for (size_t at = 0; (at = descriptor_next(block, is_base, at)); end = at + DESCRIPTOR_SIZE)
		expect_descriptor(odds->of + at, block + at);
	if (is_base) {
		expect_base(odds, block, extensions);
		return;
	}
	expect_value(odds->of[0], EDID_TAG_DISPLAYID, 0.9F);
	expect_value(odds->of[0], EDID_TAG_BLOCK_MAP, 0.2F);
	expect_value(odds->of[0], EDID_TAG_CTA, block[1] >= 1 && block[1] <= 3 ? 0.99F : 0.1F);
	if (block[0] != EDID_TAG_CTA)
		return;
	expect(odds->of[1], 1, 3, 0.999F);
	for (size_t i = max_size(end, EDID_CHECKSUM - DESCRIPTOR_SIZE + 1); i < EDID_CHECKSUM; i++)
		expect_value(odds->of[i], 0, block[i - 1] && i > end ? 0.5F : 0.995F);
}

static void count_block(uint32_t (*counts)[EDID_BLOCK][256], const struct pooled *donor,
			const uint8_t *block)
{
	uint8_t same[4 + EDID_BLOCK + 4], orders[EDID_BLOCK];

	memset(same, 1, sizeof(same));
	for (size_t i = 0; i < EDID_BLOCK; i++)
		same[4 + i] = (donor->bytes[i] == block[i]) | (donor->marks[i] != 0);
	for (size_t i = 0; i < EDID_BLOCK; i++) {
		const uint8_t one = same[i + 3] & same[i + 5],
			      two = one & same[i + 2] & same[i + 6];

		orders[i] = (uint8_t)(one + two +
				      (two & same[i] & same[i + 1] & same[i + 7] & same[i + 8]));
	}
	for (size_t i = 0; i < EDID_BLOCK; i++)
		counts[orders[i]][i][donor->bytes[i]] += !donor->marks[i];
}

/*
 * Blends @counts into the estimate @of by Witten-Bell smoothing: the more different values an
 * offset has shown, the likelier is one that it has not shown.
 */
static void learn(float *restrict of, const uint32_t *restrict counts)
{
	int32_t total = 0, kinds = 0;

	for (size_t v = 0; v < 256; v++) {
		total += (int32_t)counts[v];
		kinds += counts[v] > 0;
	}
	if (!total)
		return;

	const float novel = 2 * (float)kinds, each = 1 / ((float)total + novel);

	for (size_t v = 0; v < 256; v++)
		of[v] = ((float)(int32_t)counts[v] + novel * of[v]) * each;
}

static void learn_from(struct odds *odds, const uint8_t *block, bool is_base,
		       const struct pool *pool)
{
	static uint32_t counts[ORDERS][EDID_BLOCK][256];
	const size_t stride = 1 + pool->block_count / SAMPLE;

	memset(counts, 0, sizeof(counts));
	for (const struct pooled *p = pool->blocks; p && p < pool->blocks + pool->block_count; p++)
		if (p->units && p->is_base == is_base &&
		    ((size_t)(p - pool->blocks) % stride == 0 || pool_distance(p, block) < NEAR))
			count_block(counts, p, block);
	for (size_t i = 0; i < EDID_BLOCK; i++) {
		for (size_t order = ORDERS - 1; order--;)
			for (size_t v = 0; v < 256; v++)
				counts[order][i][v] += counts[order + 1][i][v];
		/* Skip a context with the same counts as the one before: it adds no evidence. */
		for (size_t order = 0; order < ORDERS; order++)
			if (!order || memcmp(counts[order][i], counts[order - 1][i],
					     sizeof(counts[0][0])) != 0)
				learn(odds->of[i], counts[order][i]);
	}
}

void odds_find(struct odds *odds, const uint8_t *block, bool is_base, size_t extensions,
	       const struct pool *pool)
{
	expect_structure(odds, block, is_base, extensions);
	if (pool && pool->units)
		learn_from(odds, block, is_base, pool);
	for (size_t i = 0; i < EDID_BLOCK; i++) {
		const float *of = odds->of[i];
		uint8_t *best = odds->best[i];

		best[0] = of[1] > of[0];
		best[1] = !best[0];
		for (size_t v = 2; v < 256; v++) {
			if (of[v] <= of[best[1]])
				continue;
			best[1] = of[v] > of[best[0]] ? best[0] : (uint8_t)v;
			best[0] = of[v] > of[best[0]] ? (uint8_t)v : best[0];
		}
	}
}

double odds_of_unit(enum unique_byte kind, uint8_t value)
{
	switch (kind) {
	case UNIQUE_WEEK:
		return value <= 54 || value == 0xff ? 1.0 / 57 : 1e-5;
	case UNIQUE_YEAR:
		return value < 60 ? 1.0 / 60 : 1e-5;
	case UNIQUE_TEXT:
		return (value >= ' ' && value <= '~') || value == '\n' || !value ? 1.0 / 97 : 1e-5;
	default:
		return 1.0 / 256;
	}
}
