#include "edit/checks.h"

#include "edid/fields/named.h"
#include "edid/linux/view.h"
#include "edit/codes.h"
#include "edit/lists.h"
#include "edit/modes.h"

#include <math.h>
#include <stdlib.h>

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
	struct sequence done;
	struct intent intent; /* of the last operation in @done */
	struct linux_view was[LINUX_SERIES], is[LINUX_SERIES];
	struct linux_modes extra, lost;
	size_t banned; /* how many of the extra modes an operation was meant to remove */
	struct edid sealed, best;
	struct editor trial;
};

/* 640x480 is added on purpose, where it is added at all. */
static bool is_new(const struct comparison *c, const struct linux_mode *m)
{
	if (edit_is_vga(m) && !m->inferred)
		return false;
	return !linux_find(&c->was[LINUX_6_1].modes, &m->mode) &&
	       !linux_find(&c->was[LINUX_6_12].modes, &m->mode) &&
	       !sequence_is_named(c->intent.adds, m);
}

/* Returns how many modes are not as they should be. */
static size_t compare(struct comparison *c, const struct editor *editor)
{
	const struct sequence step = { c->done.order + c->done.count - 1, 1 };

	editor_close(editor, &c->sealed);
	c->extra.count = c->lost.count = c->banned = 0;
	for (enum linux_series s = LINUX_6_1; s < LINUX_SERIES; s++) {
		const struct linux_modes *was = &c->was[s].modes, *is = &c->is[s].modes;

		linux_view_read(&c->sealed, s, &c->is[s]);
		for (const struct linux_mode *m = is->all; m < is->all + is->count; m++) {
			const bool is_banned = sequence_bans(c->done, m);

			c->banned += is_banned;
			if (is_banned || is_new(c, m))
				linux_keep(&c->extra, m);
		}
		for (const struct linux_mode *m = was->all; m < was->all + was->count; m++)
			if (!linux_find(is, &m->mode) && !sequence_removes(step, m))
				linux_keep(&c->lost, m);
	}
	return c->extra.count + c->lost.count;
}

/* Narrows @r by the method @cut, so that it excludes the modes in @c->extra. */
static void narrow(struct range_limits *r, enum cut cut, const struct comparison *c)
{
	struct range_limits hull = { .min_line_hz = UINT32_MAX };

	for (const struct linux_mode *m = c->was[LINUX_6_12].modes.all;
	     m < c->was[LINUX_6_12].modes.all + c->was[LINUX_6_12].modes.count; m++) {
		const uint32_t line_hz = 1000 * (uint32_t)lround(mode_line_hz(&m->mode) / 1000);

		if (!m->inferred || sequence_bans(c->done, m))
			continue;
		hull.min_line_hz = (uint32_t)min_size(hull.min_line_hz, line_hz);
		hull.max_line_hz = (uint32_t)max_size(hull.max_line_hz, line_hz);
		hull.max_pixel_clock_hz =
			max_u64(hull.max_pixel_clock_hz, 1000ULL * m->mode.clock_khz);
	}
	if (cut == CUT_CLOCK_AND_LINES && hull.max_line_hz)
		*r = (struct range_limits){ r->min_refresh_hz, r->max_refresh_hz, hull.min_line_hz,
					    hull.max_line_hz, hull.max_pixel_clock_hz };
	/*
	 * State a single line rate, above that of any mode that Linux could infer, as monitors with
	 * variable refresh do.
	 */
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
 * Applies @cut; false if it does not apply. In EDID 1.4, a listed timing counts even outside the
 * range limits, so the limits can be narrowed. In older versions they must cover all timings, and
 * inference can only be switched off.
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
	if (cut == CUT_AS_BEFORE && c->intent.adds && timing_range_limits(before, &old))
		r = old;
	narrow(&r, cut, c);
	/*
	 * Some drivers apply the stated clock to listed modes too, so it must not drop below
	 * theirs.
	 */
	r.max_pixel_clock_hz =
		max_u64(r.max_pixel_clock_hz, stated_hz < listed_hz ? stated_hz : listed_hz);
	descriptor_put_range(edid->bytes + range.at, revision, &r);
	return r.min_line_hz <= r.max_line_hz;
}

static void list_lost(struct editor *trial, struct comparison *c)
{
	/* List the modes that have a short code first, since any other takes a whole descriptor. */
	for (size_t pass = 0; pass < 2; pass++) {
		for (const struct linux_mode *m = c->lost.all; m < c->lost.all + c->lost.count; m++)
			if (!codes_add(trial, &m->mode, true) && pass)
				list_add_timing(trial, &m->mode);
		compare(c, trial);
	}
}

/*
 * Tries @cut, and returns a penalty for the modes that are still wrong, or SIZE_MAX if it does not
 * apply. One mode that should have been removed outweighs all the other faults.
 */
