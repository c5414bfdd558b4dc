#include "diagnose/changes.h"

#include "base/text.h"
#include "diagnose/link_signal.h"

#include <stdio.h>
#include <string.h>

/* Errors that follow each other so closely are one event. */
#define BURST_MS 2000

static void add(struct watched *w, struct link_event event)
{
	struct link_event *last = w->count ? &w->events[w->count - 1] : NULL;

	if (last && last->kind == EVENT_ERRORS && event.kind == EVENT_ERRORS &&
	    event.at_ms - last->at_ms < BURST_MS) {
		last->lanes |= event.lanes;
		last->count += event.count;
	} else if (w->count < WATCH_MAX_EVENTS) {
		w->events[w->count++] = event;
	} else {
		w->dropped++;
	}
}

static void add_plain(struct watched *w, enum event_kind kind)
{
	add(w, (struct link_event){ .kind = kind, .at_ms = w->ms });
}

static void note_edid(struct watched *w, const struct evidence_of_chip *before,
		      const struct evidence_of_chip *now)
{
	const bool had = before->state == CHIP_READ, has = now->state == CHIP_READ;

	if (before->state == CHIP_UNSEEN || now->state == CHIP_UNSEEN)
		return;
	if (had != has)
		add_plain(w, has ? EVENT_EDID_BACK : EVENT_EDID_LOST);
	if (has && before->edid.size &&
	    (before->edid.size != now->edid.size ||
	     memcmp(before->edid.bytes, now->edid.bytes, now->edid.size) != 0))
		add_plain(w, EVENT_EDID_CHANGED);
}

static void note_registers(struct watched *w, const struct link_registers *before,
			   const struct link_registers *now)
{
	const bool were_silent = before->unread[0], are_silent = now->unread[0];

	if (were_silent != are_silent)
		add_plain(w, are_silent ? EVENT_REGISTERS_LOST : EVENT_REGISTERS_BACK);
}

/* Notes the errors that were counted since the previous poll's second read. */
static void note_errors(struct watched *w, const struct error_counts *before,
			const struct error_counts *now)
{
	struct link_event event = { .kind = EVENT_ERRORS, .at_ms = w->ms };

	for (uint32_t lane = 0; lane < LINK_MAX_LANES; lane++) {
		const uint32_t start = before->second[lane], count = now->first[lane];

		/* A count that was saturated already shows no new errors. */
		if (!((before->valid & now->valid) >> lane & 1) || start == LINK_MAX_ERRORS)
			continue;
		w->counted_errors = true;
		event.count += count >= start ? count - start : count;
		event.lanes |= (uint32_t)(count && count != start) << lane;
	}
	if (event.count)
		add(w, event);
}

static void note_signal(struct watched *w, const struct connector_evidence *before,
			const struct connector_evidence *now)
{
	const struct lanes was = before->link.in_use, is = now->link.in_use;
	const bool had_lock = !signal_lacks_lock(before), has_lock = !signal_lacks_lock(now);

	if (had_lock != has_lock)
		add(w, (struct link_event){ has_lock ? EVENT_LOCK_BACK : EVENT_LOCK_LOST, w->ms,
					    now->link.unlocked, 0 });
	if (!signal_lacks_scrambling(before) && signal_lacks_scrambling(now))
		add_plain(w, EVENT_SCRAMBLING_LOST);
	else if (before->link.descrambles == YES && now->link.descrambles == NO)
		add_plain(w, EVENT_SCRAMBLING_OFF);
	/* Training makes errors of its own, and a panel that refreshes itself trains often. */
	if (was.count && is.count && (was.count != is.count || was.mbit_s != is.mbit_s))
		add(w, (struct link_event){ EVENT_RETRAINED, w->ms, is.count, is.mbit_s });
	else if (signal_can_be_judged(now))
		note_errors(w, &before->errors, &now->errors);
}

bool changes_is_resting(const struct watched *w, size_t count, bool at_first)
{
	while (count--)
		if (w->events[count].kind == EVENT_OUTPUT_OFF ||
		    w->events[count].kind == EVENT_OUTPUT_ON)
			return w->events[count].kind == EVENT_OUTPUT_OFF;
	return at_first;
}

