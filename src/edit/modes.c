#include "edit/modes.h"

#include "edid/blocks/cta.h"
#include "edid/blocks/displayid.h"
#include "edid/fields/named.h"
#include "edid/linux/modes.h"
#include "edit/codes.h"
#include "edit/hdmi_link.h"
#include "edit/limits.h"
#include "edit/lists.h"

#include <string.h>

static bool is_420(const void *context, const struct timing *t)
{
	(void)context;
	return t->item.tag == CTA_420_VIDEO;
}

/* A request, and the EDID in which it is looked for. */
struct wish {
	const struct edid *edid;
	const struct request *request;
	uint32_t khz;
};

/* Linux takes some codes for another mode than the standards do. */
static bool is_requested(const void *context, const struct timing *t)
{
	const struct wish *w = context;
	struct timing read = *t;

	if (w->request->only_420 && !is_420(NULL, t))
		return false;
	return request_matches(w->request, t) ||
	       (linux_mode_of(w->edid, LINUX_6_12, t, &read.mode) &&
		request_matches(w->request, &read));
}

/*
 * Whether @t already provides the requested mode. A request by VIC is met only by a video data
 * block. A mode that is 4:2:0 only, or that Linux skips, does not count.
 */
static bool satisfies(const void *context, const struct timing *t)
{
	const struct wish *w = context;
	struct mode read;

	if (!request_matches(w->request, t) || is_420(NULL, t))
		return false;
	if (w->request->by_vic)
		return t->item.tag == CTA_VIDEO;
	if (!linux_mode_of(w->edid, LINUX_6_12, t, &read) || read.height != t->mode.height)
		return false;
	return t->listed_as != LISTED_AS_STANDARD || linux_mode_of(w->edid, LINUX_6_1, t, &read);
}

static bool is_420_of_vic(const void *vic, const struct timing *t)
{
	return is_420(NULL, t) && t->vic == *(const uint32_t *)vic;
}

static bool is_detailed_as(const void *mode, const struct timing *t)
{
	return t->listed_as == LISTED_AS_ITEM && mode_equals(mode, &t->mode);
}

static bool is_flagged(const void *edid, const struct timing *t)
{
	return timing_has_flag(t) &&
	       displayid_is_preferred(((const struct edid *)edid)->bytes + t->offset);
}

static bool has_flag(const void *context, const struct timing *t)
{
	(void)context;
	return timing_has_flag(t);
}

static bool has_flag_as(const void *mode, const struct timing *t)
{
	return timing_has_flag(t) && mode_equals(mode, &t->mode);
}

static bool make_descriptor(const struct edid *edid, const struct mode *mode, uint8_t *descriptor)
{
	if (!descriptor_put_mode(descriptor, mode))
		return false;
	descriptor_put_size(descriptor, timing_screen_size(edid));
	return true;
}

static bool fits_descriptor(const struct mode *mode)
{
	return descriptor_put_mode((uint8_t[DESCRIPTOR_SIZE]){ 0 }, mode);
}

/*
 * DisplayID requires one of its timings to be preferred. So a new DisplayID block first gets a copy
 * of the base block's preferred timing.
 */
static enum status add_to_displayid(struct editor *editor, const struct mode *mode)
{
	struct timing first;

	if (!edid_find_block(&editor->edid, EDID_TAG_DISPLAYID) &&
	    timing_preferred(&editor->edid, &first) &&
	    displayid_put_mode((uint8_t[DISPLAYID_TIMING]){ 0 }, 10, &first.mode) &&
	    list_add_displayid(editor, &first.mode, true))
		return editor->err->status;
	return list_add_displayid(editor, mode, false);
}

static bool is_vga(const void *context, const struct timing *timing)
{
	(void)context;
	return timing->vic == 1 ||
	       (timing->listed_as == LISTED_AS_BIT && mode_equals(&timing->mode, mode_of_vic(1)));
}

