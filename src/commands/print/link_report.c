#include "commands/print/link_report.h"

#include "cli/report.h"
#include "cli/terminal.h"
#include "diagnose/changes.h"
#include "diagnose/link_signal.h"

#include <math.h>

static json_t *number(uint32_t value)
{
	return value ? json_integer(value) : json_null();
}

static json_t *thousandths(double value)
{
	return value > 0 ? json_real(round(value) / 1e3) : json_null();
}

static json_t *yes_or_no(enum answer answer)
{
	return answer == UNKNOWN ? json_null() : json_boolean(answer == YES);
}

static json_t *report_adapter(const struct link_adapter *a)
{
	static const char *const kinds[] = { NULL,
					     "type-1",
					     "type-2",
					     "lspcon",
					     "hdmi-converter",
					     "dvi-converter",
					     "vga-converter",
					     "branch" };

	if (!a->kind)
		return json_null();
	return json_pack("{s:s, s:o, s:o, s:b, s:o, s:o, s:o}", "kind", kinds[a->kind], "name",
			 report_text(a->name), "max_mhz", thousandths(a->max_khz), "limit_assumed",
			 a->limit_is_assumed, "max_bits", number(a->max_bits), "max_gbit_s",
			 number(a->frl_gbit_s), "ycbcr420", yes_or_no(a->carries_420));
}

static const char *kind_of(const struct connector *c)
{
	static const char *const kinds[PORT_VIRTUAL + 1] = {
		[PORT_VGA] = "vga", [PORT_DVI] = "dvi", [PORT_HDMI] = "hdmi"
	};

	return connector_is_displayport(c) ? "displayport" : kinds[c->port];
}

/* The link that the monitor offers. HDMI states it in the EDID, and TMDS sends ten bits a clock. */
static struct lanes offered_by(const struct connector_evidence *e)
{
	if (e->link.has_dpcd ||
	    (connector_is_displayport(&e->connector) && !e->registers.is_passive))
		return e->link.offered;
	if (e->view.frl_gbit_s)
		return bandwidth_frl_of_rate(e->view.frl_gbit_s);
	return (struct lanes){ e->view.max_tmds_khz ? 3 : 0, e->view.max_tmds_khz / 100 };
}

json_t *link_report(const struct connector_evidence *e)
{
	const struct link *link = &e->link;
	const struct lanes offered = offered_by(e);
	json_t *object = json_pack(
		"{s:o, s:o, s:o, s:o, s:o, s:o}", "kind", report_text(kind_of(&e->connector)), "on",
		signal_is_unknown(e) ? json_null() : json_boolean(signal_is_sent(e)), "lanes",
		number(link->in_use.count), "lane_gbit_s", thousandths(link->in_use.mbit_s),
		"max_lanes", number(offered.count), "max_lane_gbit_s", thousandths(offered.mbit_s));

	report_set(object, "dsc_offered", yes_or_no(link->dsc_offered));
	report_set(object, "dsc", yes_or_no(link->dsc));
	report_set(object, "mst", yes_or_no(link->mst));
	report_set(object, "asleep", yes_or_no(link->asleep));
	report_set(object, "locked", yes_or_no(link->locked));
	report_set(object, "scrambling", yes_or_no(link->descrambles));
	report_set(object, "adapter", report_adapter(&link->adapter));
	return object;
}

void link_report_limit(json_t *finding, const struct limit *limit)
{
	static const char *const parts[] = { NULL, "edid", "link", "adapter", "driver" };
	json_t *workarounds = json_array(), *all = json_array();

	for (size_t n = LIMIT_EDID; n < COUNT_OF(parts); n++)
		if (limit->parts & (1U << n))
			json_array_append_new(all, json_string(parts[n]));
	for (size_t n = 0; n < limit->workaround_count; n++)
		json_array_append_new(workarounds, json_string(limit->would_fit[n]));
	report_set(finding, "limit", report_text(parts[limit->part]));
	report_set(finding, "limits", all);
	report_set(finding, "needed_mhz", thousandths(limit->needed_khz));
	report_set(finding, "available_mhz", thousandths(limit->available_khz));
	report_set(finding, "needed_gbit_s", thousandths(limit->needed_khz * 24e-3));
	report_set(finding, "available_gbit_s", thousandths(limit->available_khz * 24e-3));
	report_set(finding, "would_fit", workarounds);
}

json_t *link_show_watch(const struct cli *cli, const struct watched *w)
{
	char text[CHANGES_TEXT];

	if (!w->ms)
		return json_null();

	json_t *events = json_array();

	say(cli, "  watched for %.1f s:%s", w->ms / 1e3, w->count ? "" : " nothing changed");
	for (const struct link_event *event = w->events; event < w->events + w->count; event++) {
		say(cli, "    at %.1f s, %s", event->at_ms / 1e3, changes_describe(event, text));
		json_array_append_new(
			events, json_pack("{s:f, s:s, s:o, s:s}", "at_s", event->at_ms / 1e3,
					  "event", event_names[event->kind], "count",
					  number(event->kind == EVENT_ERRORS ? event->count : 0),
					  "message", text));
	}
	if (w->dropped)
		say(cli, "    and %u more", w->dropped);
	return json_pack("{s:f, s:o, s:I}", "seconds", w->ms / 1e3, "events", events, "more_events",
			 (json_int_t)w->dropped);
}