static size_t try_cut(struct editor *trial, const struct edid *before, enum cut cut,
		      struct comparison *c)
{
	compare(c, trial);
	/* Listing a lost mode may itself make Linux infer others, so that comes before the cut. */
	if (!c->extra.count)
		list_lost(trial, c);
	if (!make_cut(&trial->edid, before, cut, c))
		return SIZE_MAX;
	compare(c, trial);
	list_lost(trial, c);
	return LINUX_MAX_MODES * c->banned + c->extra.count + 2 * c->lost.count;
}

static enum status refuse_unread(const struct editor *editor, const struct mode *mode)
{
	error_set(editor->err, STATUS_REFUSED, "Linux would not read that mode from this EDID");
	if (mode_is_interlaced(mode))
		error_hint(
			editor->err,
			"Linux reads an interlaced timing rightly only as 1920x1080, or with 480 "
			"or 576 lines and a width of 720, 1440 or 2880. Make the modeline for one "
			"of those sizes, or pass 720x480i@60 or 720x576i@50");
	return editor->err->status;
}

static enum status conclude(const struct editor *editor, const struct comparison *c)
{
	const struct linux_modes *modes = &c->is[LINUX_6_12].modes;
	const struct request *adds = c->intent.adds;

	if (!adds)
		return STATUS_OK;

	const struct linux_mode *added = sequence_find_named(adds, modes);

	if (!added)
		return refuse_unread(editor, &adds->mode);
	if (c->intent.prefers && added != modes->all)
		return error_set(editor->err, STATUS_REFUSED,
				 "Linux would not prefer that mode from this EDID");
	if (!sequence_find_named(adds, &c->is[LINUX_6_1].modes))
		editor_note(editor,
			    "Linux 6.1 does not read the block that holds that mode; 6.12 does");
	return STATUS_OK;
}

static bool is_within(const struct range_limits *inner, const struct range_limits *outer)
{
	return inner->min_line_hz >= outer->min_line_hz &&
	       inner->max_line_hz <= outer->max_line_hz &&
	       inner->max_pixel_clock_hz <= outer->max_pixel_clock_hz;
}

static bool lists_a_mode_outside(const struct linux_modes *modes, const struct range_limits *r)
{
	for (const struct linux_mode *m = modes->all; m < modes->all + modes->count; m++) {
		const double line_hz = mode_line_hz(&m->mode);

		if (line_hz < r->min_line_hz - 500.0 || line_hz > r->max_line_hz + 500.0)
			return true;
	}
	return false;
}

static void note_cut(const struct editor *editor, const struct edid *before,
		     const struct linux_modes *modes)
{
	struct range_limits was, is;

	if (editor->edid.bytes[EDID_REVISION] < 4) {
		editor_note(editor, "the EDID no longer offers GTF, and lists the modes that Linux "
				    "inferred from it");
		return;
	}

	timing_range_limits(&editor->edid, &is);

	const bool narrower = timing_range_limits(before, &was) && is_within(&is, &was);

	editor_note(editor,
		    "the range limits are %s, so that Linux infers no other modes than before%s",
		    narrower ? "narrowed" : "changed",
		    lists_a_mode_outside(modes, &is) ?
			    ". Some listed modes lie outside their line rates, which EDID 1.4 "
			    "allows; Linux still offers them" :
			    "");
}

static enum status find_cut(struct editor *editor, const struct edid *before, struct comparison *c)
{
	struct editor *trial = &c->trial;
	struct error ignored;
	size_t min = SIZE_MAX;
	enum cut chosen = CUT_NOTHING;

	for (enum linux_series s = LINUX_6_1; s < LINUX_SERIES; s++)
		linux_view_read(before, s, &c->was[s]);
	if (!compare(c, editor))
		return conclude(editor, c);
	/* A new block is the last resort. */
	for (size_t n = 0; n < (size_t)CUTS << editor->grow && min; n++) {
		*trial = (struct editor){ .grow = n >= CUTS, .max = editor->max, .err = &ignored };
		edid_copy(&trial->edid, &editor->edid);

		const size_t faults = try_cut(trial, before, n % CUTS, c);

		if (faults < min && (n < CUTS || !faults)) {
			min = faults;
			chosen = n % CUTS;
			edid_copy(&c->best, &trial->edid);
		}
	}
	edid_copy(&editor->edid, &c->best);
	compare(c, editor);
	if (chosen > CUT_AS_BEFORE)
		note_cut(editor, before, &c->is[LINUX_6_12].modes);
	return conclude(editor, c);
}

enum status settle(struct editor *editor, const struct edid *before, struct sequence done)
{
	struct comparison *c = malloc(sizeof(*c));

	if (!c)
		return error_no_memory(editor->err);
	c->done = done;
	c->intent = operation_intent(done.order[done.count - 1]);

	const enum status status = find_cut(editor, before, c);

	free(c);
	return status;
}
