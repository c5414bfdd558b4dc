#include "diagnose/judge/causes/flawed.h"

#include "base/text.h"
#include "diagnose/judge/trial.h"
#include "edid/linux/flaws.h"

struct search {
	const struct flaw *only; /* or NULL for all */
	struct remedy remedy;
};

static void add_fault(void *context, const struct finding *finding)
{
	struct verdict *v = context;
	const struct flaw *flaw = finding->flaw;

	for (const struct fault *f = v->faults; f < v->faults + v->count; f++)
		if (f->flaw == flaw)
			return;

	struct fault *fault =
		verdict_fault(v, "The EDID has a flaw at 0x%02zx: %s%s%s.", finding->offset,
			      finding->text, flaw->cost ? ", so " : "", text_or(flaw->cost, ""));

	fault->flaw = flaw;
}

static void add_cure(void *context, const struct finding *finding)
{
	struct search *search = context;
	const struct flaw *flaw = finding->flaw;

	if (flaws_can_cure(flaw) && (!search->only || flaw == search->only))
		remedy_add_typed(&search->remedy, finding->cure);
}

static bool try_cures(struct verdict *v, struct fault *fault, const struct flaw *only)
{
	struct search search = { only, .remedy.count = 0 };

	flaws_each(&v->evidence->copy, &(struct inspector){ add_cure, &search });
	return trial_remedy(v, fault, &search.remedy);
}

/* A fix takes every cure along where that works, so that one command is enough. */
void judge_flaws(struct verdict *v)
{
	struct fault *first = v->faults + v->count;

	if (!v->evidence->copy.size)
		return;
	texts_add(&v->checked, "the EDID's contents");
	flaws_each(&v->evidence->copy, &(struct inspector){ add_fault, v });
	for (struct fault *f = first; f < v->faults + v->count; f++) {
		if (!flaws_can_cure(f->flaw))
			fault_no_fix(f, "the EDID does not tell what was meant. Change it by hand "
					"with 'ddctool edit', "
					"or look for another with 'ddctool donors find'");
		else if (!try_cures(v, f, NULL))
			try_cures(v, f, f->flaw);
	}
}
