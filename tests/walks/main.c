/*
 * walks edits|diagnoses SEED SAMPLE...: prints all that comes of random edits, or all that is said
 * of random machines. It fails if a result breaks a rule that holds for any.
 */
#include "base/text.h"
#include "diagnose/causes.h"
#include "diagnose/wording.h"
#include "edid/blocks/inspect.h"
#include "support/judging.h"
#include "walks/draw.h"
#include "walks/machines.h"
#include "walks/monitors.h"

#include <stdlib.h>
#include <string.h>

#define MONITORS 100
#define EDITS_EACH 8
#define MACHINES 150

uint64_t draw_state;

static const char *edit_once(struct edid *edid)
{
	static struct edid before;
	struct error err;

	edid_copy(&before, edid);
	if (!monitors_edit(edid, stdout))
		return !edid_validate(&before, &err) && edid_validate(edid, &err) ?
			       "a valid EDID became invalid" :
			       NULL;
	if (edid->size != before.size || memcmp(edid->bytes, before.bytes, edid->size) != 0)
		return "a refused edit changed the EDID";
	return NULL;
}

static const char *walk_edits(void)
{
	static struct edid edid;
	const char *broken = NULL;

	for (size_t n = 0; n < (size_t)MONITORS * EDITS_EACH && !broken; n++) {
		if (n % EDITS_EACH == 0)
			monitors_draw(&edid);
		broken = edit_once(&edid);
	}
	return broken;
}

static void print_texts(const char *label, const struct texts *texts)
{
	for (size_t n = 0; n < texts->count; n++)
		printf("%s: %s\n", label, texts->all[n]);
}

static void print_verdict(const struct evidence *all, const struct connector_evidence *e)
{
	static struct verdict v;

	causes_judge(&v, all, e);
	printf("\n%s on %s, asked for '%s', shown %d\nlink: %s\n", e->connector.full,
	       e->connector.driver_name, all->mode, causes_concern(all, e),
	       wording_link(e, (char[WORDING_SIZE]){ 0 }));
	for (const struct fault *f = v.faults; f < v.faults + v.count; f++)
		printf("%s, certain %d, limit %d, %u of %u kHz: %s\nfix: %s\n",
		       causes[f->cause].name, f->certain, f->limit.part, f->limit.available_khz,
		       f->limit.needed_khz, f->message, f->fix);
	print_texts("note", &v.notes);
	print_texts("checked", &v.checked);
	print_texts("not checked", &v.unchecked);
}

static const char *walk_diagnoses(void)
{
	const char *broken = NULL;

	for (size_t n = 0; n < MACHINES && !broken; n++) {
		struct evidence *all = machines_draw();

		if (!all)
			return "out of memory";
		for (size_t i = 0; i < all->count; i++)
			print_verdict(all, &all->connectors[i]);
		/* It judges twice more, so only a part is worth the time. */
		if (n % 8 == 0)
			broken = judging_check(all);
		free(all);
	}
	return broken;
}

int main(int count, char **words)
{
	uint32_t seed;

	if (count < 4 || !text_to_u32(words[2], UINT32_MAX, &seed)) {
		fputs("usage: walks edits|diagnoses SEED SAMPLE...\n", stderr);
		return 2;
	}
	for (int n = 3; n < count; n++) {
		if (!monitors_add_sample(words[n])) {
			fprintf(stderr, "cannot read %s\n", words[n]);
			return 2;
		}
	}
	draw_state = seed;

	const char *broken = strcmp(words[1], "edits") != 0 ? walk_diagnoses() : walk_edits();

	if (broken)
		fprintf(stderr, "%s\n", broken);
	return broken != NULL;
}
