#include "edit/checks.h"

#include "base/text.h"
#include "edid/linux/view.h"
#include "edit/modes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_NAMED 4
#define OPTION_TEXT 80

struct outcome {
	struct editor *editor;
	struct sequence sequence;
	struct edid sealed;
	struct linux_view was[LINUX_SERIES], is[LINUX_SERIES];
	struct linux_modes extra, lost;
	struct editor again; /* a scratch editor, in which an operation is repeated */
};

static bool is_same_refresh(const struct edid *a, const struct edid *b)
{
	struct range_limits first, second;

	if (!timing_range_limits(a, &first))
		return !timing_range_limits(b, &second);
	return timing_range_limits(b, &second) && first.min_refresh_hz == second.min_refresh_hz &&
	       first.max_refresh_hz == second.max_refresh_hz;
}

/* The subjects, other than the modes, on which two EDIDs differ. */
static uint32_t differing_subjects(const struct edid *first, const struct edid *second)
{
	struct traits a, b;
	uint32_t subjects = 0;

	traits_read(first, &a);
	traits_read(second, &b);
	if (a.vrr_count != b.vrr_count || !is_same_refresh(first, second))
		subjects |= SUBJECT_RANGE;
	if (a.ycbcr444 != b.ycbcr444 || a.ycbcr422 != b.ycbcr422 || a.ycbcr420 != b.ycbcr420)
		subjects |= SUBJECT_YCBCR;
	if (max_size(a.depth, 8) != max_size(b.depth, 8))
		subjects |= SUBJECT_DEPTH;
	if (a.hdr_count != b.hdr_count)
		subjects |= SUBJECT_HDR;
	if (a.audio_count != b.audio_count || a.basic_audio != b.basic_audio)
		subjects |= SUBJECT_AUDIO;
	return subjects;
}

/* Whether the effect of @o still holds: repeating it on a copy changes none of its subjects. */
static bool features_hold(struct outcome *c, const struct operation *o)
{
	const uint32_t subjects = operation_intent(o).subjects & ~(uint32_t)SUBJECT_MODES;
	struct error ignored;

	if (!subjects)
		return true;
	c->again = (struct editor){ .grow = true, .is_new = c->editor->is_new, .err = &ignored };
	edid_copy(&c->again.edid, &c->editor->edid);
	if (o->type->apply(&c->again, o))
		return true;
	return !(differing_subjects(&c->editor->edid, &c->again.edid) & subjects);
}

static bool is_repeated_later(struct sequence sequence, size_t n)
{
	for (size_t later = n + 1; later < sequence.count; later++)
		if (sequence.order[later]->type == sequence.order[n]->type)
			return true;
	return false;
}

static bool has_mode_above(const struct linux_modes *modes, uint32_t khz)
{
	for (size_t n = 0; n < modes->count; n++)
		if (linux_link_khz(&modes->all[n]) > khz)
			return true;
	return false;
}

static bool holds(struct outcome *c, size_t n)
{
	const struct operation *o = c->sequence.order[n];
	const struct intent intent = operation_intent(o);
	const struct linux_modes *modes = &c->is[LINUX_6_12].modes;
	const bool is_replaced = is_repeated_later(c->sequence, n);

	if (intent.is_literal)
		return true;
	if (intent.max_khz)
		return is_replaced || !has_mode_above(modes, intent.max_khz);
	if (!intent.adds)
		return is_replaced || features_hold(c, o);
	if (intent.prefers && !is_replaced)
		return sequence_find_named(intent.adds, modes) == modes->all;
	return sequence_find_named(intent.adds, modes);
}

