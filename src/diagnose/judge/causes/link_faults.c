#include "diagnose/judge/causes/judges.h"

#include "diagnose/changes.h"
#include "diagnose/judge/clock_limits.h"
#include "diagnose/judge/suspects.h"
#include "diagnose/link_signal.h"
#include "diagnose/offered_modes.h"

#define KINDS(kind) (1U << (kind))
#define NO_PICTURE "The picture does not reach the screen."

/* There is no command to run, since only the driver may write a link's registers. */
static void blame_signal(const struct verdict *v, struct fault *fault)
{
	fault_say(fault, " The cause may be %s.", suspects_of_signal(v->evidence));
	fault_no_fix(fault, "only the driver may set the link up");
}

static void ask_for_new_link(const struct verdict *v, struct fault *fault)
{
	fault->needs_new_link = true;
	blame_signal(v, fault);
}

static bool has_event(const struct watched *w, enum event_kind kind)
{
	for (size_t n = 0; n < w->count; n++)
		if (w->events[n].kind == kind)
			return true;
	return false;
}

/* Adds a fault that names the first event of @kinds, if there is one outside of sleep. */
static struct fault *add_watched(struct verdict *v, const char *headline, uint32_t kinds)
{
	const struct watched *w = &v->evidence->watched;
	const struct link_event *first = NULL;
	char text[CHANGES_TEXT];
	size_t count = 0;

	for (const struct link_event *event = w->events + w->count; event-- > w->events;) {
		if ((kinds & KINDS(event->kind)) &&
		    !changes_is_resting(w, (size_t)(event - w->events),
					v->evidence->is_asleep ||
						v->evidence->link.asleep == YES)) {
			first = event;
			count++;
		}
	}
	if (!first)
		return NULL;

	struct fault *fault = verdict_fault(v, "%s At %.1f s into the watch, %s.", headline,
					    first->at_ms / 1e3, changes_describe(first, text));

	if (count > 1)
		fault_say(fault, " There were %zu such events in %.0f s.", count, w->ms / 1e3);
	return fault;
}

void judge_drop_outs(struct verdict *v)
{
	struct fault *fault = add_watched(v, "The monitor drops out.",
					  KINDS(EVENT_UNPLUGGED) | KINDS(EVENT_EDID_LOST) |
						  KINDS(EVENT_EDID_CHANGED));

	if (!fault)
		return;
	fault->certain = false;
	fault_say(fault, " Unless you unplugged or switched the monitor, the cause may be %s.",
		  suspects_of_signal(v->evidence));
	fault_no_fix(fault, "another EDID would change nothing");
}

static void judge_watched(struct verdict *v)
{
	struct fault *fault = add_watched(v, "The picture drops out.",
					  KINDS(EVENT_LOCK_LOST) | KINDS(EVENT_SCRAMBLING_LOST));

	if (!fault &&
	    (fault = add_watched(v, "The picture arrives with errors.", KINDS(EVENT_ERRORS)))) {
		fault->certain = false;
		fault_say(fault, " A sound link has one now and then, and many show as sparkles or "
				 "flicker.");
	}
	if (fault)
		blame_signal(v, fault);
}

/* A monitor that is in standby or shows another input looks the same. */
static void doubt_signal(const struct verdict *v, struct fault *fault)
{
	fault->certain = false;
	if (suspects_include_cable(v->evidence))
		fault_say(fault, " It may only be asleep, or set to another input.");
}

static const char *explain_scrambling(const struct link *link)
{
	if (link->descrambles == YES)
		return "above 340 MHz, but the monitor is not set to the slower clock that this "
		       "needs";
	if (link->told_to_descramble == YES)
		return "and scrambled, but the monitor is not descrambling it. It has been told "
		       "to, so the signal does not reach it clearly";
	return "and needs scrambling, as any above 340 MHz does, but the monitor is not "
	       "descrambling it. It has forgotten that setting, as some do in standby";
}

static void judge_scrambling(struct verdict *v)
{
	const struct link *link = &v->evidence->link;
	struct fault *fault =
		verdict_fault(v, NO_PICTURE " The output is on %s.", explain_scrambling(link));

	if (!link->sees_clock) {
		fault_say(fault, " The monitor sees no clock.");
		doubt_signal(v, fault);
	}
	ask_for_new_link(v, fault);
}

static void judge_lock(struct verdict *v)
{
	const struct link *link = &v->evidence->link;
	char lanes[SIGNAL_LANES_TEXT];
	struct fault *fault = verdict_fault(v, NO_PICTURE " The output is on, but ");

	signal_name_lanes(link->unlocked, lanes);
	if (!link->in_use.count) {
		fault_say(fault,
			  "the monitor has no link set up. It may have lost power for a moment.");
		ask_for_new_link(v, fault);
	} else if (!link->sees_clock) {
		fault_say(fault, "the monitor sees no clock, and has no lock on %s.", lanes);
		doubt_signal(v, fault);
		blame_signal(v, fault);
	} else {
		fault_say(fault,
			  link->unlocked ? "the monitor has no lock on %s." :
					   "the lanes of %s do not line up.",
			  lanes);
		blame_signal(v, fault);
	}
}

static void note_what_is_known(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const uint32_t adapter_khz = clock_limits_adapter_khz(e);

	if (signal_is_unknown(e) && (e->link.has_dpcd || e->link.has_scdc))
		texts_add(&v->unchecked,
			  "the link's lock: this driver does not tell whether the output is on");
	else if (signal_can_be_judged(e))
		texts_add(&v->checked, "the link's lock");
	else if (signal_is_sent(e) && (e->link.has_dpcd || e->link.has_scdc))
		texts_add(&v->unchecked, "the link's lock: %s",
			  e->link.self_refreshes ?
				  "the panel refreshes itself, and its link is off meanwhile" :
				  "its registers do not tell");
	if (signal_may_need_scrambling(e) && !signal_lacks_scrambling(e))
		texts_add(&v->unchecked, "whether the picture needs scrambling, which is off: %s",
			  e->driver.active.clock_khz ? "it does unless the mode is sent in 4:2:0" :
						       "the mode in use is unknown");
	if (e->registers.unread[0])
		texts_add(&v->unchecked, "the link: %s", e->registers.unread);
	if (e->watched.ms && !e->watched.counted_errors)
		texts_add(&v->unchecked,
			  "the link's errors: no valid counts were read while a picture was sent");
	if (has_event(&e->watched, EVENT_REGISTERS_LOST))
		texts_add(&v->unchecked, "the link, while its registers did not answer");
	if (e->watched.ms)
		texts_add(&v->checked, "changes for %.0f s", e->watched.ms / 1e3);
	if (adapter_khz && !e->link.adapter.limit_is_assumed && !e->link.adapter.is_dual_link &&
	    offered_fastest_khz(e) > adapter_khz)
		texts_add(&v->notes,
			  "The driver offers modes above the adapter's limit of %g MHz. Those may "
			  "give no picture.",
			  adapter_khz / 1e3);
	if (e->driver.link_failed && !signal_is_sent(e))
		texts_add(&v->notes,
			  "The driver reports that the link failed when the output was last on.");
}

void judge_link(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;

	if (!e->connector.connected)
		return;
	note_what_is_known(v);
	if (signal_lacks_scrambling(e))
		judge_scrambling(v);
	else if (signal_lacks_lock(e))
		judge_lock(v);
	else if (signal_is_sent(e) && e->driver.link_failed)
		blame_signal(v, verdict_fault(v, NO_PICTURE
					      " The output is on, but the driver reports "
					      "that training the link has failed."));
	else
		judge_watched(v);
}