void edit_add_vga(struct editor *editor)
{
	struct item base = named_block(&editor->edid, 0);
	struct timing found;

	if (!editor->lists_vga || !edid_find_block(&editor->edid, EDID_TAG_CTA) ||
	    list_find(&editor->edid, is_vga, NULL, &found))
		return;
	named_set_words(&editor->edid, &base, "established_timings", "640x480@60");
	limits_widen(editor, mode_of_vic(1));
}

bool edit_is_vga(const struct linux_mode *m)
{
	return m->mode.width == 640 && m->mode.height == 480 && m->hz == 60;
}

/* 720x480 has the same line rate, but for the rounding of its clock. */
bool edit_reaches_vga(const struct mode *mode)
{
	return mode_line_hz(mode) >= 0.999 * mode_line_hz(mode_of_vic(1));
}

static enum status add_vic(struct editor *editor, uint32_t vic)
{
	struct timing only_420;
	const bool was_420 = list_find(&editor->edid, is_420_of_vic, &vic, &only_420);

	if (was_420)
		list_remove(editor, &only_420);
	return list_add_vic(editor, vic, was_420);
}

static bool is_there(struct editor *editor, const struct request *request)
{
	struct timing found;

	if (!list_find(&editor->edid, satisfies, &(struct wish){ &editor->edid, request, 0 },
		       &found))
		return false;
	/* It may be listed, and yet too fast for the link that the EDID states. */
	if (!editor->is_new)
		hdmi_link_admit(editor, found.mode.clock_khz);
	return true;
}

static bool is_analog(const struct edid *edid)
{
	const struct item base = named_block(edid, 0);

	return !named_bits(edid, &base, "digital");
}

static bool is_detailed(const struct timing *t)
{
	return t->listed_as == LISTED_AS_ITEM || timing_has_flag(t);
}

static bool is_detailed_of_size(const void *mode, const struct timing *t)
{
	const struct mode *m = mode;

	if (!is_detailed(t))
		return false;
	if (t->mode.width != m->width || t->mode.height != m->height)
		return false;
	if (mode_is_interlaced(&t->mode) != mode_is_interlaced(m))
		return false;
	return t->mode.clock_khz && t->mode.h_back >= 0 && t->mode.v_back >= 0;
}

/*
 * Resolves the parts of @r that depend on the display: its own blanking for ",own", or full
 * blanking for an analog input.
 */
static enum status suit_display(struct editor *editor, struct request *r)
{
	struct timing own;

	if (r->own) {
		if (!list_find(&editor->edid, is_detailed_of_size, &r->mode, &own)) {
			error_set(editor->err, STATUS_REFUSED,
				  "the EDID has no detailed timing of %ux%u to take the blanking "
				  "from",
				  r->mode.width, r->mode.height);
			return error_hint(editor->err, "leave out ,own, or give a modeline");
		}

		const double khz = own.mode.clock_khz * r->hz / mode_refresh_hz(&own.mode);

		*r = (struct request){ own.mode, .exact = true, .hz = r->hz };
		r->mode.clock_khz = khz < UINT32_MAX ? 10 * (uint32_t)(khz / 10 + 0.5) : UINT32_MAX;
	} else if (r->full.width && is_analog(&editor->edid)) {
		r->mode = r->full;
	}
	if (r->by_formula && request_misses_rate(&r->mode, r->hz))
		editor_note(editor,
			    "that formula gives %ux%u a rate of %.4g Hz, and not %g Hz; with no "
			    "formula named, the clock is set to meet the rate",
			    r->mode.width, r->mode.height, mode_refresh_hz(&r->mode), r->hz);
	return request_check_clock(&r->mode, editor->err);
}

static bool has_other_size(const void *mode, const struct timing *t)
{
	const struct mode *m = mode;

	return !is_vga(NULL, t) && (t->mode.width != m->width || t->mode.height != m->height);
}

/* A display that lists only one size has no scaler, and may take no other blanking than its own. */
static void note_foreign_blanking(const struct editor *editor, const struct request *r)
{
	const struct mode *m = &r->mode;
	struct timing own;

	if (editor->is_new || r->exact || is_analog(&editor->edid))
		return;
	if (list_find(&editor->edid, has_other_size, m, &own) ||
	    !list_find(&editor->edid, is_detailed_of_size, m, &own))
		return;
	own.mode.clock_khz = m->clock_khz;
	if (!mode_equals(&own.mode, m))
		editor_note(editor,
			    "that mode gets %s, but a panel may take only its own blanking: "
			    "%ux%u@%g,own keeps that",
			    r->vic ? "a TV's timing" : "a standard timing", m->width, m->height,
			    r->hz);
}