/* The later operation that has most likely undone the @n-th, or NULL if none concerns it. */
static const struct operation *find_rival(struct sequence sequence, size_t n)
{
	const struct intent own = operation_intent(sequence.order[n]);
	const struct operation *rival = NULL;

	for (size_t later = n + 1; later < sequence.count; later++) {
		const struct intent intent = operation_intent(sequence.order[later]);
		const bool adds_too_fast =
			own.max_khz && intent.adds && intent.adds->mode.clock_khz > own.max_khz;

		if (!(intent.subjects & own.subjects))
			continue;
		if (adds_too_fast)
			return sequence.order[later];
		if (!rival || !intent.adds)
			rival = sequence.order[later];
	}
	return rival;
}

/*
 * Repeats each operation whose effect was lost by accident. For example, a CTA block that a later
 * operation added lacks the flag for basic audio.
 */
static void restore_features(struct outcome *c)
{
	for (size_t n = 0; n < c->sequence.count; n++) {
		const struct operation *o = c->sequence.order[n];
		const struct intent intent = operation_intent(o);

		if (intent.is_literal || intent.adds || find_rival(c->sequence, n))
			continue;
		if (!features_hold(c, o) && c->again.edid.size == c->editor->edid.size)
			edid_copy(&c->editor->edid, &c->again.edid);
	}
}

static const char *name_option(const struct operation *o, char text[OPTION_TEXT])
{
	snprintf(text, OPTION_TEXT, "--%s%s%s", o->type->name, o->text ? " " : "",
		 text_or(o->text, ""));
	return text;
}

static enum status check_operations(struct outcome *c)
{
	char name[OPTION_TEXT], other[OPTION_TEXT];

	for (size_t n = 0; n < c->sequence.count; n++) {
		if (holds(c, n))
			continue;

		const struct operation *rival = find_rival(c->sequence, n);

		name_option(c->sequence.order[n], name);
		if (!rival) {
			error_set(c->editor->err, STATUS_REFUSED,
				  "%s would lose its effect through the other options", name);
			return error_hint(c->editor->err,
					  "give it in an edit of its own, afterwards");
		}
		editor_note(c->editor, "%s is partly or wholly undone by the later %s", name,
			    name_option(rival, other));
	}
	return STATUS_OK;
}

static bool was_listed(const struct outcome *c, const struct linux_mode *m)
{
	return linux_find(&c->was[LINUX_6_1].modes, &m->mode) ||
	       linux_find(&c->was[LINUX_6_12].modes, &m->mode);
}

/* Collects the modes that appeared or disappeared although no operation asked for that. */
static enum status compare_modes(struct outcome *c, enum linux_series series)
{
	const struct linux_modes *was = &c->was[series].modes, *is = &c->is[series].modes;
	char name[40];

	for (const struct linux_mode *m = is->all; m < is->all + is->count; m++) {
		if (sequence_bans(c->sequence, m)) {
			mode_describe(&m->mode, name, sizeof(name));
			return error_set(c->editor->err, STATUS_REFUSED,
					 "Linux would still list %s, at %.1f MHz", name,
					 m->mode.clock_khz / 1e3);
		}
		if (!was_listed(c, m) && !sequence_adds(c->sequence, m))
			linux_keep(&c->extra, m);
	}
	for (const struct linux_mode *m = was->all; m < was->all + was->count; m++)
		if (!linux_find(is, &m->mode) && !sequence_removes(c->sequence, m))
			linux_keep(&c->lost, m);
	return STATUS_OK;
}

static void note_modes(const struct outcome *c, const char *what, const struct linux_modes *list)
{
	char names[160] = "", name[40];
	bool any_inferred = false;

	for (size_t n = 0; n < list->count; n++) {
		any_inferred |= list->all[n].inferred;
		mode_describe(&list->all[n].mode, name, sizeof(name));
		if (n < MAX_NAMED)
			snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
				 n ? ", " : "", name);
	}
	if (list->count > MAX_NAMED)
		snprintf(names + strlen(names), sizeof(names) - strlen(names), " and %zu more",
			 list->count - MAX_NAMED);
	if (list->count)
		editor_note(c->editor, "Linux will %s %s%s", what, names,
			    any_inferred && !c->editor->grow ?
				    "; with --grow there may be room to avoid that" :
				    "");
}

