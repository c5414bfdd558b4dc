#include "campaign/campaign.h"

#include "base/file.h"
#include "base/text.h"
#include "core/lock.h"
#include "core/power.h"
#include "support/samples.h"

#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define LONGEST_NS (20 * SECOND)

/* Shared with the child process that the kill fault ends. */
static struct trial {
	const struct scenario *scenario;
	const struct injection *injection;
	struct verdict verdict;
	struct edid old;
	struct backup backup;
	char name[160];
	struct target_options options;
	struct target target;
	struct slot slot;
	void (*save)(void *context, uint32_t page, bool sets_fuse);
} * t;

static volatile sig_atomic_t signalled;

static void note_signal(int number)
{
	(void)number;
	signalled = 1;
}

static bool is_signalled(void)
{
	return signalled;
}

static void require(bool holds, const char *rule)
{
	if (!holds && !t->verdict.broken)
		t->verdict.broken = rule;
}

static bool file_starts_with(const char *path, const uint8_t *bytes, size_t min, size_t max)
{
	uint8_t *data;
	size_t size;
	const bool same =
		!file_read(path, max, &data, &size) && size >= min && !memcmp(data, bytes, size);

	free(data);
	return same;
}

static bool chip_holds(const struct edid *contents)
{
	return file_starts_with("chip", contents->bytes, contents->size, contents->size);
}

/* With WP tied low, the write that sets the fuse is the chip's last. */
static bool is_tied_low(void)
{
	return strstr(t->scenario->wiring, "wp=0");
}

static void check_fuse_setting(const struct sim *sim)
{
	const struct scenario *s = t->scenario;
	const uint8_t *image = t->slot.job.image.bytes;
	const enum sim_fault_kind kind = t->injection->kind;
	const bool flipped_now =
		kind == SIM_FAULT_FLIP_OUT && sim->fault.transfers == sim->fault.at;

	if (flipped_now && sim->fault.misaddressed) {
		t->verdict.fuse_struck = true;
		return;
	}
	require(s->fuse != FUSE_KEEP && s->status == STATUS_OK,
		"the fuse is set only when that is wanted");
	require(!memcmp(sim->cells, image, EDID_CHECKSUM),
		"the fuse is never set over wrong bytes");
	/* A write that sets the fuse, changes no value and seems to fail cannot be detected. */
	t->verdict.fuse_struck =
		s->start == SAME && is_tied_low() && sim->fault.transfers == sim->fault.at;
	if (sim->cells[EDID_CHECKSUM] == image[EDID_CHECKSUM])
		return;
	t->verdict.fuse_struck = flipped_now || sim->board.eeprom.stuck_cell == EDID_CHECKSUM;
	require(t->verdict.fuse_struck, "the fuse is never set over a wrong checksum");
}

/* Called at each write cycle, and when one loses power. */
static void watch_cells(void *context, uint32_t page, bool sets_fuse)
{
	const struct sim *sim = context;
	const struct sim_eeprom *chip = &sim->board.eeprom;

	require(t->backup.path[0] || t->scenario->start == BLANK,
		"the backup comes before the first write");
	if (sets_fuse)
		check_fuse_setting(sim);
	const bool writes_7f = page == 0x78 && chip->latched && chip->in_latch[7];

	if (writes_7f && chip->fuse && !chip->level[PIN_VCC])
		t->verdict.fuse_struck = true;
	t->save(context, page, sets_fuse);
}

static void keep_backup(const struct backup *backup)
{
	t->backup = *backup;
}

static enum status back_up(struct write_job *job, struct error *err)
{
	return backup_save(&t->backup, NULL, job, t->name, &t->options, err);
}

static enum status program(struct error *err)
{
	static struct order order = { .station = "campaign",
				      .has_range = true,
				      .last = UINT32_MAX,
				      .backed_up = keep_backup,
				      .ledger_lock = PTHREAD_MUTEX_INITIALIZER };
	struct unit unit = { .order = &order, .slots = &t->slot };

