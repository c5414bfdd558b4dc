/* campaign [STRIDE [CHIP]]: runs every STRIDE-th case on two processes, and reports in TAP. */
#include "campaign/campaign.h"

#include "base/text.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define WORKERS 2
#define MIN_CASES 50000
#define SHOWN 3 /* failures of each scenario */

struct tally {
	unsigned int cases, broken, fuse_struck, by_status[STATUS_MIXED + 1];
};

static struct scenario scenarios[128];
static size_t count;

static void add(struct scenario scenario)
{
	scenarios[count++] = scenario;
}

static void add_chip(const char *name)
{
	const struct chip *chip = chip_find(name);
	const size_t blocks = chip->size / EDID_BLOCK;
	const char *wp = chip->wp ? ",wp=gpio" : "";
	const enum fuse_policy fuse = chip->fuse ? FUSE_SET : FUSE_UNDECIDED;

	add((struct scenario){ name, wp, WRITE, BLANK, blocks, true, fuse, STATUS_OK });
	add((struct scenario){ name, wp, WRITE, DAMAGED, blocks, true, fuse, STATUS_OK });
	add((struct scenario){ name, "", WRITE, OTHER_EDID, blocks, false, 0, STATUS_OK });
	add((struct scenario){ name, "", WRITE, BLANK, 1, false, 0, STATUS_OK });
	add((struct scenario){ name, "", WRITE, blocks > 2 ? BLANK : OTHER_EDID, blocks + 1, false,
			       0, STATUS_REFUSED });
	add((struct scenario){ name, wp, PROGRAM, BLANK, blocks, true, fuse, STATUS_OK });
	add((struct scenario){ name, wp, PROGRAM, OTHER_EDID, blocks, true, fuse, STATUS_OK });
}

/* A station on each circuit of docs/wiring.md, with and without a second supply. */
static void add_circuits(void)
{
#define BOTH_SUPPLIES(keys) ",wp=gpio,vcc=gpio" keys, ",wp=gpio,vcc=gpio,second-supply=1" keys
	static const char *const circuits[] = {
		BOTH_SUPPLIES(",pull-ups=switched,buffer=1"),
		/* With an adapter's or a monitor's own pull-ups. */
		BOTH_SUPPLIES(",buffer=1,first-nack=1"),
		BOTH_SUPPLIES(""), /* a bare chip at 3.3 V */
		BOTH_SUPPLIES(",pull-ups=switched"),
	};

	for (size_t i = 0; i < COUNT_OF(circuits); i++) {
		add((struct scenario){ "st24lw21", circuits[i], PROGRAM, OTHER_EDID, 1, true, 0,
				       STATUS_OK });
		add((struct scenario){ "24c02", circuits[i], PROGRAM, OTHER_EDID, 1, true, 0,
				       STATUS_OK });
	}
	add((struct scenario){ "24c02", ",vcc=gpio,ram=1,save-ms=1250", PROGRAM, OTHER_EDID, 2,
			       false, 0, STATUS_OK });
	add((struct scenario){ "24c02", ",vcc=gpio,ram=1,pull-ups=switched", PROGRAM, OTHER_EDID, 2,
			       false, 0, STATUS_DIFFERENT });
}

static void add_all(void)
{
	static const char *const names[] = { "st24lc21", "st24lc21b", "st24lw21", "st24fc21",
					     "st24fw21", "24lcs21",   "24c02",	  "cat24c208" };
	static const char *const wirings[] = { ",wp=gpio", ",wp=open", ",wp=0" };

	for (size_t i = 0; i < COUNT_OF(names); i++)
		add_chip(names[i]);
	for (size_t i = 0; i < COUNT_OF(wirings); i++) {
		add((struct scenario){ "24lcs21", wirings[i], LOCK_FUSE, UNSEALED, 1, true,
				       FUSE_SET, STATUS_OK });
		add((struct scenario){ "24lcs21", wirings[i], LOCK_FUSE, SAME, 1, true, FUSE_SET,
				       STATUS_OK });
		add((struct scenario){ "24lcs21", wirings[i], WRITE, OTHER_EDID, 1, true, FUSE_KEEP,
				       STATUS_OK });
	}
	add((struct scenario){ "24lcs21", ",wp=0", WRITE, OTHER_EDID, 1, true, FUSE_SET,
			       STATUS_OK });
	add((struct scenario){ "24lcs21", ",wp=0", WRITE, BLANK, 2, false, 0, STATUS_REFUSED });
	add((struct scenario){ "m24c02", ",wp=gpio", WRITE, BLANK, 2, true, 0, STATUS_OK });
	add((struct scenario){ "24c04", "", WRITE, OTHER_EDID, 3, true, 0, STATUS_OK });
	add((struct scenario){ "cat24c208", ",we=0", WRITE, OTHER_EDID, 4, true, 0, STATUS_OK });
	add((struct scenario){ "cat24c208", ",adapter=dw-hdmi", WRITE, OTHER_EDID, 4, false, 0,
			       STATUS_REFUSED });
	add((struct scenario){ "24c02", ",adapter=ch341", WRITE, OTHER_EDID, 2, false, 0,
			       STATUS_OK });
	add((struct scenario){ "24c02", ",page=4", WRITE, DAMAGED, 2, false, 0, STATUS_OK });
	add((struct scenario){ "24c02", "", WRITE, BLANK, 2, false, 0, STATUS_OK });
	add((struct scenario){ "24c02", ",wp=1", WRITE, OTHER_EDID, 2, false, 0,
			       STATUS_PROTECTED });
	add((struct scenario){ "24c02", ",segment=ignored", WRITE, OTHER_EDID, 4, false, 0,
			       STATUS_REFUSED });
	add_circuits();
}

