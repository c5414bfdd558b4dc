#include "commands/print/verdict.h"

#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/print/link.h"
#include "diagnose/judge/causes.h"
#include "diagnose/judge/wording.h"
#include "edid/blocks/identity.h"

#include <string.h>

#define WIDTH 76

/* Breaks @text into lines at its spaces. */
static void say_wrapped(const struct cli *cli, const char *head, const char *text)
{
	char all[2 * VERDICT_TEXT];

	snprintf(all, sizeof(all), "%s%s", head, text);
	for (const char *at = all; *at; at += strspn(at, " ")) {
		const char *space = strlen(at) > WIDTH ? memrchr(at, ' ', WIDTH) : NULL;
		const int length = (int)(space ? (size_t)(space - at) : strlen(at));

		say(cli, "%s%.*s", at == all ? "  " : "    ", length, at);
		at += length;
	}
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

static json_t *show_fault(const struct cli *cli, const struct verdict *v, const struct fault *f)
{
	json_t *object = json_pack("{s:s, s:o, s:o, s:b}", "cause", causes[f->cause].name,
				   "message", report_text(f->message), "fix", report_text(f->fix),
				   "certain", f->certain);
	char head[48];

	snprintf(head, sizeof(head), "%s%s: ", causes[f->cause].name,
		 f->certain ? "" : " (cause not certain)");
	say_wrapped(cli, head, f->message);
	if (f->fix[0])
		say(cli, "    fix: %s", f->fix);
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
	snprintf(line + strlen(line), sizeof(line) - strlen(line),
		 "; not the picture itself, the desktop's settings%s",
		 v->unchecked.count ? ", or what follows" : " or the monitor's");
	say_wrapped(cli, "checked: ", line);
}

/* The monitor is named by its model alone, so that the report can be pasted anywhere. */
static void name_monitor(const struct connector_evidence *e, char monitor[EDID_BLOCK])
{
	const bool by_copy = e->copy.size && !(identity_is_stand_in(&e->copy) && e->chip.edid.size);
	const struct edid *edid = by_copy ? &e->copy : &e->chip.edid;
	struct identity id;

	monitor[0] = '\0';
	if (!e->looks || !edid->size || !edid_has_header(edid->bytes) ||
	    !edid_block_sums(edid->bytes))
		return;
	identity_read(edid, &id);
	snprintf(monitor, EDID_BLOCK, "%s %04X%s%s", id.maker, id.product, id.name[0] ? " " : "",
		 id.name);
}

static const char *describe_state(const struct connector *c)
{
	if (c->is_unprobed)
		return "status unknown";
	return c->connected ? "connected" : "nothing connected";
}

void verdict_show(struct cli *cli, const struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const bool is_sound = e->looks && !v->count && !e->connector.is_unprobed;
	json_t *findings = json_array();
	const char *state = describe_state(&e->connector);
	const char *verdict = is_sound ? "; no fault found" : "";
	char monitor[EDID_BLOCK];

	name_monitor(e, monitor);
	say(cli, "%s: %s%s%s%s", e->connector.full, state, *monitor ? ", " : "", monitor, verdict);
	if (e->looks && e->connector.connected)
		say_wrapped(cli, "link: ", wording_link(e, (char[WORDING_SIZE]){ 0 }));

	json_t *watch = link_show_watch(cli, &e->watched);

	for (const struct fault *f = v->faults; f < v->faults + v->count; f++)
		json_array_append_new(findings, show_fault(cli, v, f));

	json_t *notes = show_texts(cli, "note: ", &v->notes);

	if (is_sound)
		say_scope(cli, v);
	json_array_append_new(
		json_object_get(cli->report, "connectors"),
		json_pack("{s:o, s:b, s:o, s:o, s:b, s:o, s:o, s:o, s:o, s:o, s:o}", "connector",
			  report_text(e->connector.full), "connected", e->connector.connected,
			  "driver", report_text(e->connector.driver_name), "monitor",
			  report_text(monitor), "overridden", e->overridden, "link", link_report(e),
			  "watch", watch, "findings", findings, "notes", notes, "checked",
			  show_texts(cli, NULL, &v->checked), "not_checked",
			  show_texts(cli, e->looks ? "not checked: " : NULL, &v->unchecked)));
}
