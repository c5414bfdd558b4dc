#include "commands/print/verdict.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/print/link_report.h"
#include "diagnose/judge/causes.h"
#include "diagnose/judge/wording.h"
#include "diagnose/link_signal.h"
#include "edid/blocks/identity.h"

#include <string.h>

#define WIDTH 78
#define MIN_SERIAL 4

/* Breaks @text into lines at its spaces. */
static void say_indented(const struct cli *cli, int indent, const char *head, const char *text)
{
	const size_t width = WIDTH - (size_t)indent;
	char all[3 * VERDICT_TEXT];

	snprintf(all, sizeof(all), "%s%s", head, text);
	for (const char *at = all; *at; at += strspn(at, " ")) {
		const char *space = strlen(at) > width ? memrchr(at, ' ', width) : NULL;
		const int length = (int)(space ? (size_t)(space - at) : strlen(at));

		say(cli, "%*s%.*s", at == all ? indent : indent + 2, "", length, at);
		at += length;
	}
}

static void say_wrapped(const struct cli *cli, const char *head, const char *text)
{
	say_indented(cli, 2, head, text);
}

/* With no @head, they go to the JSON alone. */
static json_t *show_texts(const struct cli *cli, const char *head, const struct texts *texts)
{
	json_t *list = json_array();

	for (size_t n = 0; n < texts->count; n++) {
		if (head)
			say_wrapped(cli, head, texts->all[n]);
		json_array_append_new(list, report_text(texts->all[n]));
	}
	return list;
}

static void say_fix(const struct cli *cli, const struct fault *f)
{
	say(cli, "    fix: %s", f->fix);
	if (f->keep[0])
		say(cli, "    to keep it after a reboot: %s", f->keep);
	if (f->undo[0])
		say(cli, "    to undo it: %s", f->undo);
}

static void say_steps(const struct cli *cli, const struct verdict *v, const struct fault *f)
{
	bool lacks_fix = f->fix[0];

	for (const struct next_step *step = v->steps; step < v->steps + v->step_count; step++) {
		if (step->fault != f)
			continue;
		if (step->is_fix)
			say_fix(cli, f);
		else
			say_indented(cli, 4, "try: ", step->text);
		lacks_fix &= !step->is_fix;
	}
	if (lacks_fix)
		say_fix(cli, f);
}

/* The length of its first sentence. */
static int headline_length(const struct fault *f)
{
	const char *stop = strstr(f->message, ". ");

	return (int)(stop ? (size_t)(stop + 1 - f->message) : strlen(f->message));
}

/* What is wrong, what to do, and then the evidence. */
static void say_fault(const struct cli *cli, const struct verdict *v, const struct fault *f)
{
	const char *rest = f->message + headline_length(f);
	char head[48], text[2 * VERDICT_TEXT + 32];

	snprintf(head, sizeof(head), "%s%s: ", causes[f->cause].name,
		 f->certain ? "" : " (cause not certain)");
	snprintf(text, sizeof(text), "%.*s", headline_length(f), f->message);
	say_wrapped(cli, head, text);
	say_steps(cli, v, f);
	snprintf(text, sizeof(text), "%s", rest);
	if (!f->fix[0])
		text_append(text, sizeof(text), " There is no command to run: %s.", f->obstacle);
	if (text[0])
		say_indented(cli, 4, "details:", text);
}

static json_t *report_fault(const struct verdict *v, const struct fault *f)
{
	char message[3 * VERDICT_TEXT];

	snprintf(message, sizeof(message), "%s", f->message);
	if (!f->fix[0])
		text_append(message, sizeof(message), " No command fixes this: %s.", f->obstacle);
	if (f->keep[0])
		text_append(message, sizeof(message),
			    " --persist keeps the override after a reboot.");
	if (f->undo[0])
		text_append(message, sizeof(message), " '%s' undoes it.", f->undo);

	json_t *object = json_pack(
		"{s:s, s:o, s:o, s:b, s:o, s:o, s:b}", "cause", causes[f->cause].name, "message",
		report_text(message), "fix", report_text(f->fix), "certain", f->certain, "keep",
		report_text(f->keep), "undo", report_text(f->undo), "follows", f->follows);

	if ((f->cause == CAUSE_CORRUPT || f->cause == CAUSE_BLANK) &&
	    v->evidence->chip.state == CHIP_READ)
		report_set(object, "repairable", json_boolean(v->evidence->damage.proven));
	if (f->limit.needed_khz)
		link_report_limit(object, &f->limit);
	return object;
}

static void say_scope(const struct cli *cli, const struct verdict *v)
{
	char line[VERDICT_TEXT] = "";

	for (size_t n = 0; n < v->checked.count; n++)
		snprintf(line + strlen(line), sizeof(line) - strlen(line), "%s%s", n ? ", " : "",
			 v->checked.all[n]);
	text_append(line, sizeof(line), "; not the picture itself, %s",
		    v->unchecked.count ? "any settings, or what follows" : "or any settings");
	say_wrapped(cli, "checked: ", line);
}

