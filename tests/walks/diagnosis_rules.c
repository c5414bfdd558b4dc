#include "walks/rules.h"

#include "base/text.h"
#include "diagnose/judge/causes.h"

#include <string.h>

static const char *check_text(const char *text)
{
	static const char *const slips[] = { "(null)", " nan ", " inf ", "  ", " .", " ,", ".." };

	for (size_t n = 0; n < COUNT_OF(slips); n++)
		if (strstr(text, slips[n]))
			return "a text has a gap where a value should be";
	return *text ? NULL : "a text is empty";
}

static const char *check_texts(const struct texts *texts)
{
	for (size_t n = 0; n < texts->count; n++)
		if (check_text(texts->all[n]))
			return check_text(texts->all[n]);
	return NULL;
}

/* Whether the evidence has what that cause stands for. */
static bool is_founded(const struct evidence *all, const struct connector_evidence *e,
		       enum cause cause)
{
	switch (cause) {
	case CAUSE_OVERRIDE:
		return all->entry_count || e->stored;
	case CAUSE_FORCED_OFF:
		return e->force == FORCE_OFF;
	case CAUSE_NO_ANSWER:
		return !evidence_has_good_read(e);
	case CAUSE_NO_EDID:
		return !e->copy.size;
	case CAUSE_UNSTABLE:
		return e->chip.state == CHIP_UNSTABLE || e->watched.count;
	case CAUSE_BLANK:
		return e->chip.edid.size && edid_is_blank(e->chip.edid.bytes, EDID_BLOCK);
	case CAUSE_CORRUPT:
		return !evidence_has_good_read(e) || !evidence_has_good_copy(e);
	case CAUSE_STALE:
		return e->chip.edid.size && !evidence_agrees(e);
	case CAUSE_NO_MONITOR:
		return !e->connector.connected;
	case CAUSE_LINK:
		return e->is_on || e->driver.link_failed || e->watched.count;
	case CAUSE_NO_MODES:
		return e->connector.connected;
	case CAUSE_MODE_MISSING:
		return all->mode[0];
	default:
		return e->copy.size;
	}
}

static const char *check_fault(const struct verdict *v, const struct fault *f)
{
	const struct limit *limit = &f->limit;

	if (!is_founded(v->all, v->evidence, f->cause))
		return "a finding has no evidence";
	if (!text_ends_with(f->message, "."))
		return "a finding is cut off";
	if (f > v->faults && f->cause < f[-1].cause)
		return "the findings are out of order";
	if (limit->available_khz && limit->available_khz >= limit->needed_khz)
		return "a limit is blamed that the mode stays within";
	if (f->fix[0] && !v->all->needs_sudo && strstr(f->fix, "sudo "))
		return "root is told to use sudo";
	if (strstr(f->fix, "override set") && !v->all->has_parameter)
		return "an override is advised where the kernel has none";
	if (strstr(f->fix, "--write") && v->evidence->damage.refused_write)
		return "a write is advised for a protected chip";
	if (strstr(f->fix, "override set") && !f->undo[0])
		return "an override comes without its undo";
	if (strstr(f->message, "likely"))
		return "a cause is called likely";
	return check_text(f->message);
}

static const char *check_steps(const struct verdict *v)
{
	if (v->count && !v->step_count)
		return "a fault has no next step";
	for (size_t n = 0; n < v->step_count; n++)
		if (v->evidence->connector.port == PORT_PANEL && strstr(v->steps[n].text, "menu"))
			return "a panel's owner is sent to its menu";
	return NULL;
}

const char *rules_of_diagnosis(const struct evidence *all, const struct connector_evidence *e)
{
	static struct verdict v;
	const struct texts *const lists[] = { &v.notes, &v.checked, &v.unchecked };
	const char *broken = NULL;

	causes_judge(&v, all, e);
	for (size_t n = 0; n < v.count && !broken; n++)
		broken = check_fault(&v, &v.faults[n]);
	for (size_t n = 0; n < COUNT_OF(lists) && !broken; n++)
		broken = check_texts(lists[n]);
	return broken ? broken : check_steps(&v);
}