static const uint32_t errnos[] = { ENXIO, EIO,	  EREMOTEIO, ETIMEDOUT, EAGAIN, EBUSY,
				   EINTR, EPROTO, ENOMEM,    ENODEV,	EINVAL, EOPNOTSUPP };

/* How many seeds each fault gets at each transfer. */
static const uint32_t variants[SIM_FAULT_COUNT] = {
	[SIM_FAULT_NACK] = 1,	 [SIM_FAULT_ERRNO] = COUNT_OF(errnos),
	[SIM_FAULT_SHORT] = 2,	 [SIM_FAULT_FLIP_OUT] = 8,
	[SIM_FAULT_FLIP_IN] = 2, [SIM_FAULT_LOST] = 1,
	[SIM_FAULT_STUCK] = 1,	 [SIM_FAULT_SLOW] = 1,
	[SIM_FAULT_SDA_LOW] = 3, [SIM_FAULT_POWER] = 3,
	[SIM_FAULT_UNPLUG] = 1,	 [SIM_FAULT_SIGNAL] = 1,
	[SIM_FAULT_KILL] = 1,
};

static uint32_t run_case(const struct scenario *s, const struct injection *f, struct tally *tally)
{
	const struct verdict verdict = trial_run(s, f);

	tally->cases++;
	tally->by_status[verdict.status]++;
	tally->fuse_struck += verdict.fuse_struck;
	if (verdict.broken && tally->broken++ < SHOWN)
		dprintf(STDOUT_FILENO, "# scenario %td, %s at %u, seed %u, exit %u, breaks: %s\n",
			s - scenarios + 1, sim_fault_names[f->kind], f->at, f->seed, verdict.status,
			verdict.broken);
	return verdict.transfers;
}

static void run_scenario(const struct scenario *s, uint32_t stride, struct tally *tally)
{
	const uint32_t transfers = run_case(s, &(struct injection){ 0 }, tally);
	uint32_t n = 0;

	for (uint32_t at = 1; at <= transfers; at++) {
		for (enum sim_fault_kind kind = 0; kind < SIM_FAULT_COUNT; kind++) {
			for (uint32_t seed = 0; seed < variants[kind]; seed++) {
				const struct injection f = {
					kind, at, seed + 100 * (uint32_t)(s - scenarios),
					kind == SIM_FAULT_ERRNO ? errnos[seed] : 0
				};

				if (n++ % stride == 0)
					run_case(s, &f, tally);
			}
		}
	}
}

static int remove_entry(const char *path, const struct stat *st, int type, struct FTW *walk)
{
	(void)st;
	(void)type;
	(void)walk;
	return remove(path);
}

static int work(size_t first, uint32_t stride, const char *chip, struct tally *tallies)
{
	/* In memory where possible: each case syncs a backup. */
	char *directory =
		mkdtemp(access("/dev/shm", W_OK) ? (char[]){ "/tmp/campaign-XXXXXX" } :
						   (char[]){ "/dev/shm/campaign-XXXXXX" });

	if (!directory || chdir(directory) || setenv("XDG_STATE_HOME", directory, 1))
		return 1;
	for (size_t i = first; i < count; i += WORKERS)
		if ((!chip || !strcmp(chip, scenarios[i].chip)) &&
		    (scenarios[i].operation != PROGRAM || WITH_LEDGER))
			run_scenario(&scenarios[i], stride, &tallies[i]);
	return nftw(directory, remove_entry, 8, FTW_DEPTH | FTW_PHYS) != 0;
}

static bool report(const struct tally *tallies, bool whole)
{
	static const char *const operations[] = { "write", "lock-fuse", "program" };
	static const char *const starts[] = { "blank", "another EDID", "damaged", "unsealed",
					      "the same" };
	struct tally all = { 0 };

	for (size_t i = 0; i < count; i++) {
		const struct scenario *s = &scenarios[i];

		printf("%sok %zu - %s of %zu blocks, %s%s%s, %s: %u cases, %u broken%s\n",
		       tallies[i].broken ? "not " : "", i + 1, operations[s->operation], s->blocks,
		       s->named ? "" : "unnamed ", s->chip, s->wiring, starts[s->start],
		       tallies[i].cases, tallies[i].broken, tallies[i].cases ? "" : " # SKIP");
		all.cases += tallies[i].cases;
		all.broken += tallies[i].broken;
		all.fuse_struck += tallies[i].fuse_struck;
		for (size_t status = 0; status <= STATUS_MIXED; status++)
			all.by_status[status] += tallies[i].by_status[status];
	}
	printf("1..%zu\n# %u cases, %u broken, %u that struck the fuse's own write; by exit code:",
	       count, all.cases, all.broken, all.fuse_struck);
	for (size_t status = 0; status <= STATUS_MIXED; status++)
		if (all.by_status[status])
			printf(" %zu: %u", status, all.by_status[status]);
	putchar('\n');
	return !all.broken && (!whole || all.cases >= MIN_CASES);
}

int main(int argc, char **argv)
{
	struct tally *tallies = mmap(NULL, COUNT_OF(scenarios) * sizeof(*tallies),
				     PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	uint32_t stride = 1;
	bool finished = true;

	if (argc > 1 && (!text_to_u32(argv[1], UINT32_MAX, &stride) || !stride))
		return 2;
	add_all();
	for (size_t worker = 0; worker < WORKERS; worker++)
		if (!fork())
			return work(worker, stride, argc > 2 ? argv[2] : NULL, tallies);
	/* A worker that hung has been ended by its alarm. */
	for (int status; wait(&status) > 0;)
		finished &= !status;
	return !(report(tallies, argc == 1) && finished);
}
