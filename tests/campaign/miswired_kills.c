/*
 * miswired_kills [STRIDE]: leaves a chip in mid-write, as SIGKILL would, makes a mistake in the
 * wiring, and runs every STRIDE-th job on that. None may start a write cycle, with one exception:
 * on swapped or shorted lines, a chip that no line protects may store what the killed run had sent.
 * Those cases are counted. Reports in TAP.
 */
#include "base/text.h"
#include "core/probe.h"
#include "core/read.h"
#include "core/write.h"
#include "support/samples.h"
#include "target/wiring.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* From the last bit of a data byte to the second bit of the next, at three changes a bit. */
#define KILL_POINTS 12
#define OFFSET 0x10
#define DATA 0x55

enum job {
	PROBE,
	READ,
	WRITE,
	JOBS,
};

static const struct mistake {
	const char *settings;
	bool makes_stop; /* when the lines are released in the order that is safe on sound wiring */
} mistakes[] = {
	{ "wiring=swapped", true },
	{ "wiring=shorted", false },
	{ "wiring=shorted-scl-first", true },
	{ "scl=open", false },
	{ "sda=open", false },
	{ "scl=open,sda=open", false },
	{ "sda=open,drift-us=500", false },
};

enum outcome {
	UNCHANGED,
	COMPLETED, /* the killed run's bytes were stored */
	BROKEN,
	OUTCOMES,
};

/* Nothing protects the chip in the first. The others are those of docs/wiring.md. */
static const char *const circuits[] = {
	"vclk=1,vcc=1",
	"vcc=gpio,vclk=gpio,wp=gpio",
	"vcc=gpio,vclk=gpio,wp=gpio,pull-ups=switched,buffer=1",
	"vcc=gpio,vclk=gpio,wp=gpio,pull-ups=switched,buffer=1,second-supply=1",
};

struct trial {
	const struct chip *chip;
	const char *circuit;
	const struct mistake *mistake;
	unsigned int kill_point;
	uint8_t next_byte;
	bool keeps_lines;
	enum job job;
};

static struct sim sim;
static unsigned int changes_left;

static void drive(enum pin pin, enum drive level)
{
	if (!changes_left)
		return;
	changes_left--;
	sim_board_drive(&sim.board, pin, level, sim.now += 10 * US);
}

/* Sends the low @count of @bits. */
static void send_bits(unsigned int bits, unsigned int count)
{
	while (count--) {
		drive(PIN_SDA, bits >> count & 1 ? DRIVE_RELEASE : DRIVE_LOW);
		drive(PIN_SCL, DRIVE_RELEASE);
		drive(PIN_SCL, DRIVE_LOW);
	}
}

/* With a clock for the acknowledge. */
static void send_byte(unsigned int byte)
{
	send_bits(byte << 1 | 1, 9);
}

static void drive_if_wired(enum pin pin, enum drive level)
{
	if (pins_has(&sim.pins, pin))
		drive(pin, level);
}

static void write_until_killed(const struct trial *t)
{
	const struct sim_part *part = &sim.board.eeprom.part;

	changes_left = UINT32_MAX;
	drive_if_wired(PIN_VCC, DRIVE_HIGH);
	drive_if_wired(PIN_VCLK, DRIVE_HIGH);
	drive_if_wired(PIN_WP, part->gate == SIM_GATE_WP_LOW ? DRIVE_LOW : DRIVE_HIGH);
	/* This ends DDC1, and a START follows. */
	drive(PIN_SCL, DRIVE_LOW);
	drive(PIN_SCL, DRIVE_RELEASE);
	drive(PIN_SDA, DRIVE_LOW);
	drive(PIN_SCL, DRIVE_LOW);
	send_byte(DEVICE_ADDRESS << 1);
	if (part->layout == SIM_TWO_BYTES)
		send_byte(0);
	send_byte(OFFSET);
	send_byte(DATA);
	send_bits(DATA >> 1, 7);
	changes_left = t->kill_point + 1;
	send_bits(DATA << 1 | 1, 2);
	send_byte(t->next_byte);
}

static bool open_board(const struct trial *t, const char *mistake, const char *lines)
{
	struct error err;
	char spec[200];

	snprintf(spec, sizeof(spec), "%s,%s,%s,file=chip,lines=%s", t->chip->name, t->circuit,
		 mistake, lines);
	if (sim_open(&sim, spec, false, &err)) {
		printf("Bail out! %s\n", err.cause);
		return false;
	}
	return true;
}

/* False if the kill or the mistake has already ended the write, before the job runs. */
static bool leaves_write_pending(const struct trial *t)
{
	unlink("chip");
	unlink("chip.fuse");
	unlink("chip.state");
	if (!open_board(t, "wiring=ok", t->keeps_lines ? "keep" : "release"))
		return false;
	write_until_killed(t);
	sim_close(&sim);
	if (!open_board(t, t->mistake->settings, "keep"))
		return false;
	sim_board_level(&sim.board, PIN_SDA, sim.now + SECOND);
	sim_close(&sim);
	return sim.board.eeprom.phase == SIM_DATA_IN && sim.board.eeprom.latched;
}

