#include "diagnose/judge/trial.h"

#include "diagnose/judge/driver_model.h"
#include "diagnose/judge/fix.h"
#include "edid/blocks/inspect.h"
#include "edid/blocks/reseal.h"
#include "edid/linux/flaws.h"
#include "edit/engine.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* For a new EDID. The trial needs some year, and no check depends on which. */
#define ANY_YEAR 2026

struct trial {
	struct connector_evidence evidence;
	struct verdict verdict;
};

static void add_step(struct remedy *r, const struct remedy_step *step)
{
	for (const struct remedy_step *old = r->steps; old < r->steps + r->count; old++)
		if (!strcmp(old->name, step->name) && !strcmp(old->value, step->value))
			return;
	if (r->count < REMEDY_MAX)
		r->steps[r->count++] = *step;
}

void remedy_add(struct remedy *r, const char *name, const char *format, ...)
{
	struct remedy_step step;
	va_list args;

	snprintf(step.name, sizeof(step.name), "%s", name);
	va_start(args, format);
	vsnprintf(step.value, sizeof(step.value), format, args);
	va_end(args);
	add_step(r, &step);
}

void remedy_add_typed(struct remedy *r, const char *options)
{
	char words[EVIDENCE_TEXT], *rest = words;

	snprintf(words, sizeof(words), "%s", options);
	for (const char *word; (word = strsep(&rest, " "));) {
		if (!strcmp(word, "--repair"))
			r->reseals = true;
		else if (rest && strcmp(word, "--grow") != 0)
			remedy_add(r, word + strlen("--"), "%s", strsep(&rest, " "));
	}
}

static bool is_about_a_mode(enum cause cause)
{
	return cause == CAUSE_MODE_MISSING || cause == CAUSE_MODE_REFUSED;
}

static bool remains(const struct fault *fault, const struct fault *after)
{
	if (after->cause == CAUSE_NO_MODES)
		return true;
	if (is_about_a_mode(after->cause))
		return is_about_a_mode(fault->cause) || fault->must_offer_mode;
	return after->cause == fault->cause && after->flaw == fault->flaw;
}

/*
 * A bit for each cause that is absent from @after. A missing mode that is now refused still counts
 * as present.
 */
static uint32_t absent_causes(const struct verdict *after)
{
	uint32_t absent = (1U << CAUSES) - 1;

	for (const struct fault *f = after->faults; f < after->faults + after->count; f++) {
		absent &= ~(1U << f->cause);
		if (is_about_a_mode(f->cause))
			absent &= ~(1U << CAUSE_MODE_MISSING | 1U << CAUSE_MODE_REFUSED);
	}
	return absent;
}

static void judge_with(const struct verdict *v, const struct edid *edid, struct trial *t)
{
	struct connector_evidence *e = &t->evidence;

	*e = *v->evidence;
	e->connector.connected = e->overridden = true;
	e->connector.is_unprobed = false;
	e->force = FORCE_NONE;

	e->watched.count = 0;

	edid_copy(&e->copy, edid);
	evidence_view(v->all, e);
	driver_model_predict(v->evidence, e);
	t->verdict.all = v->all;
	t->verdict.evidence = e;
	t->verdict.mode = v->mode;
	v->judge_again(&t->verdict);
}

/* Whether @fault is gone with @edid. @view gets what Linux would make of that EDID. */
static bool cures(const struct verdict *v, struct fault *fault, const struct edid *edid,
		  struct linux_view *view)
{
	struct trial *t = calloc(1, sizeof(*t));
	bool cured = true;

	if (!t)
		return fault_no_fix(fault, "there was no memory to try one");
	judge_with(v, edid, t);
	for (size_t n = 0; n < t->verdict.count && cured; n++)
		if (remains(fault, &t->verdict.faults[n]))
			cured = fault_no_fix(fault, "an edited EDID was tried, and %s",
					     is_about_a_mode(t->verdict.faults[n].cause) ?
						     "the driver would still not offer the mode" :
						     "a fault would remain");
	fault->cured = cured ? absent_causes(&t->verdict) : 0;
	*view = t->evidence.view;
	free(t);
	return cured;
}

/* Linux 6.1 and drivers on the older interface take only the blocks that byte 126 counts. */
static bool would_be_cut(const struct verdict *v, const struct edid *edid)
{
	return edid->size != edid_size_by_base(edid->bytes) &&
	       (evidence_kernel_is_before(v->all, "6.2") || evidence_copy_is_partial(v->evidence));
}

