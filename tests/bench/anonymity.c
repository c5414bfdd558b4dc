/*
 * anonymity N [LIBRARY]: makes each EDID anonymous as 'diagnose --save' does, looks for what is
 * left of the unit, and judges it before and after on every N-th set-up, in rotation. It knows
 * nothing of the allow-list. The library is DDCTOOL_EDIDS by default. Reports in TAP.
 */
#include "diagnose/judge/causes.h"
#include "diagnose/saved/anonymous.h"
#include "edid/blocks/identity.h"
#include "edid/modes/timing.h"
#include "repair/library.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RUN 6 /* so many capitals and digits in a row count as text */
#define MAX_SHOWN 12

static const struct setup {
	const char *driver, *connector, *kernel, *mode;
	uint32_t max_khz;
} setups[] = {
	{ "amdgpu", "HDMI-A-1", "6.12", "", 600000 },
	{ "i915", "DP-1", "6.1", "", 1080000 },
	{ "nvidia", "HDMI-A-1", "6.12", "", 600000 },
	{ "vc4-drm", "HDMI-A-1", "6.1", "", 300000 },
	{ "i915", "eDP-1", "6.12", "", 1080000 },
	{ "amdgpu", "DP-1", "6.12", "1920x1080@75", 1080000 },
};

/* A run of text in a unit's EDID. An entry with no text stands for the unit itself. */
struct run {
	uint32_t model, unit;
	char text[RUN + 1];
	bool is_left; /* after saving, and outside of the name that the report shows */
};

static struct run *runs;
static size_t run_count, run_room, stride, judged, changed, serials_left, retimed;
static uint32_t units;

static bool add_run(struct run run)
{
	if (run_count == run_room) {
		run_room = 2 * run_room + 1024;

		struct run *more = realloc(runs, run_room * sizeof(*runs));

		if (!more)
			return false;
		runs = more;
	}
	runs[run_count++] = run;
	return true;
}

/* A serial has a digit. X is what saving writes, and one value throughout is a filler. */
static bool is_text(const uint8_t *bytes)
{
	size_t digits = 0, crosses = 0;

	for (size_t i = 0; i < RUN; i++) {
		if (!isupper(bytes[i]) && !isdigit(bytes[i]))
			return false;
		digits += isdigit(bytes[i]) != 0;
		crosses += bytes[i] == 'X';
	}
	return digits && crosses < RUN / 2 && !edid_is_uniform(bytes, RUN);
}

/* Lists of standard timings and of VICs often read as text, such as "1YEYaY". */
static void blank_mode_code(void *context, const struct timing *timing)
{
	struct edid *edid = context;

	if (timing->source == SOURCE_STANDARD || timing->vic)
		memset(edid->bytes + timing->offset, 0, timing->size);
}

static bool collect_runs(const struct edid *edid, const struct edid *saved, const char *path)
{
	const uint32_t model = edid_number(edid->bytes + EDID_MAKER, 4);
	bool has_serial = edid_number(saved->bytes + EDID_SERIAL, 4) != 0;
	static struct edid rest;
	struct identity id;

	identity_read(edid, &id);
	edid_copy(&rest, edid);
	timing_each(edid, blank_mode_code, &rest);
	for (size_t at = 0; at + RUN <= edid->size; at++) {
		struct run run = { .model = model, .unit = units };

		if (!is_text(rest.bytes + at))
			continue;
		memcpy(run.text, edid->bytes + at, RUN);
		if (memmem(saved->bytes, saved->size, run.text, RUN)) {
			has_serial |= strstr(id.serial_text, run.text) != NULL;
			run.is_left = !strstr(id.name, run.text);
		}
		if (!add_run(run))
			return false;
	}
	if (has_serial && serials_left++ < MAX_SHOWN)
		printf("# %s: a piece of its serial is left\n", path);
	return add_run((struct run){ .model = model, .unit = units });
}

static int compare_runs(const void *left, const void *right)
{
	const struct run *a = left, *b = right;

	if (a->model != b->model)
		return a->model < b->model ? -1 : 1;
	return strcmp(a->text, b->text);
}

/* Counts the runs that only one unit of a model has, where there are several units. */
static size_t count_own_left(size_t *own)
{
	size_t left = 0;
	bool has_siblings = false;

	qsort(runs, run_count, sizeof(*runs), compare_runs);
	for (size_t first = 0, end; first < run_count; first = end) {
		const struct run *run = &runs[first];
		bool is_shared = false;

		for (end = first; end < run_count && !compare_runs(run, &runs[end]); end++)
			is_shared |= runs[end].unit != run->unit;
		if (!run->text[0])
			has_siblings = is_shared;
		if (is_shared || !has_siblings)
			continue;
		++*own;
		if (run->is_left && left++ < MAX_SHOWN)
			printf("# model %08x keeps %s\n", run->model, run->text);
	}
	return left;
}

static void plug(struct evidence *all, const struct setup *setup, const struct edid *edid)
{
	struct connector_evidence *e = all->connectors;
	struct connector *c = &e->connector;

	memset(e, 0, sizeof(*e));
	snprintf(all->kernel, sizeof(all->kernel), "%s", setup->kernel);
	snprintf(all->mode, sizeof(all->mode), "%s", setup->mode);
	snprintf(c->name, sizeof(c->name), "%s", setup->connector);
	snprintf(c->full, sizeof(c->full), "card0-%s", setup->connector);
	snprintf(c->driver_name, sizeof(c->driver_name), "%s", setup->driver);
	c->port = connector_port(c->name);
	c->connected = all->has_parameter = true;
	e->is_examined = e->is_on = e->can_plug = true;
	e->driver.has_rates = e->driver.has_vrr_property = true;
	e->chip.state = CHIP_READ;
	edid_copy(&e->chip.edid, edid);
	edid_copy(&e->copy, edid);
}