static bool is_to_list_as_vic(const struct editor *editor, const struct request *request)
{
	if (request->by_vic)
		return true;
	if (!request->vic || !linux_reads_link(&editor->edid))
		return false;
	if (editor->all_vics)
		return true;
	/*
	 * A VIC takes only one byte. But drivers that predate the VICs above 127 do know DisplayID,
	 * so those modes are better listed there.
	 */
	return request->vic < 128 && item_first(&editor->edid, CTA_VIDEO).at;
}

static enum status add_mode(struct editor *editor, const struct request *request)
{
	/* Linux 6.12 reads no VICs from an analog monitor. */
	const bool reads_vics = linux_reads_link(&editor->edid);
	const bool as_vic = is_to_list_as_vic(editor, request);
	struct request plain = *request;

	if (as_vic && !is_there(editor, request)) {
		note_foreign_blanking(editor, request);
		if (add_vic(editor, request->vic))
			return editor->err->status;
		limits_widen(editor, mode_of_vic(request->vic));
	}
	plain.by_vic = false;
	if ((as_vic && reads_vics) || is_there(editor, &plain))
		return STATUS_OK;
	note_foreign_blanking(editor, request);

	/* An established timing takes no room. */
	const bool is_established = !request->exact && !mode_is_interlaced(&plain.mode) &&
				    codes_add_established(editor, &plain.mode);

	if (!is_established && (fits_descriptor(&plain.mode) ? list_add_timing : add_to_displayid)(
				       editor, &plain.mode))
		return editor->err->status;
	limits_widen(editor, &plain.mode);
	return STATUS_OK;
}

/*
 * Makes @mode the only DisplayID timing with the preferred flag, and adds it there if needed. Does
 * nothing if no timing had the flag, unless @adds.
 */
static enum status move_flag(struct editor *editor, const struct mode *mode, bool adds)
{
	struct edid *edid = &editor->edid;
	struct timing t;

	for (; list_find(edid, is_flagged, edid, &t); adds = true)
		displayid_set_preferred(edid->bytes + t.offset, false);
	if (!adds)
		return STATUS_OK;
	if (!list_find(edid, has_flag_as, mode, &t))
		return list_add_displayid(editor, mode, true);
	displayid_set_preferred(edid->bytes + t.offset, true);
	return STATUS_OK;
}

static enum status put_first(struct editor *editor, const struct mode *mode)
{
	uint8_t descriptor[DESCRIPTOR_SIZE];
	struct timing listed;
	const bool is_listed = list_find(&editor->edid, is_detailed_as, mode, &listed);

	if (is_listed)
		memcpy(descriptor, editor->edid.bytes + listed.offset, DESCRIPTOR_SIZE);
	else
		make_descriptor(&editor->edid, mode, descriptor);
	return list_put_first(editor, descriptor, is_listed ? &listed : NULL);
}

static bool is_detailed_request(const void *request, const struct timing *t)
{
	return is_detailed(t) && request_matches(request, t);
}

/* Among preferred modes, Linux takes the largest, and then the fastest. */
static bool outranks(const struct mode *a, const struct mode *b)
{
	const uint64_t area = (uint64_t)a->width * a->height,
		       other = (uint64_t)b->width * b->height;

	return area != other ? area > other : linux_hz(a) > linux_hz(b);
}

/* The mode that is to follow @gone as the preferred one. */
struct succession {
	const struct edid *edid;
	struct mode gone;
	struct timing best;
	bool any;
	bool flagged; /* search only DisplayID's timings */
	bool below; /* Linux must rank it below @gone */
};

