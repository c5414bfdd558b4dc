#include "commands/station/board.h"

#include "base/text.h"
#include "commands/station/job.h"
#include "commands/station/tty.h"
#include "commands/station/unit_report.h"

#include <string.h>

static const struct station *shown;
static struct panel panels[JOB_MAX_TARGETS];
static struct picture picture = { .panels = panels, .tally = "0 passed, 0 failed" };

static struct panel *panel_of(const struct slot *slots)
{
	return &panels[(size_t)(slots->options - shown->options) / shown->order.count];
}

void board_keep_notice(const char *text)
{
	if (!shown && picture.notice_count < PICTURE_NOTICES)
		snprintf(picture.notices[picture.notice_count++], sizeof(*picture.notices), "%s",
			 text);
}

bool board_open(const struct station *s)
{
	const struct revision *revision = &s->order.revision;

	shown = s;
	picture.count = (int)(s->count / s->order.count);
	for (size_t i = 0; i < s->count; i += s->order.count)
		panels[i / s->order.count].name = s->fixtures ? s->fixtures[i] : s->targets[i];
	text_append(picture.title, sizeof(picture.title), "%s",
		    s->job == unit_program ? "Programming" : "Auditing");
	if (revision->product)
		text_append(picture.title, sizeof(picture.title), " %s", revision->product);
	if (revision->name)
		text_append(picture.title, sizeof(picture.title), ", revision %s", revision->name);
	return tty_open(&picture);
}

void board_close(void)
{
	tty_close();
	printf("==== %s ====\n", picture.tally);
	fflush(stdout);
}

static void set_state(struct panel *p, enum panel_state state)
{
	p->state = state;
	p->serial[0] = p->detail[0] = '\0';
}

static void set_serial(struct panel *p, const struct unit *unit)
{
	const struct attempt *a = &unit->slots->attempt;
	char buffer[12];
	const char *serial =
		a->serial.text[0] ? a->serial.text : serial_number_text(&a->serial, buffer);

	text_append(p->serial, sizeof(p->serial), "%s%s", text_or(serial, ""),
		    unit_report_remark(unit));
}

void board_report(const struct outcome *o)
{
	struct panel *p = panel_of(o->slots);

	tty_lock();
	set_state(p, o->status ? PANEL_FAILED : PANEL_PASSED);
	p->out_of_service = o->reason == REASON_HUNG;
	if (o->unit)
		set_serial(p, o->unit);
	if (o->status)
		text_append(p->detail, sizeof(p->detail), "%s%s%s", o->error->cause,
			    o->error->hint[0] ? "; " : "", o->error->hint);
	/* The panel breaks the lines itself. */
	for (char *end; (end = strchr(p->detail, '\n'));)
		*end = ' ';
	snprintf(picture.tally, sizeof(picture.tally), "%u passed, %u failed, yield %.1f %%",
		 o->passed, o->failed, 100.0 * o->passed / (o->passed + o->failed));

	const struct panel verdict = *p;

	tty_unlock();
	tty_log("%s %s %s%s%s", o->status ? "FAIL" : "PASS", verdict.name, verdict.serial,
		o->status ? ": " : "", verdict.detail);
}

static void name_inputs(struct panel *p, const char *what, uint32_t inputs)
{
	for (size_t n = 0; n < shown->order.count; n++)
		if (inputs >> n & 1)
			text_append(p->detail, sizeof(p->detail), "%s %s",
				    p->detail[0] ? "," : what, shown->order.inputs[n].name);
}

void board_event(const struct news *news)
{
	struct panel *p = panel_of(news->unit->slots);

	tty_lock();
	switch (news->event) {
	case STATION_AWAITS_UNIT:
	case STATION_UNIT_GONE:
		set_state(p, PANEL_EMPTY);
		break;
	case STATION_MISSES_INPUTS:
		set_state(p, PANEL_MISSES_INPUTS);
		name_inputs(p, "No chip answers on", news->inputs);
		break;
	case STATION_AWAITS_TURN:
		set_state(p, PANEL_AWAITS_TURN);
		break;
	case STATION_AWAITS_SCAN:
		set_state(p, PANEL_AWAITS_SCAN);
		break;
	case STATION_PROGRAMS:
		set_state(p, PANEL_BUSY);
		break;
	case STATION_AWAITS_REMOVAL:
		break;
	case STATION_UNIT_LEAVES:
		set_state(p, PANEL_LEAVING);
		name_inputs(p, "Still connected:", news->inputs);
		break;
	case STATION_ENDS:
		/* Nothing watches the fixture now, so a pass could be taken for the next unit's. */
		if (p->state != PANEL_FAILED)
			set_state(p, PANEL_ENDED);
		p->out_of_service = true;
		break;
	}
	tty_unlock();
}

void board_warn(const struct slot *slots, const char *text)
{
	struct panel *p = panel_of(slots);

	tty_lock();
	if (p->state != PANEL_FAILED)
		snprintf(p->detail, sizeof(p->detail), "%s", text);
	tty_unlock();
}