static void offer_modes(struct connector_evidence *e, uint32_t max_khz)
{
	for (size_t n = 0; n < min_size(e->view.modes.count, COUNT_OF(e->driver.modes)); n++) {
		const struct linux_mode *m = &e->view.modes.all[n];

		if (m->mode.clock_khz <= max_khz)
			e->driver.modes[e->driver.count++] =
				(struct driver_mode){ m->mode.width, m->mode.height,
						      m->mode.clock_khz, 1000 * m->hz,
						      mode_is_interlaced(&m->mode) };
	}
}

/* Such a descriptor reads as a timing whose figures cannot stay once the text is gone. */
static bool has_text_in_timing(const struct edid *edid)
{
	for (struct item item = { 0 }; item_find(edid, &item, DESCRIPTOR_TIMING);)
		for (size_t at = item.at; at + RUN <= item.at + item.size; at++)
			if (is_text(edid->bytes + at))
				return true;
	return false;
}

/* Every word of the findings, fixes and notes, for the caller to free(). */
static char *describe(const struct evidence *all, bool with_messages)
{
	static struct verdict v;
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		abort();
	causes_judge(&v, all, all->connectors);
	for (const struct fault *f = v.faults; f < v.faults + v.count; f++)
		fprintf(out, "%s %d %s %s; ", causes[f->cause].name, f->certain,
			with_messages ? f->message : "", f->fix);
	for (size_t n = 0; n < v.notes.count; n++)
		fprintf(out, "%s; ", with_messages ? v.notes.all[n] : "a note");
	fclose(out);
	/* A wrong checksum has another value once the serial is gone. */
	for (char *at = text; (at = strstr(at, "checksum: 0x")); at++)
		memset(at, '-', strnlen(at, strlen("checksum: 0x00, should be 0x00")));
	return text;
}

static void judge_twice(struct evidence *all, const struct setup *setup, const struct edid *edid,
			const char *path)
{
	plug(all, setup, edid);
	evidence_view(all, all->connectors);
	offer_modes(all->connectors, setup->max_khz);

	const bool with_messages = !has_text_in_timing(edid);
	char *before = describe(all, with_messages);

	anonymous_make(all, (const char *const[]){ NULL });
	evidence_view(all, all->connectors);

	char *after = describe(all, with_messages);

	judged++;
	if (strcmp(before, after) != 0 && changed++ < MAX_SHOWN)
		printf("# %s on %s:\n#  %s\n#  %s\n", path, setup->driver, before, after);
	free(before);
	free(after);
}

/* Linux's modes, since a descriptor that Linux skips may be text and no timing. */
static bool has_same_modes(const struct edid *edid, const struct edid *saved)
{
	static struct linux_modes before, after;

	linux_modes_read(edid, LINUX_6_12, &before);
	linux_modes_read(saved, LINUX_6_12, &after);
	if (before.count != after.count)
		return false;
	for (size_t n = 0; n < before.count; n++)
		if (!mode_equals(&before.all[n].mode, &after.all[n].mode))
			return false;
	return true;
}

static bool take(void *context, const uint8_t *bytes, size_t size, const char *path)
{
	static struct edid edid;
	struct evidence *all = context;
	const struct edid *saved = &all->connectors->copy;

	edid_set(&edid, bytes, min_size(size, edid_declared_size(bytes, size)));
	units++;
	for (size_t n = 0; n < COUNT_OF(setups); n++)
		if ((units + n) % stride == 0)
			judge_twice(all, &setups[n], &edid, path);
	plug(all, setups, &edid);
	anonymous_make(all, (const char *const[]){ NULL });
	if (evidence_is_valid(&edid) && !has_same_modes(&edid, saved)) {
		const bool is_excused = has_text_in_timing(&edid);

		retimed += !is_excused;
		printf("# %s: %s changes\n", path, is_excused ? "a mode made of text" : "a mode");
	}
	return collect_runs(&edid, saved, path);
}

static bool report(size_t failures, size_t total, const char *what)
{
	printf("%sok - %zu of %zu %s\n", failures ? "not " : "", failures, total, what);
	return !failures;
}

int main(int argc, char **argv)
{
	const char *path = argc > 2 ? argv[2] : getenv("DDCTOOL_EDIDS");
	struct library library = { .take = take };
	struct error err;
	size_t own = 0;

	stride = max_size(1, argc > 1 ? strtoul(argv[1], NULL, 10) : 1);
	if (!path || !*path) {
		puts("ok 1 - anonymity # SKIP no library is named\n1..1");
		return 0;
	}
	library.context = evidence_new(1);
	if (!library.context || library_read(&library, path, &err) || !units) {
		puts("Bail out! no EDIDs");
		return 1;
	}
	free(library.context);
	library_close(&library);

	const size_t left = count_own_left(&own);
	bool passed = report(left, own, "runs of a unit's own text are left");

	passed &= report(serials_left, units, "EDIDs keep a piece of their serial");
	passed &= report(retimed, units, "EDIDs have a real mode changed");
	passed &= report(changed, judged, "verdicts change");
	puts("1..4");
	free(runs);
	return !passed;
}