static double merit(const struct succession *s, const struct timing *t)
{
	const struct mode *m = &t->mode;
	const double area = (double)m->width * m->height;
	const bool is_larger = m->width > s->gone.width || m->height > s->gone.height;
	const double by_size = is_larger ? -area : area;

	/* Best is the old size or the nearest below it; then progressive; then the highest rate. */
	return by_size * (mode_is_interlaced(m) ? 0.4 : 1) * 4096 + 2 * mode_refresh_hz(m) +
	       (t->listed_as == LISTED_AS_ITEM);
}

static bool can_succeed(const struct succession *s, const struct timing *t)
{
	if (t->mode.clock_khz < 10000)
		return false;
	if (s->below && !outranks(&s->gone, &t->mode))
		return false;
	if (s->flagged)
		return timing_has_flag(t);
	return !is_420(NULL, t) && fits_descriptor(&t->mode);
}

static void consider_successor(void *context, const struct timing *t)
{
	struct succession *s = context;
	struct mode read;

	s->any = true;
	if (!linux_mode_of(s->edid, LINUX_6_12, t, &read) || read.width != t->mode.width ||
	    read.height != t->mode.height)
		return;
	if (can_succeed(s, t) && (!s->best.source || merit(s, t) > merit(s, &s->best)))
		s->best = *t;
}

/*
 * Linux also marks the first descriptor as preferred. If that would outrank @mode, which only
 * DisplayID can hold, a lower mode is put first.
 */
static enum status demote_first(struct editor *editor, const struct mode *mode)
{
	struct succession s = { &editor->edid, *mode, .below = true };
	struct timing first;

	if (!timing_preferred(&editor->edid, &first) || outranks(mode, &first.mode))
		return STATUS_OK;
	timing_each(&editor->edid, consider_successor, &s);
	/* Where nothing smaller is listed, the same size at 60 Hz stands in. */
	if (!s.best.source &&
	    (!mode_calculate(&s.best.mode, is_analog(&editor->edid) ? FORMULA_CVT : FORMULA_CVT_RB,
			     mode->width, mode->height, 60) ||
	     !fits_descriptor(&s.best.mode)))
		s.best.mode = *mode_of_vic(1);
	return put_first(editor, &s.best.mode);
}

static enum status prefer_mode(struct editor *editor, const struct request *request)
{
	struct timing listed;
	/* The monitor's own figures for that size and rate are better than a standard's. */
	const bool own = list_find(&editor->edid, is_detailed_request, request, &listed) ||
			 (!request->exact &&
			  list_find(&editor->edid, satisfies,
				    &(struct wish){ &editor->edid, request, 0 }, &listed));
	const struct mode mode = own ? listed.mode : descriptor_fit_porch(&request->mode);
	const bool fits = fits_descriptor(&mode);

	if (!own)
		note_foreign_blanking(editor, request);
	if ((fits ? put_first : demote_first)(editor, &mode) || move_flag(editor, &mode, !fits))
		return editor->err->status;
	if (!fits)
		editor_note(editor, "only DisplayID can hold that mode; a source that reads the "
				    "base block alone still prefers its first timing");
	if (!own && mode.v_front != request->mode.v_front)
		editor_note(
			editor,
			"a descriptor holds a vertical front porch of %d lines, not %d, so the "
			"vertical back porch grows from %d to %d; the clock and the totals stay",
			mode.v_front, request->mode.v_front, request->mode.v_back, mode.v_back);
	if (!own)
		limits_widen(editor, &mode);
	return STATUS_OK;
}

enum status edit_prefer_mode(struct editor *editor, const struct request *request)
{
	struct request suited = *request;

	if (request->only_420) {
		error_set(
			editor->err, STATUS_USAGE,
			"a mode for 4:2:0 alone has no detailed timing, so it cannot be preferred");
		return error_hint(editor->err, "list it with --add-mode");
	}
	return suit_display(editor, &suited) ? editor->err->status : prefer_mode(editor, &suited);
}