static bool has_line_rate_of_vga(const struct linux_modes *modes)
{
	for (const struct linux_mode *m = modes->all; m < modes->all + modes->count; m++)
		if (!edit_is_vga(m) && edit_reaches_vga(&m->mode))
			return true;
	return false;
}

static void drop_extra(struct outcome *c, const struct linux_mode *mode)
{
	const size_t n = (size_t)(mode - c->extra.all);

	c->extra.count--;
	memmove(&c->extra.all[n], &c->extra.all[n + 1], (c->extra.count - n) * sizeof(*mode));
}

static void note_vga(struct outcome *c)
{
	const struct linux_mode *vga = linux_find(&c->extra, mode_of_vic(1));

	if (!vga || vga->inferred || !c->editor->lists_vga)
		return;
	drop_extra(c, vga);
	editor_note(
		c->editor, "640x480 at 60 Hz is listed too, as CTA-861 requires%s",
		has_line_rate_of_vga(&c->is[LINUX_6_12].modes) ?
			"" :
			". Its line rate of 31.5 kHz is the highest in this EDID, and can damage "
			"a CRT that is not built for it; --remove-mode 640x480 leaves it out");
}

static void note_first_mode(const struct outcome *c)
{
	const struct linux_modes *is = &c->is[LINUX_6_12].modes;
	const struct linux_mode *first = c->was[LINUX_6_12].modes.all;
	char name[40];

	if (!first->preferred || !is->count || linux_find(is, &first->mode) == is->all)
		return;
	if (sequence_removes(c->sequence, first))
		return;
	for (size_t n = 0; n < c->sequence.count; n++)
		if (operation_intent(c->sequence.order[n]).prefers)
			return;
	mode_describe(&is->all->mode, name, sizeof(name));
	editor_note(c->editor, "Linux will now start with %s", name);
}

static void note_vrr(const struct outcome *c)
{
	const struct linux_view *was = &c->was[LINUX_6_12], *is = &c->is[LINUX_6_12];

	if (was->vrr_min_hz == is->vrr_min_hz && was->vrr_max_hz == is->vrr_max_hz)
		return;
	for (size_t n = 0; n < c->sequence.count; n++)
		if (operation_intent(c->sequence.order[n]).changes_vrr)
			return;
	editor_note(c->editor,
		    "Linux will take %u-%u Hz for the variable refresh range, and not %u-%u Hz",
		    is->vrr_min_hz, is->vrr_max_hz, was->vrr_min_hz, was->vrr_max_hz);
}

static enum status check(struct outcome *c, const struct edid *original)
{
	restore_features(c);
	editor_close(c->editor, &c->sealed);
	for (enum linux_series s = LINUX_6_1; s < LINUX_SERIES; s++) {
		if (original->size)
			linux_view_read(original, s, &c->was[s]);
		linux_view_read(&c->sealed, s, &c->is[s]);
	}
	if (compare_modes(c, LINUX_6_12) || compare_modes(c, LINUX_6_1) || check_operations(c))
		return c->editor->err->status;
	note_vga(c);
	/* create_finish() has named the mode that a new EDID starts with. */
	if (!original->size && linux_find(&c->extra, &c->is[LINUX_6_12].modes.all->mode))
		drop_extra(c, linux_find(&c->extra, &c->is[LINUX_6_12].modes.all->mode));
	note_first_mode(c);
	note_modes(c, "also list", &c->extra);
	note_modes(c, "no longer list", &c->lost);
	if (original->size)
		note_vrr(c);
	return STATUS_OK;
}

enum status outcome_check(struct editor *editor, const struct edid *original,
			  struct sequence sequence)
{
	struct outcome *c = calloc(1, sizeof(*c));

	if (!c)
		return error_no_memory(editor->err);
	c->editor = editor;
	c->sequence = sequence;

	const enum status status = check(c, original);

	free(c);
	return status;
}
