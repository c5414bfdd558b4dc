/*
 * streams [STRIDE]: the jobs that listen to DDC1, on each circuit, from every STRIDE-th bit of the
 * stream. None may end a stream that it does not deliver. Reports in TAP.
 */
#include "base/text.h"
#include "core/ddc1.h"
#include "core/probe.h"
#include "support/samples.h"
#include "target/target.h"

#include <string.h>

enum damage {
	SOUND,
	BAD_CHECKSUM,
	BAD_HEADER,
	DAMAGES,
};

static const char *const parts[] = { "st24lc21", "st24fw21", "24lcs21", "24lcs22a" };
static const char *const ninths[] = { "0", "1", "hold", "random" };
static const char *const circuits[] = { "pull-ups=switched,buffer=1", "pull-ups=switched",
					"buffer=1", "pull-ups=fixed" };

static struct edid held, got;
static struct probe probe;

static const char *judge_dump(struct target *target, enum damage damage)
{
	const struct sim_eeprom *chip = &target->sim->board.eeprom;
	struct error err;
	const enum status status = ddc1_read(&target->device, DDC1_EXACT, &got, &err);

	if (got.size != EDID_BLOCK || memcmp(got.bytes, held.bytes, EDID_BLOCK) != 0)
		return "an EDID that can be read is delivered";
	if (status != (damage ? STATUS_INVALID : STATUS_OK))
		return "exit 0 only for a sound block";
	if (!damage && (chip->mode != SIM_MODE_DDC1 || target->sim->now > 200 * MS))
		return "a sound capture is not followed by a power cycle";
	return NULL;
}

/* probe delivers no bytes, so it must leave the stream running. */
static const char *judge_probe(struct target *target, enum damage damage)
{
	struct error err;

	if (probe_run(&target->device, &probe, &err))
		return "the stream is found";
	return judge_dump(target, damage);
}

static const char *run(const char *circuit, bool second_supply, uint32_t bit, uint64_t *seed)
{
	const struct target_options options = { .use = TARGET_DDC1 };
	const bool probes = random_next(seed) % 3 == 0;
	const enum damage damage = probes ? BAD_CHECKSUM : random_next(seed) % DAMAGES;
	const char *part = parts[random_next(seed) % COUNT_OF(parts)];
	const char *ninth = ninths[random_next(seed) % COUNT_OF(ninths)];
	struct target target;
	struct error err;
	char name[160];

	snprintf(name, sizeof(name), "sim:%s,start-bit=%u,ninth=%s,vcc=gpio,%s,second-supply=%d%s",
		 part, bit, ninth, circuit, second_supply,
		 probes || random_next(seed) % 2 ? ",scl=unnamed" : "");
	sample_edid(&held, 1, random_next(seed));
	if (damage)
		held.bytes[damage == BAD_HEADER ? 3 : 0x30] ^= 0x10;
	if (target_open(&target, name, &options, &err))
		return "the simulator opens";
	memcpy(target.sim->cells, held.bytes, EDID_BLOCK);

	const char *broken = (probes ? judge_probe : judge_dump)(&target, damage);

	if (broken)
		printf("# %s, damage %u%s, breaks: %s\n", name, damage, probes ? ", probed" : "",
		       broken);
	target_close(&target, &err);
	return broken;
}

int main(int argc, char **argv)
{
	uint32_t stride = 1;
	uint64_t seed = 1;
	bool all = true;

	if (argc > 1 && (!text_to_u32(argv[1], UINT32_MAX, &stride) || !stride))
		return 2;
	for (size_t n = 0; n < 2 * COUNT_OF(circuits); n++) {
		unsigned int cases = 0, broken = 0;

		for (uint32_t bit = 0; bit < SIM_DDC1_BITS; bit += stride, cases++)
			broken += run(circuits[n / 2], n % 2, bit, &seed) != NULL;
		printf("%sok %zu - %s, %s a second supply: %u cases, %u broken\n",
		       broken ? "not " : "", n + 1, circuits[n / 2], n % 2 ? "with" : "without",
		       cases, broken);
		all &= !broken;
	}
	printf("1..%zu\n", 2 * COUNT_OF(circuits));
	return !all;
}