static enum status remove_all(struct editor *editor, timing_filter *matches, const void *context)
{
	struct edid *edid = &editor->edid;
	struct succession s = { .edid = edid };
	struct timing t;
	/*
	 * If DisplayID had a preferred timing, it must keep one; if it had any timing, it must keep
	 * some.
	 */
	timing_filter *const wanted = list_find(edid, is_flagged, edid, &t) ? is_flagged : has_flag;
	struct succession heir = { edid, t.mode, .flagged = true };
	const bool had_flag = list_find(edid, wanted, edid, &t),
		   had_first = timing_preferred(edid, &t);
	const bool loses_first = had_first && matches(context, &t);

	s.gone = t.mode;

	const bool removed = list_remove_matching(editor, matches, context);

	timing_each(edid, consider_successor, &s);
	if (removed && (!s.any || (loses_first && !s.best.source)))
		return error_set(editor->err, STATUS_REFUSED,
				 "that would leave the EDID with no %smode",
				 s.any ? "preferred " : "");
	if (loses_first && put_first(editor, &s.best.mode))
		return editor->err->status;
	/* Give DisplayID such a timing again, if it has room without growing. */
	if (had_flag && !list_find(edid, wanted, edid, &t) && timing_preferred(edid, &t)) {
		const bool grow = editor->grow;

		/* If Linux preferred the removed timing, the flag goes to DisplayID's next best. */
		if (wanted == is_flagged && outranks(&heir.gone, &t.mode))
			timing_each(edid, consider_successor, &heir);
		editor->grow = false;
		move_flag(editor,
			  heir.best.source && outranks(&heir.best.mode, &t.mode) ? &heir.best.mode :
										   &t.mode,
			  true);
		editor->grow = grow;
	}
	return STATUS_OK;
}

static bool is_full_colour_as(const void *mode, const struct timing *t)
{
	struct mode slower = *(const struct mode *)mode;

	slower.clock_khz = (uint32_t)(slower.clock_khz / 1.001 + 0.5);
	return !is_420(NULL, t) && (mode_equals(mode, &t->mode) || mode_equals(&slower, &t->mode));
}

static enum status add_420(struct editor *editor, uint32_t vic)
{
	const struct item base = named_block(&editor->edid, 0);
	struct mode on_link = *mode_of_vic(vic);

	if (!linux_reads_link(&editor->edid) || named_is(&editor->edid, &base, "interface", "dvi"))
		return error_set(editor->err, STATUS_REFUSED,
				 "4:2:0 needs HDMI or DisplayPort, and EDID 1.3 or later");
	if ((!list_find(&editor->edid, is_420_of_vic, &vic, &(struct timing){ 0 }) &&
	     list_add_420(editor, vic)) ||
	    remove_all(editor, is_full_colour_as, mode_of_vic(vic)))
		return editor->err->status;
	/* Each clock carries two pixels. */
	on_link.clock_khz /= 2;
	on_link.width /= 2;
	on_link.h_front /= 2;
	on_link.h_sync /= 2;
	on_link.h_back /= 2;
	limits_widen(editor, &on_link);
	return STATUS_OK;
}

enum status edit_add_mode(struct editor *editor, const struct request *request)
{
	struct request suited = *request;

	if (request->only_420)
		return add_420(editor, request->vic);
	return suit_display(editor, &suited) ? editor->err->status : add_mode(editor, &suited);
}

enum status edit_remove_mode(struct editor *editor, const struct request *request)
{
	return remove_all(editor, is_requested, &(struct wish){ &editor->edid, request, 0 });
}

enum status edit_remove_420_modes(struct editor *editor)
{
	return remove_all(editor, is_420, NULL);
}

static bool is_faster(const void *context, const struct timing *t)
{
	const struct wish *w = context;
	struct timing read = *t;
	bool faster = timing_link_khz(t) > w->khz;

	for (enum linux_series s = LINUX_6_1; s < LINUX_SERIES; s++)
		faster |=
			linux_mode_of(w->edid, s, t, &read.mode) && timing_link_khz(&read) > w->khz;
	return faster;
}

enum status edit_max_clock(struct editor *editor, uint32_t khz)
{
	if (remove_all(editor, is_faster, &(struct wish){ &editor->edid, NULL, khz }))
		return editor->err->status;
	limits_lower_clock(editor, khz, timing_fastest_khz(&editor->edid));
	return STATUS_OK;
}