bool trial_edid(const struct verdict *v, struct fault *fault, const struct edid *edid)
{
	struct linux_view view;

	if (!v->judge_again)
		return false;
	if (!evidence_is_valid(edid))
		return fault_no_fix(fault, "no whole EDID of this monitor is at hand");
	return cures(v, fault, edid, &view);
}

static enum status apply(const struct remedy *r, const struct edid *source, struct edid *edid,
			 struct error *err)
{
	struct operation operations[REMEDY_MAX];

	edid->size = 0;
	if (source)
		edid_copy(edid, source);
	if (r->reseals && reseal_edid(edid, 0, true, err))
		return err->status;
	for (size_t n = 0; n < r->count; n++)
		if (operation_parse(&operations[n], r->steps[n].name, r->steps[n].value, err))
			return err->status;
	if (edit_run(&(struct edit_job){ operations, r->count, .grow = true, .year = ANY_YEAR },
		     edid, err))
		return err->status;
	return edid_validate(edid, err);
}

/* The EDID that an edit starts from: the kernel's, unless that lacks blocks which the chip has. */
static const struct edid *source_of(const struct connector_evidence *e)
{
	if (!e->overridden && evidence_has_good_read(e) &&
	    (!evidence_has_good_copy(e) || evidence_copy_is_partial(e)))
		return &e->chip.edid;
	return &e->copy;
}

static void put_command(const struct verdict *v, struct fault *fault, const struct remedy *r,
			const struct edid *source)
{
	const struct connector *c = &v->evidence->connector;

	if (!source)
		fix_add(fault, "ddctool create");
	else if (source == &v->evidence->copy)
		fix_add(fault, "ddctool edit " CONNECTOR_SYSFS "/%s/edid", c->full);
	else
		fix_add(fault, "%sddctool edit %s", fix_sudo(v), c->full);
	for (const struct remedy_step *step = r->steps; step < r->steps + r->count; step++) {
		fix_add(fault, " --%s ", step->name);
		fix_word(fault, step->value);
	}
	fix_add(fault, "%s%s -o %s.bin && ", r->reseals ? " --repair" : "", source ? " --grow" : "",
		c->name);
}

/* Adds the edits of earlier fixes that wait for a boot, since this fix would replace their file. */
static struct remedy after_waiting(const struct verdict *v, const struct remedy *remedy)
{
	struct remedy both = v->waiting;

	for (size_t n = 0; n < remedy->count; n++)
		add_step(&both, &remedy->steps[n]);
	both.reseals |= remedy->reseals;
	both.creates = remedy->creates;
	both.effect = remedy->effect;
	return both;
}

bool trial_remedy(struct verdict *v, struct fault *fault, const struct remedy *remedy)
{
	const struct connector_evidence *e = v->evidence;
	const struct edid *source = remedy->creates ? NULL : source_of(e);
	struct remedy r = after_waiting(v, remedy);
	struct linux_view view = { .max_tmds_khz = 0 };
	struct edid edid = { 0 };
	struct error err;

	if (!v->judge_again)
		return false;
	if (source == &e->copy && evidence_copy_is_partial(e))
		return fault_no_fix(fault, "the driver publishes only a part of the EDID, and the "
					   "chip could not be read");

	enum status status = apply(&r, source, &edid, &err);

	if (!status && would_be_cut(v, &edid)) {
		remedy_add(&r, "set", "%d=%zu", EDID_EXTENSIONS, edid.size / EDID_BLOCK - 1);
		status = apply(&r, source, &edid, &err);
	}
	if (status)
		return fault_no_fix(fault, "the EDID cannot be changed so: %s", err.cause);
	if (source && flaws_count(&edid) > flaws_count(source))
		return fault_no_fix(fault, "the changed EDID would have a new flaw");
	if (!cures(v, fault, &edid, &view))
		return false;
	put_command(v, fault, &r, source);
	if (!fix_override(v, fault, NULL, r.effect))
		return false;
	if (v->waiting.count || v->waiting.reseals)
		fault_say(fault, " This fix includes the edits above.");
	if (fix_needs_boot(v))
		v->waiting = r;
	if (source == &e->copy && is_about_a_mode(fault->cause) &&
	    view.max_tmds_khz > e->view.max_tmds_khz)
		fault_say(fault,
			  " The fix raises the EDID's limit to %u MHz, and the monitor may not "
			  "work that fast.",
			  view.max_tmds_khz / 1000);
	return true;
}