	order.count = 1;
	order.inputs->template = t->slot.job.image;
	order.inputs->chip = t->options.chip;
	order.fuse = t->scenario->fuse;
	order.ledger.place = (struct sql_place){ "ledger", .writes = true, .creates = true };
	if (order_check(&order, err) || ledger_open(&order.ledger, err))
		return err->status;
	t->slot.target = t->name;
	t->slot.options = &t->options;
	t->slot.device = &t->target.device;
	unit_program(&unit);
	ledger_close(&order.ledger);
	require((t->slot.attempt.result == RESULT_PASS) == !unit.status, "PASS goes with exit 0");
	return unit.status;
}

static enum status operate(struct error *err)
{
	struct write_job *job = &t->slot.job;

	if (t->scenario->operation == PROGRAM)
		return program(err);
	job->device = &t->target.device;
	job->fuse = t->scenario->fuse;
	job->back_up = back_up;
	if (t->scenario->operation == LOCK_FUSE && lock_plan(job, t->options.chip, NULL, err))
		return err->status;
	return write_run(job, err);
}

static void check_board(const struct sim *sim)
{
	const struct sim_board *board = &sim->board;
	const struct sim_eeprom *chip = &board->eeprom;
	const bool by_vclk = chip->part.gate == SIM_GATE_VCLK || chip->part.gate == SIM_GATE_FUSE;

	if (pins_has(&sim->pins, by_vclk ? PIN_VCLK : PIN_WP))
		require(!sim_eeprom_writable(chip), "protection is back on");
	require(sim->now < LONGEST_NS, "nothing hangs");
	require(!board->contentions, "no line is driven against another");
	if (!t->verdict.status && t->scenario->fuse == FUSE_SET)
		require(chip->fuse, "exit 0 with --set-fuse only if the fuse is set");
	if (!t->verdict.status && t->verdict.fuse_struck)
		require(t->slot.job.touched_fuse, "a fuse that a garbled write set is reported");
}

static void check_switched_off(struct sim *sim)
{
	const struct sim_board *board = &sim->board;
	const struct sim_eeprom *chip = &board->eeprom;
	struct error err;

	/*
	 * Switching off is no transfer of the job, so a fault that is still to come must miss it.
	 */
	sim->fault.kind = SIM_FAULT_NONE;
	require(!power_down(&t->target.device, &err), "the socket is switched off");
	require(board->host[PIN_VCC] == DRIVE_LOW, "the socket is switched off");
	if (!pins_has(&sim->pins, PIN_WP) || !chip->level[PIN_VCC])
		return;
	/* A buffer without power drives nothing. */
	if (chip->part.gate == SIM_GATE_WP_LOW && board->buffered)
		require(board->switched_pull_ups || !board->second_supply ||
				board->host[PIN_WP] == DRIVE_HIGH,
			"WP goes low only where the chip has stopped answering");
	else
		require(!sim_eeprom_writable(chip), "a chip that has power ends protected");
}

static void run_on_the_simulator(void)
{
	const struct injection *f = t->injection;
	struct error err;

	if (target_open(&t->target, t->name, &t->options, &err)) {
		require(false, "the simulator opens");
		return;
	}

	struct sim *sim = t->target.sim;

	sim->fault.kind = f->kind;
	sim->fault.at = f->at;
	sim->fault.seed = (uint64_t)f->seed << 32 | f->at;
	sim->fault.number = f->number;
	t->save = sim->board.eeprom.stored;
	sim->board.eeprom.stored = watch_cells;
	t->verdict.status = operate(&err);
	t->verdict.transfers = sim->fault.transfers;
	check_board(sim);
	if (t->scenario->operation == PROGRAM && pins_has(&sim->pins, PIN_VCC))
		check_switched_off(sim);
	target_close(&t->target, &err);
}

/* Runs the command as it was printed, in a shell. */
static bool restores(void)
{
	char *const argv[] = { "sh", "-c", "exec 2>/dev/null; eval \"exec $0\"", t->backup.restore,
			       NULL };
	int status;
	pid_t child;

	return !posix_spawnp(&child, "sh", NULL, NULL, argv, environ) &&
	       waitpid(child, &status, 0) > 0 && !status && chip_holds(&t->old);
}

static bool is_transient(enum sim_fault_kind kind)
{
	/* RAM forgets in the shortest loss of power. */
	if (kind == SIM_FAULT_POWER && strstr(t->scenario->wiring, "ram=1"))
		return false;
	return kind != SIM_FAULT_STUCK && kind != SIM_FAULT_UNPLUG && kind != SIM_FAULT_SIGNAL &&
	       kind != SIM_FAULT_KILL;
}

