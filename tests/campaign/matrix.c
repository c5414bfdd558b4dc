/*
 * matrix [STRIDE]: the campaign's second axis, in TAP. Every modelled chip, unnamed and under every
 * name, behind every modelled adapter, with and without the habits of real chips at power-up. After
 * each write the whole array is what the exit code says.
 */
#include "base/text.h"
#include "core/read.h"
#include "core/write.h"
#include "support/samples.h"
#include "target/target.h"

#include <string.h>

#define SHOWN 5

enum holding {
	BLANK,
	AN_EDID, /* and noise in every cell after it */
	HAT, /* 108 bytes of other data, and then blank */
	BLANK_FIRST, /* noise from byte 256 on */
	HOLDINGS,
};

struct trial {
	const struct sim_part *part;
	const struct chip *name;
	enum sim_adapter_kind adapter;
	enum holding holding;
	size_t blocks;
	uint64_t seed;
	bool as_recorded; /* with the habits that real chips have at power-up */
};

static struct target target;
static struct write_job job;
static struct edid old, backup, expected;

static void fill(const struct trial *t)
{
	const size_t size = t->part->size;

	sample_noise(&old, size, t->seed);
	if (t->holding == AN_EDID) {
		sample_edid(&expected, min_size(size / EDID_BLOCK, 2), 0x01d01d);
		memcpy(old.bytes, expected.bytes, expected.size);
	}
	if (t->holding == HAT)
		memset(old.bytes + 108, 0xff, size - 108);
	if (t->holding == BLANK || t->holding == BLANK_FIRST)
		memset(old.bytes, 0xff, t->holding == BLANK ? size : min_size(size, 256));
}

static enum status back_up(struct write_job *saved, struct error *err)
{
	(void)err;
	edid_copy(&backup, &saved->old);
	return STATUS_OK;
}

/* Whether nothing stands against this write. Worked out from the models alone. */
static bool must_succeed(const struct trial *t)
{
	const bool named = t->name && !strcmp(t->name->name, t->part->name);
	const size_t size = t->blocks * EDID_BLOCK;
	const enum sim_adapter_kind adapter = t->adapter;
	const bool segments = adapter == SIM_ADAPTER_PLAIN || adapter == SIM_ADAPTER_CH341;

	if (adapter == SIM_ADAPTER_DP_SINK || size > t->part->size || (t->name && !named))
		return false;
	if (t->part->layout == SIM_TWO_BYTES)
		return named && adapter != SIM_ADAPTER_DW_HDMI && adapter != SIM_ADAPTER_SMBUS;
	return size <= 256 || (t->part->layout == SIM_BANKS ? named : segments);
}

static const char *judge(const struct trial *t, enum status status)
{
	const struct sim_eeprom *chip = &target.sim->board.eeprom;

	edid_copy(&expected, &old);
	if (!status)
		memcpy(expected.bytes, job.image.bytes, job.image.size);
	if (status == STATUS_MIXED)
		return "no chip is left mixed without a fault";
	if (memcmp(chip->cells, expected.bytes, old.size) != 0 ||
	    (!status && job.image.size > old.size))
		return "the whole array is what the exit code says";
	if (status && must_succeed(t))
		return "a write that can be done is done";
	if (status && chip->fuse)
		return "a failed write sets no fuse";
	if (status && chip->write_cycles > 8 && status != STATUS_RESTORED)
		return "a refusal takes 8 write cycles at most";
	if (!status && memcmp(backup.bytes, old.bytes, job.image.size) != 0)
		return "the backup is true";
	return chip->config != 0xf7 && t->name && t->name->write_enable_bit ?
		       "the WE bit is restored" :
		       NULL;
}

static const char *run(const struct trial *t, enum status *status)
{
	const struct target_options options = { .chip = t->name };
	uint64_t seed = t->seed;
	const bool has_pointer = t->part->layout == SIM_TWO_BYTES && random_next(&seed) % 4;
	struct error err;
	char name[160];

	snprintf(name, sizeof(name), "sim:%s,adapter=%s,write-us=%u,pointer=%u,we=%d",
		 t->part->name, sim_adapter_names[t->adapter],
		 random_next(&seed) % 2 ? 3000 : 10000,
		 has_pointer ? random_next(&seed) % t->part->size : 0,
		 !(t->name && t->name->write_enable_bit));
	if (t->as_recorded)
		snprintf(name + strlen(name), sizeof(name) - strlen(name),
			 ",first-nack=1,power-up-pointer=%u",
			 1 + random_next(&seed) % (t->part->size - 1U));
	if (target_open(&target, name, &options, &err))
		return "the simulator opens";
	fill(t);
	memcpy(target.sim->cells, old.bytes, old.size);
	sample_edid(&job.image, t->blocks, 0x600df00d);
	job.device = &target.device;
	job.fuse = FUSE_IF_CHANGED;
	job.back_up = back_up;
	/* Turn the guard on contents off, so that the write flow itself is tested. */
	job.force = true;
	*status = write_run(&job, &err);

	const char *broken = judge(t, *status);

	target_close(&target, &err);
	return broken;
}

int main(int argc, char **argv)
{
	static const size_t blocks[] = { 1, 2, 4 };
	unsigned int by_status[STATUS_MIXED + 1] = { 0 }, all = 0, all_broken = 0, tests = 0;
	size_t names = 1;
	uint32_t stride = 1;

	if (argc > 1 && (!text_to_u32(argv[1], UINT32_MAX, &stride) || !stride))
		return 2;
	while (chips[names - 1].name)
		names++;

	const size_t plain = names * SIM_ADAPTER_COUNT * HOLDINGS * COUNT_OF(blocks);

	for (const struct sim_part *part = sim_parts; part->name; part++) {
		unsigned int cases = 0, broken = 0;

		for (size_t n = 0; n < 2 * plain; n += stride) {
			const size_t rest = n % plain / names / SIM_ADAPTER_COUNT;
			const struct trial t = { part,
						 n % names ? &chips[n % names - 1] : NULL,
						 (enum sim_adapter_kind)(n / names %
									 SIM_ADAPTER_COUNT),
						 (enum holding)(rest % HOLDINGS),
						 blocks[rest / HOLDINGS],
						 n,
						 n >= plain };
			enum status status = STATUS_FAILED;
			const char *rule = run(&t, &status);

			cases++;
			by_status[status]++;
			if (rule && broken++ < SHOWN)
				printf("# %s as %s behind %s, holding %u, %zu blocks, case %zu, "
				       "exit %u, breaks: %s\n",
				       part->name, t.name ? t.name->name : "unnamed",
				       sim_adapter_names[t.adapter], t.holding, t.blocks, n, status,
				       rule);
		}
		printf("%sok %u - %s: %u cases, %u broken\n", broken ? "not " : "", ++tests,
		       part->name, cases, broken);
		all += cases;
		all_broken += broken;
	}
	printf("1..%u\n# %u cases, %u broken; by exit code:", tests, all, all_broken);
	for (size_t status = 0; status <= STATUS_MIXED; status++)
		if (by_status[status])
			printf(" %zu: %u", status, by_status[status]);
	putchar('\n');
	return all_broken != 0;
}
