#include "edit/settle.h"

#include "edid/fields/named.h"
#include "edid/linux/view.h"
#include "edit/codes.h"
#include "edit/lists.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_NAMED 4
/* Linux infers modes up to this much above the stated clock. */
#define CLOCK_SLACK_KHZ 5001

/* Ways to keep Linux from inferring modes, from the mildest. */
enum cut {
	CUT_NOTHING,
	CUT_AS_BEFORE,
	CUT_CLOCK,
	CUT_FAST_LINES,
	CUT_SLOW_LINES,
	CUT_CLOCK_AND_LINES,
	CUT_ALL,
	CUTS,
};

struct comparison {
	const struct intent *intent;
	struct linux_view was[LINUX_SERIES], is[LINUX_SERIES];
	struct linux_modes extra, lost;
	size_t banned; /* how many of the extra ones were to go */
	struct edid sealed, best;
	struct editor trial;
};

static bool is_banned(const struct intent *intent, const struct linux_mode *m)
{
	return (intent->removes && !intent->removes->by_vic &&
		(m->only_420 || !intent->removes->only_420) &&
		request_matches(intent->removes, &(struct timing){ .mode = m->mode })) ||
	       (intent->most_khz && linux_link_khz(m) > intent->most_khz) ||
	       (intent->most_hz && m->inferred &&
		(m->hz < intent->least_hz || m->hz > intent->most_hz)) ||
	       (intent->drops_420 && m->only_420);
}

static bool has_name(const struct request *request, const struct linux_mode *m)
{
	return request &&
	       (m->mode.width == request->mode.width ||
		m->mode.width == mode_unrepeated(&request->mode).width) &&
	       m->mode.height == request->mode.height &&
	       mode_is_interlaced(&m->mode) == mode_is_interlaced(&request->mode) &&
	       (m->hz == linux_hz(&request->mode) ||
		request_matches(request, &(struct timing){ .mode = m->mode }));
}

/* CTA-861 requires 640x480, which has a note of its own. */
static bool is_new(const struct comparison *c, const struct linux_mode *m)
{
	return !linux_find(&c->was[LINUX_6_1].modes, &m->mode) &&
	       !linux_find(&c->was[LINUX_6_12].modes, &m->mode) && !has_name(c->intent->adds, m) &&
	       (m->inferred || m->mode.width != 640 || m->mode.height != 480 || m->hz != 60);
}

/* Returns how many modes are not as they should be. */
static size_t compare(struct comparison *c, const struct editor *editor)
{
	const struct intent *intent = c->intent;
	const struct request *code =
		intent->removes && intent->removes->by_vic ? intent->removes : NULL;

	editor_close(editor, &c->sealed);
	c->extra.count = c->lost.count = c->banned = 0;
	for (enum linux_series s = LINUX_6_1; s < LINUX_SERIES; s++) {
		const struct linux_modes *was = &c->was[s].modes, *is = &c->is[s].modes;

		linux_view_read(&c->sealed, s, &c->is[s]);
		for (const struct linux_mode *m = is->all; m < is->all + is->count; m++) {
			c->banned += is_banned(intent, m);
			if (is_banned(intent, m) || is_new(c, m))
				linux_keep(&c->extra, m);
		}
		for (const struct linux_mode *m = was->all; m < was->all + was->count; m++)
			if (!is_banned(intent, m) && !has_name(code, m) &&
			    !linux_find(is, &m->mode))
				linux_keep(&c->lost, m);
	}
	return c->extra.count + c->lost.count;
}

