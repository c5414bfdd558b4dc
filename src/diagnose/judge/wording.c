#include "diagnose/judge/wording.h"

#include "base/text.h"
#include "diagnose/link_signal.h"

#include <stdio.h>
#include <string.h>

#define add(text, ...) text_append(text, WORDING_SIZE, __VA_ARGS__)

const char *wording_lanes(struct lanes lanes, char text[WORDING_SIZE])
{
	snprintf(text, WORDING_SIZE, "%u lane%s at %g Gbit/s", lanes.count,
		 text_plural(lanes.count), lanes.mbit_s / 1e3);
	return text;
}

const char *wording_adapter(const struct link_adapter *a, char text[WORDING_SIZE])
{
	static const char *const kinds[] = {
		[ADAPTER_NONE] = "an unknown adapter",
		[ADAPTER_TYPE_1] = "a passive DP++ adapter of type 1",
		[ADAPTER_TYPE_2] = "a passive DP++ adapter of type 2",
		[ADAPTER_LSPCON] = "an LSPCON converter",
		[ADAPTER_TO_HDMI] = "an HDMI converter",
		[ADAPTER_TO_DVI] = "a DVI converter",
		[ADAPTER_TO_VGA] = "a VGA converter",
		[ADAPTER_BRANCH] = "a hub or dock",
	};

	snprintf(text, WORDING_SIZE, "%s", kinds[a->kind]);
	if (a->max_khz)
		add(text,
		    a->limit_is_assumed ? " that states no limit, for which Linux assumes %g MHz" :
					  " limited to %g MHz",
		    a->max_khz / 1e3);
	if (a->frl_gbit_s)
		add(text, ", or %u Gbit/s on a fixed rate link", a->frl_gbit_s);
	if (a->name[0] && a->kind >= ADAPTER_TO_HDMI)
		add(text, " (\"%s\")", a->name);
	return text;
}

static void add_displayport(const struct connector_evidence *e, char text[WORDING_SIZE])
{
	const struct link *link = &e->link;
	const struct lanes max = link->offered;
	char lanes[WORDING_SIZE];

	if (link->in_use.count)
		add(text, ", %s", wording_lanes(link->in_use, lanes));
	if (link->dsc == YES)
		add(text, " with DSC");
	if (max.count && max.mbit_s &&
	    (max.count != link->in_use.count || max.mbit_s != link->in_use.mbit_s))
		add(text, " (the %s can do %u at %g%s)", link->adapter.kind ? "adapter" : "monitor",
		    max.count, max.mbit_s / 1e3, link->in_use.count ? "" : " Gbit/s");
}

static void add_hdmi(const struct connector_evidence *e, char text[WORDING_SIZE])
{
	const struct link *link = &e->link;
	char lanes[WORDING_SIZE];

	if (link->is_fixed_rate)
		add(text, ", a fixed rate link of %s", wording_lanes(link->in_use, lanes));
	else if (link->has_scdc && signal_is_sent(e))
		add(text, ", TMDS %s scrambling", link->descrambles == YES ? "with" : "without");
	if (e->view.frl_gbit_s)
		add(text, " (the monitor can do %u Gbit/s)", e->view.frl_gbit_s);
	else if (e->view.max_tmds_khz)
		add(text, " (the monitor can do %u MHz)", e->view.max_tmds_khz / 1000);
}

const char *wording_link(const struct connector_evidence *e, char text[WORDING_SIZE])
{
	const struct connector *c = &e->connector;
	const struct link *link = &e->link;
	char adapter[WORDING_SIZE];

	if (connector_is_displayport(c))
		snprintf(text, WORDING_SIZE, "DisplayPort%s",
			 c->port == PORT_MST ? " behind an MST hub" : "");
	else
		snprintf(text, WORDING_SIZE, "%.*s", (int)strcspn(c->name, "-"), c->name);
	if (link->has_dpcd)
		add_displayport(e, text);
	else if (c->port == PORT_HDMI || c->port == PORT_DVI || e->registers.is_passive)
		add_hdmi(e, text);
	else if (connector_is_displayport(c))
		add(text, ", lanes and rate unknown");
	if (link->adapter.kind || e->registers.is_passive)
		add(text, ", through %s", wording_adapter(&link->adapter, adapter));
	if (!signal_is_sent(e) && !signal_is_unknown(e))
		add(text, "; the output is %s", e->is_on || e->is_asleep ? "asleep" : "off");
	return text;
}
