#include "commands/print/summary.h"

#include "cli/report.h"
#include "cli/terminal.h"
#include "edid/blocks/traits.h"
#include "edid/linux/desktop.h"
#include "edid/linux/view.h"

#include <string.h>

#define NAMES_PER_LINE 4

struct lists {
	const struct linux_modes *seen;
	struct linux_modes listed, skipped;
};

static void sort_timing(void *context, const struct timing *t)
{
	struct lists *l = context;
	const struct mode mode = t->vic ? mode_unrepeated(&t->mode) : t->mode;

	linux_keep(linux_find(l->seen, &mode) ? &l->listed : &l->skipped,
		   &(struct linux_mode){ mode, .hz = linux_hz(&mode) });
}

/* Adds lines that start with @verb and name the modes. */
static void name_modes(json_t *lines, const char *verb, const struct linux_modes *list)
{
	for (size_t n = 0; n < list->count; n += NAMES_PER_LINE) {
		char line[160], name[40];

		snprintf(line, sizeof(line), "%s", verb);
		for (size_t i = n; i < min_size(list->count, n + NAMES_PER_LINE); i++) {
			linux_name(&list->all[i].mode, name, sizeof(name));
			snprintf(line + strlen(line), sizeof(line) - strlen(line), "%s %s",
				 i > n ? "," : "", name);
		}
		json_array_append_new(lines, json_string(line));
	}
}

static json_t *differences(const struct edid *edid, const struct linux_view *view)
{
	static struct lists l;
	static struct linux_modes added;
	const struct linux_modes *seen = &view->modes;
	json_t *lines = json_array();
	struct timing first;
	struct traits traits;
	char name[40];

	l.seen = seen;
	l.listed.count = l.skipped.count = added.count = 0;
	timing_each(edid, sort_timing, &l);
	for (size_t n = 0; n < seen->count; n++)
		if (!linux_find(&l.listed, &seen->all[n].mode))
			linux_keep(&added, &seen->all[n]);
	mode_describe(&seen->all[0].mode, name, sizeof(name));
	if (seen->count &&
	    (!timing_preferred(edid, &first) || linux_find(seen, &first.mode) != seen->all))
		json_array_append_new(lines, json_sprintf("prefers %s", name));
	name_modes(lines, "adds", &added);
	name_modes(lines, "skips", &l.skipped);
	traits_read(edid, &traits);
	if (view->vrr_max_hz)
		json_array_append_new(lines,
				      json_sprintf("takes %u-%u Hz for the variable refresh range",
						   view->vrr_min_hz, view->vrr_max_hz));
	if (traits.hdr_count && !view->hdr10 && !view->hlg)
		json_array_append_new(lines, json_string("sees neither HDR10 nor HLG"));
	if (traits.depth > 8 && view->depth != traits.depth)
		json_array_append_new(lines, json_sprintf("takes %u bits per colour",
							  view->depth ? view->depth : 8));
	return lines;
}

static const char *desktop_hdr_text(const struct desktop_view *desktop,
				    const struct linux_view *kernel)
{
	if (desktop->hdr)
		return "offer HDR";
	if (desktop->pq && desktop->bt2020_rgb)
		return "may not offer HDR: KWin and gamescope read only the first CTA extension";
	if (desktop->pq)
		return "do not offer HDR: they want BT2020RGB in the colorimetry block too";
	return kernel->hdr10 ? "do not offer HDR: they do not read it where this EDID has it" :
			       NULL;
}

static void show_desktops(struct cli *cli, const struct edid *edid, const struct linux_view *kernel)
{
	struct desktop_view v;

	desktop_view_read(edid, &v);

	const char *hdr = desktop_hdr_text(&v, kernel);

	if (v.refusal)
		say(cli, "%-14s ignore this EDID, since %s", "Desktops:", v.refusal);
	else if (hdr)
		say(cli, "%-14s %s", "Desktops:", hdr);
	if (v.serial[0])
		say(cli, "%-14s know this monitor by the serial %s",
		    hdr ? "" : "Desktops:", v.serial);
	report_set(cli->report, "desktop",
		   json_pack("{s:b, s:b, s:b, s:b, s:b, s:f, s:o}", "parses", !v.refusal, "hdr",
			     v.hdr, "pq", v.pq, "hlg", v.hlg, "bt2020_rgb", v.bt2020_rgb,
			     "max_luminance_nits", v.peak_nits, "serial", report_text(v.serial)));
}

void linux_show(struct cli *cli, const struct edid *edid)
{
	static struct linux_view v;
	json_t *modes = json_array(), *lines;

	linux_view_read(edid, LINUX_6_12, &v);
	lines = differences(edid, &v);
	for (size_t i = 0; i < json_array_size(lines); i++)
		say(cli, "%-14s %s",
		    i ? "" : "Linux:", json_string_value(json_array_get(lines, i)));
	for (const struct linux_mode *m = v.modes.all; m < v.modes.all + v.modes.count; m++)
		json_array_append_new(modes,
				      json_pack("{s:i, s:i, s:b, s:i, s:I, s:b, s:b}", "width",
						(int)m->mode.width, "height", (int)m->mode.height,
						"interlaced", mode_is_interlaced(&m->mode),
						"refresh_hz", (int)m->hz, "pixel_clock_hz",
						(json_int_t)m->mode.clock_khz * 1000, "preferred",
						m->preferred, "inferred", m->inferred));
	report_set(cli->report, "linux",
		   json_pack("{s:o, s:o, s:b, s:i, s:i, s:i, s:i, s:i, s:b, s:b, s:i}", "modes",
			     modes, "differences", lines, "hdmi", v.is_hdmi, "max_tmds_mhz",
			     (int)(v.max_tmds_khz / 1000), "frl_gbit_s", (int)v.frl_gbit_s,
			     "bits_per_colour", (int)v.depth, "vrr_min_hz", (int)v.vrr_min_hz,
			     "vrr_max_hz", (int)v.vrr_max_hz, "hdr10", v.hdr10, "hlg", v.hlg,
			     "audio_channels", (int)v.channels));
	show_desktops(cli, edid, &v);
}