/* A shorter serial may stand in a name by chance. */
static bool has_serial_in_name(const struct identity *id)
{
	char number[16];

	snprintf(number, sizeof(number), "%u", id->serial);
	if (strlen(number) >= MIN_SERIAL && strstr(id->name, number))
		return true;
	return strlen(id->serial_text) >= MIN_SERIAL && strstr(id->name, id->serial_text);
}

/* The monitor is named by its model alone, so that the report can be pasted anywhere. */
static void name_monitor(const struct connector_evidence *e, char monitor[EDID_BLOCK])
{
	const bool by_copy = e->copy.size && !(identity_is_stand_in(&e->copy) && e->chip.edid.size);
	const struct edid *edid = by_copy ? &e->copy : &e->chip.edid;
	struct identity id;

	monitor[0] = '\0';
	if (!e->is_examined || !edid->size || !edid_has_header(edid->bytes) ||
	    !edid_block_sums(edid->bytes))
		return;
	identity_read(edid, &id);
	if (has_serial_in_name(&id))
		id.name[0] = '\0';
	snprintf(monitor, EDID_BLOCK, "%s %04X%s%s", id.maker, id.product, id.name[0] ? " " : "",
		 id.name);
}

static const char *describe_state(const struct connector *c)
{
	if (c->is_unprobed)
		return "status unknown";
	return c->connected ? "connected" : "nothing connected";
}

/* "" if there is none, or it is unknown. */
static void name_active_mode(const struct connector_evidence *e, char *text, size_t size)
{
	const struct driver_mode *m = &e->driver.active;

	text[0] = '\0';
	if (m->width)
		snprintf(text, size, "%ux%u%s at %.4g Hz", m->width, m->height,
			 m->interlaced ? "i" : "", m->millihertz / 1e3);
}

static void say_set_up(const struct cli *cli, const struct verdict *v, const char *mode)
{
	const struct connector_evidence *e = v->evidence;
	const char *driver = e->connector.driver_name;
	const bool is_off = !e->is_on && !signal_is_unknown(e);

	if (!*mode)
		mode = is_off ? "none" : "unknown";
	say(cli, "  driver: %s, on Linux %s; mode in use: %s", *driver ? driver : "unknown",
	    *v->all->kernel ? v->all->kernel : "of an unknown version", mode);
}

void verdict_say_dark_screen(const struct cli *cli, const struct verdict *v)
{
	char text[VERDICT_MAX_STEPS * STEP_TEXT] = "";

	for (size_t n = 0; n < v->step_count; n++)
		text_append(text, sizeof(text), " %s", v->steps[n].text);
	say_indented(cli, 0, "If a screen is still dark:", text);
}

void verdict_show(struct cli *cli, const struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const bool is_sound = e->is_examined && !v->count && !e->connector.is_unprobed;
	json_t *findings = json_array();
	const char *state = describe_state(&e->connector);
	const char *verdict = is_sound ? "; no fault found" : "";
	char monitor[EDID_BLOCK], mode[64];

	name_monitor(e, monitor);
	name_active_mode(e, mode, sizeof(mode));
	say(cli, "%s: %s%s%s%s", e->connector.full, state, *monitor ? ", " : "", monitor, verdict);
	if (e->is_examined || v->count)
		say_set_up(cli, v, mode);
	for (const struct fault *f = v->faults; f < v->faults + v->count; f++) {
		if (!f->follows)
			say_fault(cli, v, f);
		json_array_append_new(findings, report_fault(v, f));
	}
	if (e->is_examined && e->connector.connected)
		say_wrapped(cli, "link: ", wording_link(e, (char[WORDING_SIZE]){ 0 }));

	json_t *watch = link_show_watch(cli, &e->watched);
	json_t *notes = show_texts(cli, "note: ", &v->notes);
	json_t *steps = json_array();

	for (size_t n = 0; n < v->step_count; n++)
		json_array_append_new(steps, report_text(v->steps[n].text));
	if (is_sound)
		say_scope(cli, v);

	json_t *object =
		json_pack("{s:o, s:b, s:o, s:o, s:b, s:o, s:o, s:o, s:o, s:o, s:o}", "connector",
			  report_text(e->connector.full), "connected", e->connector.connected,
			  "driver", report_text(e->connector.driver_name), "monitor",
			  report_text(monitor), "overridden", e->overridden, "link", link_report(e),
			  "watch", watch, "findings", findings, "notes", notes, "checked",
			  show_texts(cli, NULL, &v->checked), "not_checked",
			  show_texts(cli, e->is_examined ? "not checked: " : NULL, &v->unchecked));

	report_set(object, "kernel", report_text(v->all->kernel));
	report_set(object, "mode_in_use", report_text(mode));
	report_set(object, "next_steps", steps);
	json_array_append_new(json_object_get(cli->report, "connectors"), object);
}