/* Narrows @r so that it leaves out each of @extra. */
static void narrow(struct range_limits *r, enum cut cut, const struct comparison *c)
{
	struct range_limits hull = { .min_line_hz = UINT32_MAX };

	for (const struct linux_mode *m = c->was[LINUX_6_12].modes.all;
	     m < c->was[LINUX_6_12].modes.all + c->was[LINUX_6_12].modes.count; m++) {
		const uint32_t line_hz = 1000 * (uint32_t)lround(mode_line_hz(&m->mode) / 1000);

		if (!m->inferred || is_banned(c->intent, m))
			continue;
		hull.min_line_hz = (uint32_t)min_size(hull.min_line_hz, line_hz);
		hull.max_line_hz = (uint32_t)max_size(hull.max_line_hz, line_hz);
		hull.max_pixel_clock_hz =
			max_u64(hull.max_pixel_clock_hz, 1000ULL * m->mode.clock_khz);
	}
	if (cut == CUT_CLOCK_AND_LINES && hull.max_line_hz)
		*r = (struct range_limits){ r->min_refresh_hz, r->max_refresh_hz, hull.min_line_hz,
					    hull.max_line_hz, hull.max_pixel_clock_hz };
	/* As monitors with variable refresh do: one line rate, above that of any mode to infer. */
	if (cut == CUT_ALL)
		r->min_line_hz = r->max_line_hz = (uint32_t)max_size(r->max_line_hz, 255000);
	for (const struct linux_mode *m = c->extra.all; m < c->extra.all + c->extra.count; m++) {
		const uint32_t line_hz = 1000 * (uint32_t)lround(mode_line_hz(&m->mode) / 1000),
			       below_khz = (uint32_t)max_size(m->mode.clock_khz, 16000) -
					   CLOCK_SLACK_KHZ - 1;

		if (cut == CUT_CLOCK && r->max_pixel_clock_hz > 1000ULL * below_khz)
			r->max_pixel_clock_hz = below_khz / 10000 * 10000000ULL;
		if (cut == CUT_FAST_LINES)
			r->max_line_hz = (uint32_t)min_size(r->max_line_hz, line_hz - 1000);
		if (cut == CUT_SLOW_LINES)
			r->min_line_hz = (uint32_t)max_size(r->min_line_hz, line_hz + 1000);
	}
}

/*
 * In EDID 1.4 a listed timing counts even outside the range limits, so these can be narrowed.
 * Before that they must cover all timings, and inference can only be switched off.
 */
static bool make_cut(struct edid *edid, const struct edid *before, enum cut cut,
		     const struct comparison *c)
{
	const struct item base = named_block(edid, 0), range = item_first(edid, DESCRIPTOR_RANGE);
	const uint8_t revision = edid->bytes[EDID_REVISION];
	struct range_limits r, old;

	if (!cut)
		return true;
	if (!c->extra.count || !timing_range_limits(edid, &r) || (revision < 4 && cut != CUT_ALL))
		return false;
	if (revision < 4) {
		named_clear(edid, &base, "default_gtf", NULL);
		return true;
	}

	const struct linux_modes *now = &c->is[LINUX_6_12].modes;
	const uint64_t stated_hz = r.max_pixel_clock_hz;
	uint64_t listed_hz = 0;

	for (const struct linux_mode *m = now->all; m < now->all + now->count; m++)
		listed_hz = max_u64(listed_hz, m->inferred ? 0 : 1000ULL * m->mode.clock_khz);
	if (cut == CUT_AS_BEFORE && c->intent->adds && timing_range_limits(before, &old))
		r = old;
	narrow(&r, cut, c);
	/* Some drivers hold listed modes to the stated clock too. */
	r.max_pixel_clock_hz =
		max_u64(r.max_pixel_clock_hz, stated_hz < listed_hz ? stated_hz : listed_hz);
	descriptor_put_range(edid->bytes + range.at, revision, &r);
	return r.min_line_hz <= r.max_line_hz;
}

static void list_lost(struct editor *trial, struct comparison *c)
{
	/* Those with a short code first, since a timing takes a whole descriptor. */
	for (size_t pass = 0; pass < 2; pass++) {
		for (const struct linux_mode *m = c->lost.all; m < c->lost.all + c->lost.count; m++)
			if (!codes_add(trial, &m->mode, true) && pass)
				list_add_timing(trial, &m->mode);
		compare(c, trial);
	}
}

/* A mode that is still there and was to go weighs more than all others. */
static size_t try_cut(struct editor *trial, const struct edid *before, enum cut cut,
		      struct comparison *c)
{
	compare(c, trial);
	/* A mode that is listed anew may itself let Linux infer others. */
	if (!c->extra.count)
		list_lost(trial, c);
	if (!make_cut(&trial->edid, before, cut, c))
		return SIZE_MAX;
	compare(c, trial);
	list_lost(trial, c);
	return LINUX_MOST_MODES * c->banned + c->extra.count + 2 * c->lost.count;
}

static void note_modes(const struct editor *editor, const char *what,
		       const struct linux_modes *list)
{
	char names[160] = "", name[40];

	for (size_t n = 0; n < min_size(list->count, MOST_NAMED); n++) {
		mode_describe(&list->all[n].mode, name, sizeof(name));
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
			 n ? ", " : "", name);
	}
	if (list->count > MOST_NAMED)
		snprintf(names + strlen(names), sizeof(names) - strlen(names), " and %zu more",
			 list->count - MOST_NAMED);
	if (list->count)
		editor_note(editor, "Linux will %s %s%s", what, names,
			    editor->grow ? "" : "; with --grow there may be room to avoid that");
}

