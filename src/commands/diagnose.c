#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/donors.h"
#include "diagnose/chip.h"
#include "diagnose/overrides.h"
#include "diagnose/picture.h"
#include "edid/blocks/identity.h"
#include "override/override.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define WIDTH 76

static const char *mode;
static struct request request;

static const struct pool *default_donors(const struct edid *patient)
{
	static struct pool pool;
	/* The library's figures have no place in this report. */
	struct cli quiet = { .report = json_object() };

	pool_free(&pool);
	pool = (struct pool){ .patient = patient };

	const enum status status = donors_gather(&quiet, &pool);

	json_decref(quiet.report);
	return status ? NULL : &pool;
}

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

static json_t *show_texts(const struct cli *cli, const char *head, char texts[][VERDICT_TEXT],
			  size_t count)
{
	json_t *list = json_array();

	for (size_t n = 0; n < count; n++) {
		say_wrapped(cli, head, texts[n]);
		json_array_append_new(list, report_text(texts[n]));
	}
	return list;
}

static json_t *show_faults(const struct cli *cli, const struct verdict *v)
{
	json_t *list = json_array();

	for (const struct fault *f = v->faults; f < v->faults + v->count; f++) {
		json_t *object = json_pack("{s:s, s:o, s:o, s:b}", "cause", f->cause, "message",
					   report_text(f->message), "fix", report_text(f->fix),
					   "certain", f->certain);
		char head[48];

		snprintf(head, sizeof(head), "%s%s: ", f->cause,
			 f->certain ? "" : " (cause not certain)");
		say_wrapped(cli, head, f->message);
		if (f->fix[0])
			say(cli, "    fix: %s", f->fix);
		if (v->asked_donors &&
		    (!strcmp(f->cause, "corrupt-edid") || !strcmp(f->cause, "blank-chip")))
			report_set(object, "repairable", json_boolean(v->repairable));
		json_array_append_new(list, object);
	}
	return list;
}

/* The monitor is named by its model alone, so that the report can be pasted anywhere. */
static void show(struct cli *cli, struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const struct edid *edid = e->copy.size ? &e->copy : &e->chip.edid;
	struct identity id;
	char monitor[EDID_BLOCK] = "";

	if (edid->size && edid_has_header(edid->bytes) && edid_block_sums(edid->bytes)) {
		identity_read(edid, &id);
		snprintf(monitor, sizeof(monitor), "%s %04X%s%s", id.maker, id.product,
			 id.name[0] ? " " : "", id.name);
	}
	say(cli, "%s: %s%s%s%s", e->connector.full,
	    e->connector.connected ? "connected" : "nothing connected", *monitor ? ", " : "",
	    monitor,
	    v->count || !e->looks ? "" :
	    v->unchecked_count	  ? "; no fault in what could be seen" :
				    "; all is well");

	json_t *findings = show_faults(cli, v),
	       *notes = show_texts(cli, "note: ", v->notes, v->note_count);

	json_array_append_new(
		json_object_get(cli->report, "connectors"),
		json_pack("{s:o, s:b, s:o, s:o, s:b, s:o, s:o, s:o}", "connector",
			  report_text(e->connector.full), "connected", e->connector.connected,
			  "driver", report_text(e->connector.driver_name), "monitor",
			  report_text(monitor), "overridden", e->overridden, "findings", findings,
			  "notes", notes, "not_checked",
			  show_texts(cli, "not checked: ", v->unchecked, v->unchecked_count)));
}

/* Returns how many faults it has. @wants_mode: no other connector offers the mode of --mode. */
static size_t judge(struct cli *cli, const struct connector_evidence *e,
		    const struct connector_evidence *all, size_t count, bool wants_mode)
{
	static struct verdict v;

	v = (struct verdict){ e, geteuid() || getenv("SUDO_UID") ? "sudo " : "",
			      terminal_can_ask() ? "" : " --yes", .count = 0 };
	/* A broken override may be why the kernel's copy differs from the chip. */
	diagnose_overrides(&v, all, count);

	const size_t of_overrides = v.count;

	if (e->looks)
		diagnose_chip(&v, default_donors);
	if (of_overrides && v.count > of_overrides && override_hides(&e->connector) &&
	    !strcmp(v.faults[of_overrides].cause, "stale-copy"))
		v.count--;
	/* While the kernel has the wrong EDID or none, its modes say nothing more. */
	if (e->looks && v.count == of_overrides) {
		diagnose_mode(
			&v, mode && (wants_mode || diagnose_offers(e, &request)) ? &request : NULL,
			mode);
		diagnose_hdr_and_vrr(&v);
	}
	show(cli, &v);
	return v.count;
}

static enum status run(struct cli *cli)
{
	const char *name = cli->count ? cli->operands[0] : NULL;
	struct connector named;
	size_t count, faults = 0;
	bool offered = false;

	if (mode && request_parse(&request, mode, true, &cli->error))
		return cli->error.status;
	if (name && connector_find(name, &named, &cli->error))
		return error_prefix(&cli->error, name);

	struct connector *connectors = connector_list(&count);
	struct connector_evidence *all = calloc(count + 1, sizeof(*all));

	for (size_t n = 0; all && n < count; n++) {
		all[n].connector = connectors[n];
		all[n].looks = name ? !strcmp(connectors[n].full, named.full) :
				      connectors[n].connected &&
					       !text_starts_with(connectors[n].name, "Writeback");
	}
	free(connectors);
	if (!all)
		return error_no_memory(&cli->error);
	evidence_gather(all, count);
	report_set(cli->report, "connectors", json_array());
	for (size_t n = 0; n < count; n++)
		offered |= mode && diagnose_offers(&all[n], &request);
	for (size_t n = 0; n < count; n++)
		if (all[n].looks || (!name && !all[n].connector.connected))
			faults += judge(cli, &all[n], all, count, !offered);
	free(all);
	if (!count) {
		error_set(&cli->error, STATUS_NO_DEVICE,
			  "the kernel has no display connectors: no graphics driver is loaded");
		return error_hint(&cli->error, "if the kernel's command line has nomodeset, remove "
					       "it; 'ddctool list' shows the I2C buses");
	}
	return faults ? error_set(&cli->error, STATUS_DIFFERENT, "found %zu fault%s", faults,
				  faults > 1 ? "s" : "") :
			STATUS_OK;
}

const struct command command_diagnose = {
	.name = "diagnose",
	.operands = "[CONNECTOR]",
	.options = OPTIONS(OPTION_TEXT("mode", 0, "MODE", &mode,
				       "say why this mode, as 2560x1440@144, is not offered")),
	.summary = "Say why a screen is dark or a mode is missing, and what to run",
	.example = "diagnose HDMI-A-1 --mode 2560x1440@144",
	.run = run,
};
