/*
 * walks edits|diagnoses SEEDS SAMPLE...: holds random edits, or the diagnoses of random machines,
 * to the rules of rules.h, and reports in TAP. With CASES=1 it prints the cases instead, one to a
 * line as JSON, for './dev compare'.
 */
#include "base/text.h"
#include "diagnose/saved/saved.h"
#include "support/judging.h"
#include "walks/draw.h"
#include "walks/machines.h"
#include "walks/rules.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#define MONITORS 100
#define EDITS_EACH 8
#define MACHINES 150

uint64_t draw_state;

static bool lists_cases;

/* A command of ddctool, and the text for its standard input, which is freed here. */
static void print_case(json_t *words, char *input)
{
	json_t *line = json_pack("{s:o, s:s}", "words", words, "input", input);

	fputs(lists_cases ? "" : "# ", stdout);
	json_dumpf(line, stdout, 0);
	putchar('\n');
	json_decref(line);
	free(input);
}

static void print_edit(const struct edid *edid, const struct edit_job *job)
{
	json_t *words = json_pack("[s, s]", "edit", "-");

	for (const struct operation *o = job->operations; o < job->operations + job->count; o++) {
		json_array_append_new(words, json_sprintf("--%s", o->type->name));
		if (o->text)
			json_array_append_new(words, json_string(o->text));
	}
	if (job->grow)
		json_array_append_new(words, json_string("--grow"));
	if (job->fit)
		json_array_append_new(words, json_sprintf("--fit=%zu", job->fit));
	print_case(words, text_hex(edid->bytes, edid->size));
}

static const char *walk_edits(void)
{
	static struct edid edid, before;
	struct random_edit edit;
	const char *broken = NULL;

	for (size_t n = 0; n < (size_t)MONITORS * EDITS_EACH && !broken; n++) {
		if (n % EDITS_EACH == 0)
			monitors_draw(&edid);
		edid_copy(&before, &edid);

		const enum status status = monitors_edit(&edid, &edit);

		if (!lists_cases)
			broken = rules_of_edit(&before, &edid, &edit, status);
		if (lists_cases || broken)
			print_edit(&before, &edit.job);
	}
	return broken;
}

static const char *judge_machine(struct evidence *all, bool saves_too)
{
	const char *broken = NULL;

	for (size_t n = 0; n < all->count && !broken; n++)
		broken = rules_of_diagnosis(all, &all->connectors[n]);
	return broken || !saves_too ? broken : judging_check(all);
}

static const char *walk_diagnoses(void)
{
	const char *broken = NULL;

	for (size_t n = 0; n < MACHINES && !broken; n++) {
		struct evidence *all = machines_draw();

		if (!all)
			return "out of memory";
		/* Saving judges twice more, so only a part is worth the time. */
		if (!lists_cases)
			broken = judge_machine(all, n % 8 == 0);
		if (lists_cases || broken)
			print_case(json_pack("[s, s, s]", "diagnose", "--from", "-"),
				   saved_write(all));
		free(all);
	}
	return broken;
}

int main(int count, char **words)
{
	uint32_t seeds;
	bool failed = false;

	if (count < 4 || !text_to_u32(words[2], UINT32_MAX, &seeds)) {
		fputs("usage: walks edits|diagnoses SEEDS SAMPLE...\n", stderr);
		return 2;
	}
	for (int n = 3; n < count; n++) {
		if (!monitors_add_sample(words[n])) {
			fprintf(stderr, "cannot read %s\n", words[n]);
			return 2;
		}
	}
	lists_cases = getenv("CASES");
	for (uint32_t seed = 0; seed < seeds; seed++) {
		draw_state = seed;

		const char *broken = !strcmp(words[1], "edits") ? walk_edits() : walk_diagnoses();

		failed = failed || broken;
		if (!lists_cases)
			printf("%sok %u - %s of seed %u%s%s\n", broken ? "not " : "", seed + 1,
			       words[1], seed, broken ? ": " : "", text_or(broken, ""));
	}
	if (!lists_cases)
		printf("1..%u\n", seeds);
	return failed;
}