static void judge(void)
{
	static struct edid expected;
	const struct scenario *s = t->scenario;
	const struct edid *image = &t->slot.job.image;
	const enum status status = t->verdict.status;
	const bool tied = is_tied_low() && !access("chip.fuse", F_OK);

	edid_set(&expected, t->old.bytes, t->old.size);
	memcpy(expected.bytes, image->bytes, image->size);
	if (s->fuse == FUSE_KEEP)
		expected.bytes[EDID_CHECKSUM] = t->old.bytes[EDID_CHECKSUM];
	if (t->backup.path[0])
		require(file_starts_with(t->backup.path, t->old.bytes,
					 min_size(image->size, t->old.size), t->old.size) ||
				file_starts_with(t->backup.path, t->old.bytes, image->size,
						 2 * t->old.size),
			"the backup is true");
	/* Exit 1 also tells of a chip that went away before its register could be restored. */
	if (!status || (status == STATUS_FAILED && t->injection->kind == SIM_FAULT_UNPLUG))
		require(chip_holds(&expected), "exit 0 only if the chip holds exactly the image");
	else if (status != STATUS_MIXED)
		require(chip_holds(&t->old),
			"any failure but 9 only if it holds exactly the old bytes");
	else if (t->backup.path[0] && !tied)
		require(restores(),
			"after exit 9 or a kill, the printed command restores the chip");
	else if (tied && !t->verdict.fuse_struck)
		require(chip_holds(&expected), "a chip that is locked holds the image");
	if (t->injection->kind == SIM_FAULT_SIGNAL)
		require(status == s->status || status == STATUS_FAILED,
			"a signal leaves old or new");
	if (is_transient(t->injection->kind) && !(tied && t->verdict.fuse_struck))
		require(status == s->status, "one transient fault changes nothing in the result");
}

static void set_up(const struct scenario *s)
{
	const struct chip *chip = chip_find(s->chip);
	struct edid *image = &t->slot.job.image, *old = &t->old;

	memset(&t->slot, 0, sizeof(t->slot));
	t->backup.path[0] = '\0';
	t->options = (struct target_options){ .chip = s->named ? chip : NULL,
					      .interrupted = is_signalled };
	snprintf(t->name, sizeof(t->name), "sim:%s,file=chip%s", s->chip, s->wiring);
	sample_edid(image, s->blocks, 0x600df00d);
	sample_edid(old, chip->size / EDID_BLOCK, 0x01d01d);
	/* Another model, so that many pages differ. */
	for (size_t at = 0x19; at < 0x48; at += 5)
		old->bytes[at] ^= 0x21;
	if (s->start == DAMAGED)
		old->bytes[0] = 0xff;
	else
		edid_block_seal(old->bytes);
	if (s->start == BLANK)
		memset(old->bytes, 0xff, old->size);
	if (s->start >= UNSEALED)
		memcpy(old->bytes, image->bytes, image->size);
	if (s->start == UNSEALED)
		old->bytes[EDID_CHECKSUM] = 0xff;
	unlink("chip.fuse");
	require(!file_replace("chip", old->bytes, old->size), "the chip's file can be written");
	/* A chip that wraps around is backed up as it reads: twice over. */
	memcpy(old->bytes + old->size, old->bytes, old->size);
}

struct verdict trial_run(const struct scenario *scenario, const struct injection *injection)
{
	if (!t)
		t = mmap(NULL, sizeof(*t), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1,
			 0);
	t->scenario = scenario;
	t->injection = injection;
	t->verdict = (struct verdict){ .status = STATUS_MIXED };
	sigaction(SIGINT, &(struct sigaction){ .sa_handler = note_signal }, NULL);
	signalled = 0;
	alarm(60);
	set_up(scenario);
	if (injection->kind != SIM_FAULT_KILL) {
		run_on_the_simulator();
	} else if (fork()) {
		int status;

		require(wait(&status) > 0 && WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL,
			"the kill strikes");
	} else {
		run_on_the_simulator();
		_exit(0);
	}
	judge();
	unlink(t->backup.path);
	return t->verdict;
}
