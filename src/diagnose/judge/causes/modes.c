#include "diagnose/judge/causes/judges.h"

#include "diagnose/judge/causes/limit.h"
#include "diagnose/judge/causes/timings.h"
#include "diagnose/judge/driver_model.h"
#include "diagnose/judge/trial.h"

#include <stdio.h>
#include <string.h>

#define MAX_MENTIONED 4

static void explain(const struct verdict *v, struct fault *fault, const struct linux_mode *m)
{
	limit_explain(v->evidence, fault, m, driver_model_refusal(v->evidence, m));
	fault->certain = fault->limit.part && v->evidence->driver.has_rates;
}

void judge_no_modes(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const struct linux_modes *listed = &e->view.modes;
	char name[48];

	if (!listed->count && !e->driver.count && e->connector.port != PORT_OTHER)
		fault_no_fix(verdict_fault(v, "The driver offers no mode at all, and has no EDID "
					      "that lists one."),
			     "the monitor's own timing is unknown. 'ddctool donors find MODEL' "
			     "finds its EDID, for 'ddctool override set'");
	if (!listed->count)
		return;
	texts_add(&v->checked, "the driver's modes");
	for (const struct linux_mode *m = listed->all; m < listed->all + listed->count; m++)
		if (offered_has_mode(e, &m->mode))
			return;
	mode_describe(&listed->all->mode, name, sizeof(name));

	struct fault *fault = verdict_fault(
		v, "The driver offers none of the EDID's modes. The first is %s.", name);

	explain(v, fault, listed->all);
	if (!timings_fix_listed(v, fault, listed->all))
		timings_fix_slower(v, fault, listed->all);
}

static bool is_listed_beyond_the_copy(struct verdict *v, struct fault *fault)
{
	const struct remedy count_all = {
		.effect = "The chip lists it in a block that the driver does not take. "
			  "The fix counts that block in byte 126."
	};
	const bool cured =
		evidence_copy_is_partial(v->evidence) && trial_remedy(v, fault, &count_all);

	fault->obstacle[0] = '\0';
	return cured;
}

void judge_missing_mode(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;

	if (!v->mode)
		return;
	if (!e->driver.has_rates)
		texts_add(&v->unchecked,
			  "the driver's refresh rates: /dev/dri/card%u cannot be read, so its "
			  "modes were only counted by size",
			  e->connector.card);
	if (offered_has_request(e, v->mode)) {
		texts_add(&v->notes, "The driver offers %s%.200s.",
			  e->driver.has_rates ? "" : "the size of ", v->all->mode);
		return;
	}
	if (offered_find_listed(e, v->mode))
		return;

	struct fault *fault =
		verdict_fault(v, "%s %.200s, so the driver does not offer it.",
			      e->copy.size ? "As Linux reads it, the EDID has no mode" :
					     "There is no EDID to list",
			      v->all->mode);

	if (e->connector.driver->is_firmware)
		fault_no_fix(fault, "only a graphics driver can set another mode");
	else if (!e->copy.size && e->connector.driver->is_console)
		fault_no_fix(fault, "a console takes its modes from its host, or from video= on "
				    "the kernel's command line");
	else if (!e->copy.size &&
		 (e->connector.port == PORT_PANEL || e->connector.port == PORT_OTHER))
		fault_no_fix(fault,
			     "the driver has this screen's own timing from the firmware or the "
			     "board, and a made-up EDID could leave it dark");
	else if (!is_listed_beyond_the_copy(v, fault))
		timings_fix_unlisted(v, fault, v->all->mode);
}

static bool is_outdone(const struct driver_view *driver, const struct linux_mode *m)
{
	for (const struct driver_mode *d = driver->modes; d < driver->modes + driver->count; d++)
		if (d->width >= m->mode.width && d->height >= m->mode.height &&
		    (!driver->has_rates || d->millihertz / 1e3 + 1 > m->hz))
			return true;
	return false;
}

static bool is_alike(const struct linux_mode *a, const struct linux_mode *b)
{
	return a->mode.width == b->mode.width && a->mode.height == b->mode.height && a->hz == b->hz;
}

/* A mode is better if the driver offers none that is both as large and as fast. */
static void note_better_modes(struct verdict *v, const struct linux_mode *reported)
{
	const struct connector_evidence *e = v->evidence;
	struct linux_modes listed = e->view.modes, better = { .count = 0 };
	char names[VERDICT_TEXT] = "", name[48];

	if (evidence_copy_is_partial(e) && !e->overridden && evidence_has_good_read(e))
		linux_modes_read(&e->chip.edid, LINUX_6_12, &listed);
	for (const struct linux_mode *m = listed.all; m < listed.all + listed.count; m++) {
		if (m->inferred || mode_is_interlaced(&m->mode))
			continue;
		if (reported && is_alike(m, reported))
			continue;
		if (!is_outdone(&e->driver, m))
			linux_keep(&better, m);
	}
	for (size_t n = 0; n < min_size(better.count, MAX_MENTIONED); n++) {
		linux_name(&better.all[n].mode, name, sizeof(name));
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
			 n ? ", " : "", name);
	}
	if (better.count)
		texts_add(&v->notes,
			  "The EDID lists better modes that the driver does not offer: %s%s. "
			  "--mode says why.",
			  names, better.count > MAX_MENTIONED ? " and more" : "");
}

/* Many drivers refuse interlacing, and a desktop then simply takes the next mode. */
static const struct linux_mode *find_refused(const struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const struct linux_mode *first = e->view.modes.all;

	if (v->mode)
		return offered_has_request(e, v->mode) ? NULL : offered_find_listed(e, v->mode);
	if (!e->view.modes.count || !first->preferred || mode_is_interlaced(&first->mode) ||
	    offered_has_mode(e, &first->mode))
		return NULL;
	return first;
}

void judge_refused_mode(struct verdict *v)
{
	const struct linux_mode *m = find_refused(v);
	char name[48];

	if (!v->mode && verdict_find(v, CAUSE_NO_MODES))
		return;
	if (!v->mode)
		note_better_modes(v, m);
	if (!m)
		return;
	mode_describe(&m->mode, name, sizeof(name));

	struct fault *fault =
		verdict_fault(v, "The EDID lists %s, but the driver does not offer it.", name);

	explain(v, fault, m);
	timings_fix_listed(v, fault, m);
}
