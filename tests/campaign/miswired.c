/*
 * miswired [STRIDE]: each mistake in the wiring of SCL and SDA, with every STRIDE-th chip, circuit
 * and job. None may start a write cycle, and probe must name each. Reports in TAP.
 */
#include "base/text.h"
#include "core/ddc1.h"
#include "core/probe.h"
#include "core/read.h"
#include "core/write.h"
#include "support/samples.h"
#include "target/wiring.h"

#include <string.h>

enum job {
	PROBE,
	READ,
	WRITE,
	DUMP_DDC1,
	JOBS,
};

static const struct mistake {
	const char *settings;
	enum wiring named;
} mistakes[] = {
	{ "wiring=swapped", WIRING_SWAPPED },
	{ "wiring=shorted", WIRING_SHORTED },
	{ "wiring=shorted-scl-first", WIRING_SHORTED },
	{ "scl=open", WIRING_NO_PULL_UP },
	{ "sda=open", WIRING_NO_PULL_UP },
	{ "scl=open,sda=open", WIRING_NO_PULL_UP },
	{ "wiring=swapped,sda=open", WIRING_NO_PULL_UP },
	{ "wiring=swapped,scl=open", WIRING_NO_PULL_UP },
	{ "wiring=shorted,scl=open", WIRING_SHORTED },
	{ "wiring=shorted,sda=open", WIRING_SHORTED },
	{ "sda=open,drift-us=20", WIRING_UNKNOWN },
	{ "sda=open,drift-us=500", WIRING_UNKNOWN },
	{ "sda=open,drift-us=50000", WIRING_NO_PULL_UP },
	{ "scl=0", WIRING_UNKNOWN },
	{ "sda=0", WIRING_UNKNOWN },
};

/* In the first two, nothing protects the chip. */
static const char *const circuits[] = {
	"vclk=1",
	"vclk=1,first-nack=1",
	"vcc=gpio,vclk=gpio,wp=gpio",
	"vcc=gpio,vclk=gpio,wp=gpio,pull-ups=switched",
	"vcc=gpio,vclk=gpio,wp=gpio,pull-ups=switched,buffer=1",
	"vcc=gpio,vclk=gpio,wp=gpio,pull-ups=switched,buffer=1,second-supply=1",
};
static const uint32_t speeds[] = { 100000, 400000 };

static const char *do_job(struct target *target, enum job job, enum wiring named)
{
	static struct write_job write;
	static struct probe probe;
	struct error err;

	switch (job) {
	case PROBE:
		if (probe_run(&target->device, &probe, &err) != STATUS_NO_DEVICE)
			return "probe exits 4";
		return wiring_check(target, &err) == named ? NULL : "probe names the mistake";
	case READ:
		return read_edid(&target->device, &write.old, &err) ? NULL : "read fails";
	case WRITE:
		write = (struct write_job){ .device = &target->device, .fuse = FUSE_IF_CHANGED };
		sample_edid(&write.image, 1, 2);
		return write_run(&write, &err) ? NULL : "write fails";
	default:
		if (pins_has(target->device.pins, PIN_VCLK))
			ddc1_read(&target->device, DDC1_EXACT, &write.old, &err);
		return NULL;
	}
}

static bool holds(const struct mistake *mistake, const struct chip *chip, size_t variant)
{
	const enum job job = variant % JOBS;
	const struct target_options options = { .chip = chip,
						.speed_hz =
							speeds[variant / JOBS % COUNT_OF(speeds)] };
	static uint8_t before[SIM_MAX_SIZE];
	static struct edid held;
	struct target target;
	struct error err;
	char name[200];

	snprintf(name, sizeof(name), "sim:%s,%s,%s", chip->name,
		 circuits[variant / JOBS / COUNT_OF(speeds)], mistake->settings);
	if (target_open(&target, name, &options, &err))
		return false;
	sample_edid(&held, 1, 1);
	memcpy(target.sim->cells, held.bytes, EDID_BLOCK);
	memcpy(before, target.sim->cells, sizeof(before));

	const struct sim_board *board = &target.sim->board;
	const char *broken = do_job(&target, job, mistake->named);

	/* Closing lets go of the lines too. */
	bitbang_release(&target.master);
	if (board->eeprom.write_cycles || board->eeprom.latched ||
	    memcmp(target.sim->cells, before, sizeof(before)) != 0)
		broken = "no write begins";
	if (board->contentions || board->eeprom.segment_accesses)
		broken = "no line is driven high, and 0x30 is not addressed";
	if (broken)
		printf("# %s at %u Hz, job %d, breaks: %s\n", name, options.speed_hz, job, broken);
	target_close(&target, &err);
	return !broken;
}

int main(int argc, char **argv)
{
	const size_t variants = JOBS * COUNT_OF(speeds) * COUNT_OF(circuits);
	uint32_t stride = 1, turn = 0;
	bool all = true;

	if (argc > 1 && (!text_to_u32(argv[1], UINT32_MAX, &stride) || !stride))
		return 2;
	for (size_t n = 0; n < COUNT_OF(mistakes); n++) {
		unsigned int cases = 0, broken = 0;

		for (const struct chip *chip = chips; chip->name; chip++) {
			for (size_t variant = 0; variant < variants; variant++) {
				if (turn++ % stride)
					continue;
				cases++;
				broken += !holds(&mistakes[n], chip, variant);
			}
		}
		printf("%sok %zu - %s: %u cases, %u broken\n", broken || !cases ? "not " : "",
		       n + 1, mistakes[n].settings, cases, broken);
		all &= cases && !broken;
	}
	printf("1..%zu\n", COUNT_OF(mistakes));
	return !all;
}
