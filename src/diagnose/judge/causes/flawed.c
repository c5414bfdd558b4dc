#include "diagnose/judge/causes/judges.h"

#include "base/text.h"
#include "diagnose/judge/driver_model.h"
#include "diagnose/judge/trial.h"
#include "edid/blocks/descriptor.h"
#include "edid/linux/flaws.h"

static const char *const costs[] = {
	[LOSS_ANY] = "can cost a mode or a feature",  [LOSS_TIMING] = "can cost a mode",
	[LOSS_BLOCK_TIMINGS] = "can cost some modes", [LOSS_HDMI] = "costs HDMI's sound and modes",
	[LOSS_STEREO] = "can cost stereo sound",
};

struct search {
	const struct flaw *only; /* or NULL for all */
	struct remedy remedy;
};

/* A walk over the timings that the EDID states between two offsets. */
struct timing_search {
	const struct connector_evidence *evidence;
	size_t start, end;
	bool is_lost;
};

/* A timing is lost if the driver does not offer it, and could have. */
static void find_lost_timing(void *context, const struct timing *timing)
{
	struct timing_search *search = context;
	const struct connector_evidence *e = search->evidence;
	const struct linux_mode m = { timing->mode, .hz = linux_hz(&timing->mode) };

	if (timing->offset < search->start || timing->offset >= search->end)
		return;
	if (flaws_of_timing(&timing->mode) || offered_has_mode(e, &timing->mode))
		return;
	if (!driver_model_refusal(e, &m).rule)
		search->is_lost = true;
}

static bool loses_timings(const struct connector_evidence *e, size_t start, size_t end)
{
	struct timing_search search = { e, start, end, .is_lost = false };

	timing_each(&e->copy, find_lost_timing, &search);
	return search.is_lost;
}

/* A desktop starts with the first timing, so that must be both offered and usable. */
static bool loses_first_timing(const struct connector_evidence *e)
{
	struct mode mode;

	descriptor_get_mode(e->copy.bytes + EDID_DESCRIPTORS, &mode);
	/* Linux lengthens a blanking that ends before its sync pulse does. */
	if (mode.h_back < 0)
		mode.h_back = 1;
	if (mode.v_back < 0)
		mode.v_back = 1;
	return flaws_of_timing(&mode) || !offered_has_mode(e, &mode);
}

static bool is_analog(const struct connector_evidence *e)
{
	return e->connector.port == PORT_VGA || e->link.adapter.kind == ADAPTER_TO_VGA;
}

/* Whether the flaw costs anything on this machine. With an unknown driver, any flaw may. */
static bool has_cost(const struct connector_evidence *e, const struct finding *finding)
{
	const size_t at = finding->offset, block = at - at % EDID_BLOCK;

	if (!e->rules->name)
		return true;
	switch (finding->flaw->loss) {
	case LOSS_TIMING:
		if (at < EDID_DESCRIPTORS + DESCRIPTOR_SIZE)
			return loses_first_timing(e);
		/* The offset is that of the timing's first or last byte. */
		return loses_timings(e, at + 1 - DESCRIPTOR_SIZE, at + 1);
	case LOSS_BLOCK_TIMINGS:
		return loses_timings(e, block, block + EDID_BLOCK);
	case LOSS_HDMI:
		return !is_analog(e);
	case LOSS_STEREO:
		return e->rules->needs_front_speakers;
	default:
		return true;
	}
}

static void judge_flaw(void *context, const struct finding *finding)
{
	struct verdict *v = context;
	const struct flaw *flaw = finding->flaw;

	for (const struct fault *f = v->faults; f < v->faults + v->count; f++)
		if (f->flaw == flaw)
			return;
	if (!has_cost(v->evidence, finding)) {
		texts_add(&v->notes, "The EDID has a flaw that costs nothing here. At 0x%02zx, %s.",
			  finding->offset, finding->text);
		return;
	}

	struct fault *fault = verdict_fault(
		v, "The monitor's EDID has a flaw that %s. At 0x%02zx, %s%s%s.", costs[flaw->loss],
		finding->offset, finding->text, flaw->cost ? ", so " : "", text_or(flaw->cost, ""));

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

/* Where it works, one fix includes the cures of all flaws, so that one command is enough. */
void judge_flaws(struct verdict *v)
{
	struct fault *first = v->faults + v->count;

	if (!v->evidence->copy.size)
		return;
	texts_add(&v->checked, "the EDID's contents");
	flaws_each(&v->evidence->copy, &(struct inspector){ judge_flaw, v });
	for (struct fault *f = first; f < v->faults + v->count; f++) {
		if (!flaws_can_cure(f->flaw))
			fault_no_fix(f, "the EDID does not tell what was meant. Change it by hand "
					"with 'ddctool edit', "
					"or look for another with 'ddctool donors find'");
		else if (!try_cures(v, f, NULL))
			try_cures(v, f, f->flaw);
	}
}