void changes_note(struct watched *w, const struct connector_evidence *before,
		  const struct connector_evidence *now, uint32_t at_ms)
{
	w->ms = at_ms ? at_ms : 1;
	if (before->connector.connected != now->connector.connected) {
		add_plain(w, now->connector.connected ? EVENT_PLUGGED : EVENT_UNPLUGGED);
		if (signal_is_sent(now) && changes_is_resting(w, w->count, false))
			add_plain(w, EVENT_OUTPUT_ON);
		return;
	}
	if (!now->connector.connected)
		return;
	if (signal_is_sent(before) != signal_is_sent(now))
		add_plain(w, signal_is_sent(now) ? EVENT_OUTPUT_ON : EVENT_OUTPUT_OFF);
	/* A monitor may stop answering as it goes to sleep. */
	if (signal_is_sent(before) == signal_is_sent(now))
		note_edid(w, &before->chip, &now->chip);
	if (!signal_is_sent(before) || !signal_is_sent(now))
		return;
	note_registers(w, &before->registers, &now->registers);
	if (now->link.has_dpcd || now->link.has_scdc)
		note_signal(w, before, now);
}

void changes_remember(struct connector_evidence *before, const struct connector_evidence *now)
{
	const bool was_replugged = before->connector.connected != now->connector.connected,
		   was_sent = signal_is_sent(before);

	before->connector.connected = now->connector.connected;
	before->is_on = now->is_on;
	before->errors = now->errors;
	before->registers = now->registers;
	if (now->chip.state != CHIP_UNSEEN)
		before->chip.state = now->chip.state;
	if (now->chip.state == CHIP_READ)
		edid_copy(&before->chip.edid, &now->chip.edid);
	if (now->link.has_dpcd || now->link.has_scdc || was_replugged) {
		before->link = now->link;
		before->driver.active = now->driver.active;
	}
	/* A link that has just come on gets one poll to settle, and must be locked at the next. */
	if (!was_sent) {
		before->link.locked = YES;
		before->link.descrambles = UNKNOWN;
		before->errors.valid = 0;
	}
}

const char *changes_describe(const struct link_event *event, char text[CHANGES_TEXT])
{
	static const char *const plain[EVENTS] = {
		[EVENT_UNPLUGGED] = "the kernel lost the monitor",
		[EVENT_PLUGGED] = "the kernel found the monitor",
		[EVENT_OUTPUT_OFF] = "the output went off or to sleep",
		[EVENT_OUTPUT_ON] = "the output came on",
		[EVENT_EDID_LOST] = "the EDID stopped reading back",
		[EVENT_EDID_BACK] = "the EDID read back again",
		[EVENT_EDID_CHANGED] = "the EDID changed",
		[EVENT_LOCK_BACK] = "the link was locked again",
		[EVENT_SCRAMBLING_LOST] = "the monitor stopped descrambling",
		[EVENT_SCRAMBLING_OFF] = "scrambling was switched off",
		[EVENT_REGISTERS_LOST] = "the link's registers stopped answering",
		[EVENT_REGISTERS_BACK] = "the link's registers answered again",
	};
	char lanes[SIGNAL_LANES_TEXT];

	signal_name_lanes(event->lanes, lanes);
	if (event->kind == EVENT_LOCK_LOST)
		snprintf(text, CHANGES_TEXT, "%s lost lock", lanes);
	else if (event->kind == EVENT_ERRORS)
		snprintf(text, CHANGES_TEXT, "%s had %u error%s", lanes, event->count,
			 text_plural(event->count));
	else if (event->kind == EVENT_RETRAINED && event->count)
		snprintf(text, CHANGES_TEXT, "the link changed to %u lane%s at %g Gbit/s",
			 event->lanes, text_plural(event->lanes), event->count / 1e3);
	else if (event->kind == EVENT_RETRAINED)
		snprintf(text, CHANGES_TEXT, "the link changed to TMDS");
	else
		snprintf(text, CHANGES_TEXT, "%s", plain[event->kind]);
	return text;
}