static void do_job(struct target *target, enum job job)
{
	static struct write_job write;
	static struct probe probe;
	struct error err = { 0 };

	write = (struct write_job){ .device = &target->device, .fuse = FUSE_IF_CHANGED };
	sample_edid(&write.image, 1, 2);
	if (job == READ)
		read_edid(&target->device, &write.old, &err);
	if (job == WRITE)
		write_run(&write, &err);
	if (job == PROBE) {
		probe_run(&target->device, &probe, &err);
		wiring_check(target, &err);
	}
}

static bool has_protecting_line(const struct sim *after)
{
	if (after->board.eeprom.part.gate == SIM_GATE_REGISTER)
		return false;
	return pins_has(&after->pins, PIN_WP);
}

static enum outcome judge(const struct trial *t, const struct sim *after)
{
	static uint8_t completed[SIM_MAX_SIZE];
	const struct sim_eeprom *chip = &after->board.eeprom;

	if (!chip->write_cycles)
		return memcmp(after->cells, sim.cells, chip->part.size) ? BROKEN : UNCHANGED;
	if (chip->write_cycles > 1)
		return BROKEN;
	if (!t->mistake->makes_stop)
		return BROKEN;
	if (has_protecting_line(after))
		return BROKEN;
	memcpy(completed, sim.cells, chip->part.size);
	memset(completed + OFFSET, DATA, 2);
	return memcmp(after->cells, completed, chip->part.size) ? BROKEN : COMPLETED;
}

static enum outcome try_job(const struct trial *t)
{
	const struct target_options options = { .chip = t->chip };
	struct target target;
	struct error err;
	char name[200];

	snprintf(name, sizeof(name), "sim:%s,%s,%s,file=chip,lines=keep", t->chip->name, t->circuit,
		 t->mistake->settings);
	if (target_open(&target, name, &options, &err))
		return BROKEN;
	do_job(&target, t->job);
	bitbang_release(&target.master);
	/* A floating line may still rise once the job has ended. */
	sim_board_level(&target.sim->board, PIN_SDA, target.sim->now += SECOND);

	const enum outcome outcome = judge(t, target.sim);

	target_close(&target, &err);
	if (outcome == BROKEN)
		printf("# %s: kill point %u, next byte %02x, lines %s, job %d\n", name,
		       t->kill_point, t->next_byte, t->keeps_lines ? "kept" : "released", t->job);
	return outcome;
}

/* Takes a choice among @count from @variant. */
static size_t choose(size_t *variant, size_t count)
{
	const size_t choice = *variant % count;

	*variant /= count;
	return choice;
}

/* False once @variant is past the last chip. */
static bool make_trial(struct trial *t, size_t variant)
{
	t->job = (enum job)choose(&variant, JOBS);
	t->keeps_lines = choose(&variant, 2);
	t->next_byte = choose(&variant, 2) ? 0xff : 0;
	t->kill_point = (unsigned int)choose(&variant, KILL_POINTS);
	t->circuit = circuits[choose(&variant, COUNT_OF(circuits))];
	for (t->chip = chips; t->chip->name; t->chip++)
		if (!variant--)
			return true;
	return false;
}

static bool run(size_t n, uint32_t stride)
{
	struct trial t = { .mistake = &mistakes[n] };
	unsigned int cases = 0, count[OUTCOMES] = { 0 };

	for (size_t variant = 0; make_trial(&t, variant); variant += stride) {
		if (!leaves_write_pending(&t))
			continue;
		cases++;
		count[try_job(&t)]++;
	}

	const bool ok = cases && !count[BROKEN];

	printf("%sok %zu - %s: %u cases, %u broken, %u complete the killed write\n",
	       ok ? "" : "not ", n + 1, t.mistake->settings, cases, count[BROKEN],
	       count[COMPLETED]);
	return ok;
}

int main(int argc, char **argv)
{
	char in_memory[] = "/dev/shm/miswired-XXXXXX", on_disk[] = "/tmp/miswired-XXXXXX";
	uint32_t stride = 1;
	bool all = true;

	if (argc > 1 && (!text_to_u32(argv[1], UINT32_MAX, &stride) || !stride))
		return 2;

	const char *directory = mkdtemp(access("/dev/shm", W_OK) ? on_disk : in_memory);

	if (!directory || chdir(directory))
		return 2;
	for (size_t n = 0; n < COUNT_OF(mistakes); n++)
		all &= run(n, stride);
	printf("1..%zu\n", COUNT_OF(mistakes));
	unlink("chip");
	unlink("chip.fuse");
	unlink("chip.state");
	return rmdir(directory) || !all;
}
