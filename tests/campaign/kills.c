/*
 * kills [STRIDE]: stops a write after each change of a line, as SIGKILL would, and runs each job
 * that only reads on what is left. None may start a write cycle. While the chip takes data, every
 * change is tried; at other times every STRIDE-th. Reports in TAP.
 */
#include "base/file.h"
#include "base/text.h"
#include "core/ddc1.h"
#include "core/probe.h"
#include "core/read.h"
#include "core/write.h"
#include "support/samples.h"
#include "target/target.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum reader {
	READ, /* and info */
	VERIFY,
	PROBE,
	DUMP_DDC1,
	DRY_RUN,
	READERS,
};

static const struct {
	const char *chip, *wiring;
} fixtures[] = {
	{ "24c02", "" },
	{ "st24lw21", ",wp=gpio" },
	{ "st24lw21", ",second-supply=1" },
	{ "st24fc21", ",vclk=1,vcc=1" },
	{ "st24lw21", ",wp=gpio,pull-ups=switched,buffer=1,second-supply=1" },
	{ "24c02", ",wp=gpio,vcc=gpio,pull-ups=switched,buffer=1,second-supply=1" },
};

static int (*real_set)(struct pins *pins, enum pin pin, enum drive drive);
static struct write_job job;
static struct target_options options = { .use = TARGET_ANY };
static char victim[160];
static enum sim_lines lines;
static uint32_t stride = 1, changes, cases, broken;

static enum status go_on(struct write_job *unused, struct error *err)
{
	(void)unused;
	(void)err;
	return STATUS_OK;
}

static bool writes(enum reader reader)
{
	static struct write_job dry;
	static struct probe probe;
	static struct edid edid;
	struct target target;
	struct device *device = &target.device;
	struct error err;

	if (target_open(&target, victim, &options, &err))
		return true;
	if (reader == READ)
		read_edid(device, &edid, &err);
	if (reader == VERIFY)
		read_like(device, &job.image, &edid, &err);
	if (reader == PROBE)
		probe_run(device, &probe, &err);
	if (reader == DUMP_DDC1)
		ddc1_read(device, DDC1_EXACT, &edid, &err);
	if (reader == DRY_RUN) {
		dry = (struct write_job){ .device = device, .image = job.image, .dry_run = true };
		write_run(&dry, &err);
	}

	const bool wrote = target.sim->board.eeprom.write_cycles;

	target_close(&target, &err);
	return wrote;
}

static int set_and_die(struct pins *pins, enum pin pin, enum drive drive)
{
	static struct sim copy;
	const struct sim *sim = (const struct sim *)pins;
	const int ret = real_set(pins, pin, drive);

	if (changes++ % stride && !sim->board.eeprom.latched)
		return ret;
	for (enum reader reader = 0; reader < READERS; reader++) {
		copy = *sim;
		copy.board.eeprom.cells = copy.cells;
		copy.lines = lines;
		strcpy(copy.store.path, "chip");
		sim_state_save(&copy);
		cases++;
		if ((file_replace("chip", copy.cells, copy.board.eeprom.part.size) ||
		     writes(reader)) &&
		    broken++ < 3)
			printf("# reader %d writes after change %u\n", reader, changes);
	}
	return ret;
}

static bool run(const char *chip, const char *wiring)
{
	struct target target;
	struct error err;
	char name[128];

	snprintf(name, sizeof(name), "sim:%s%s", chip, wiring);
	snprintf(victim, sizeof(victim), "%s,file=chip,lines=keep", name);
	options.chip = chip_find(chip);
	changes = cases = broken = 0;
	if (target_open(&target, name, &options, &err))
		return false;
	job = (struct write_job){ .device = &target.device, .back_up = go_on };
	sample_edid(&job.image, 1, 1);
	memcpy(target.sim->cells, job.image.bytes, EDID_BLOCK);
	job.image.bytes[0x19]++;
	job.image.bytes[0x1c]--;
	real_set = target.sim->pins.set;
	target.sim->pins.set = set_and_die;

	const enum status status = write_run(&job, &err);

	target_close(&target, &err);
	return !status && job.writes && !broken;
}

int main(int argc, char **argv)
{
	char in_memory[] = "/dev/shm/kills-XXXXXX", on_disk[] = "/tmp/kills-XXXXXX";
	const char *directory = mkdtemp(access("/dev/shm", W_OK) ? on_disk : in_memory);
	unsigned int number = 0;
	bool all = true;

	if (!directory || chdir(directory))
		return 2;
	if (argc > 1 && (!text_to_u32(argv[1], UINT32_MAX, &stride) || !stride))
		return 2;
	for (size_t i = 0; i < COUNT_OF(fixtures); i++) {
		for (lines = SIM_LINES_KEEP; lines <= SIM_LINES_RELEASE; lines++) {
			const bool ok = run(fixtures[i].chip, fixtures[i].wiring);

			printf("%sok %u - %s%s, lines %s: %u cases\n", ok ? "" : "not ", ++number,
			       fixtures[i].chip, fixtures[i].wiring,
			       lines == SIM_LINES_KEEP ? "kept" : "released", cases);
			all &= ok;
		}
	}
	printf("1..%u\n", number);
	return unlink("chip") || unlink("chip.state") || rmdir(directory) || !all;
}