static bool has_mode(const struct linux_modes *modes, const struct request *request, size_t among)
{
	for (size_t n = 0; n < min_size(among, modes->count); n++)
		if (has_name(request, &modes->all[n]))
			return true;
	return false;
}

static enum status conclude(const struct editor *editor, const struct comparison *c)
{
	const struct linux_view *was = &c->was[LINUX_6_12], *is = &c->is[LINUX_6_12];
	const struct request *adds = c->intent->adds;
	const struct linux_mode *first = was->modes.all;
	char name[40];

	for (const struct linux_mode *m = c->extra.all; m < c->extra.all + c->extra.count; m++) {
		mode_describe(&m->mode, name, sizeof(name));
		if (is_banned(c->intent, m))
			return error_set(editor->err, STATUS_REFUSED,
					 "Linux would still list %s, at %.1f MHz", name,
					 m->mode.clock_khz / 1e3);
	}
	if (adds && !has_mode(&is->modes, adds, SIZE_MAX))
		return error_set(editor->err, STATUS_REFUSED,
				 "Linux would not read that mode from this EDID");
	if (adds && c->intent->prefers && !has_mode(&is->modes, adds, 1))
		return error_set(editor->err, STATUS_REFUSED,
				 "Linux would not prefer that mode from this EDID");
	if (adds && !has_mode(&c->is[LINUX_6_1].modes, adds, SIZE_MAX))
		editor_note(editor,
			    "Linux 6.1 does not read the block that holds that mode; 6.12 does");
	mode_describe(&is->modes.all[0].mode, name, sizeof(name));
	if (first->preferred && !c->intent->prefers && !c->intent->removes &&
	    !is_banned(c->intent, first) && linux_find(&is->modes, &first->mode) != is->modes.all)
		editor_note(editor, "Linux will now start with %s", name);
	note_modes(editor, "also list", &c->extra);
	note_modes(editor, "no longer list", &c->lost);
	if (!c->intent->changes_vrr && !editor->is_new &&
	    (was->vrr_min_hz != is->vrr_min_hz || was->vrr_max_hz != is->vrr_max_hz))
		editor_note(
			editor,
			"Linux will take %u-%u Hz for the variable refresh range, and not %u-%u Hz",
			is->vrr_min_hz, is->vrr_max_hz, was->vrr_min_hz, was->vrr_max_hz);
	return STATUS_OK;
}

static enum status find_cut(struct editor *editor, const struct edid *before, struct comparison *c)
{
	struct editor *trial = &c->trial;
	struct error ignored;
	size_t least = SIZE_MAX;
	enum cut chosen = CUT_NOTHING;

	for (enum linux_series s = LINUX_6_1; s < LINUX_SERIES; s++)
		linux_view_read(before, s, &c->was[s]);
	if (!compare(c, editor))
		return conclude(editor, c);
	/* A new block is the last resort. */
	for (size_t n = 0; n < (size_t)CUTS << editor->grow && least; n++) {
		*trial =
			(struct editor){ .grow = n >= CUTS, .most = editor->most, .err = &ignored };
		edid_copy(&trial->edid, &editor->edid);

		const size_t faults = try_cut(trial, before, n % CUTS, c);

		if (faults < least && (n < CUTS || !faults)) {
			least = faults;
			chosen = n % CUTS;
			edid_copy(&c->best, &trial->edid);
		}
	}
	if (chosen > CUT_AS_BEFORE)
		editor_note(editor, c->best.bytes[EDID_REVISION] < 4 ?
					    "the EDID no longer offers GTF, and lists the modes "
					    "that Linux inferred from it" :
					    "the range limits are narrowed, so that Linux infers "
					    "no other modes than before");
	edid_copy(&editor->edid, &c->best);
	compare(c, editor);
	return conclude(editor, c);
}

enum status settle(struct editor *editor, const struct edid *before, const struct intent *intent)
{
	struct comparison *c = malloc(sizeof(*c));

	if (!c)
		return error_no_memory(editor->err);
	c->intent = intent;

	const enum status status = find_cut(editor, before, c);

	free(c);
	return status;
}
