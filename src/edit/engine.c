#include "edit/engine.h"

#include "base/text.h"
#include "edid/blocks/cta.h"
#include "edid/fields/path.h"
#include "edid/linux/desktop.h"
#include "edit/checks.h"
#include "edit/create.h"
#include "edit/fields.h"
#include "edit/fit.h"
#include "edit/modes.h"

#include <stdlib.h>
#include <string.h>

#define MAX_NOTES 256

struct run {
	const struct edit_job *job;
	struct editor editor;
	struct edid before, sealed; /* the editor's EDID before a step, open and closed */
	/* Notes are held back, because a step may be undone and tried again. */
	char notes[MAX_NOTES][EDITOR_NOTE_SIZE];
	size_t note_count;
	const struct operation *order[];
};

static void hold_note(void *context, const char *text)
{
	struct run *run = context;

	for (size_t n = 0; n < run->note_count; n++)
		if (!strcmp(run->notes[n], text))
			return;
	if (run->note_count < MAX_NOTES)
		memcpy(run->notes[run->note_count++], text, strlen(text) + 1);
}

/* Applies the last operation of @done, and then settles its effect on Linux's modes. */
static enum status try_step(struct run *run, struct sequence done)
{
	struct editor *editor = &run->editor;
	const struct operation *operation = done.order[done.count - 1];
	const struct intent intent = operation_intent(operation);

	edid_copy(&run->before, &editor->edid);
	editor_close(editor, &run->sealed);
	editor->lacked_room = false;
	if (operation->type->apply(editor, operation))
		return editor->err->status;
	if (intent.is_literal)
		return STATUS_OK;
	if (!edid_find_block(&run->before, EDID_TAG_CTA))
		edit_add_vga(editor);
	editor->lacked_room = false;
	return settle(editor, &run->sealed, done);
}

/* A step that finds no room is tried again each time that some has been freed. */
static enum status take_step(struct run *run, struct sequence done)
{
	struct editor *editor = &run->editor;
	const size_t notes = run->note_count;

	while (try_step(run, done)) {
		const enum status status = editor->err->status;

		edid_copy(&editor->edid, &run->before);
		run->note_count = notes;
		if (status != STATUS_REFUSED || !editor->lacked_room)
			return status;
		if (run->job->fit && fit_check_size(editor))
			return editor->err->status;
		if (!(run->job->fit && fit_free_some(editor)) && !fit_spill(editor))
			return run->job->fit ? fit_advise(editor) : status;
	}
	return STATUS_OK;
}

static void note_if_idle(struct run *run, const struct operation *o)
{
	const struct edid *now = &run->editor.edid;
	const char *why = operation_intent(o).removes ? "there is no such mode" :
							"the EDID says that already";

	if (run->editor.is_new || run->before.size != now->size ||
	    memcmp(run->before.bytes, now->bytes, now->size) != 0)
		return;
	editor_note(&run->editor, "--%s%s%.100s changes nothing: %s%s", o->type->name,
		    o->text ? " " : "", text_or(o->text, ""), why,
		    o == run->order[0] ? "" : ", once the options before it are done");
}

static bool must_stay_in_order(const struct operation *a, const struct operation *b)
{
	const struct intent first = operation_intent(a), second = operation_intent(b);

	return a->type == b->type || first.is_literal || second.is_literal ||
	       first.subjects & second.subjects;
}

/*
 * Sorts the operations into the order of their table, but never moves one before an earlier one
 * that it must follow.
 */
static void sort(const struct operation **order, size_t count)
{
	for (size_t done = 0; done < count; done++) {
		size_t next = done;

		for (size_t n = done + 1; n < count; n++) {
			size_t earlier = done;

			if (order[n]->type >= order[next]->type)
				continue;
			while (earlier < n && !must_stay_in_order(order[earlier], order[n]))
				earlier++;
			next = earlier == n ? n : next;
		}

		const struct operation *chosen = order[next];

		for (; next > done; next--)
			order[next] = order[next - 1];
		order[done] = chosen;
	}
}

static enum status prefer_hdmi(struct editor *editor, const struct operation *operation)
{
	(void)operation;
	return port_prefer_hdmi(editor);
}

/*
 * --depth and --vrr upgrade a non-HDMI EDID to 1.4. If a later option needs HDMI, which asks for
 * EDID 1.3, the EDID is therefore made HDMI first.
 */
static enum status settle_port(struct run *run, size_t from)
{
	static const struct operation_type type = { .name = "port", .apply = prefer_hdmi };
	const struct operation *const step = &(struct operation){ .type = &type };

	for (size_t n = from; n < run->job->count && !run->order[n]->type->sets_port; n++) {
		const struct intent intent = operation_intent(run->order[n]);

		if (intent.is_literal)
			break;
		if (intent.needs_hdmi)
			return take_step(run, (struct sequence){ &step, 1 });
	}
	return STATUS_OK;
}

static enum status apply_all(struct run *run)
{
	for (size_t n = 0; n < run->job->count; n++) {
		const struct operation *o = run->order[n];
		const struct intent intent = operation_intent(o);
		const bool may_raise_revision = intent.needs_vrr || intent.subjects & SUBJECT_DEPTH;

		if (run->editor.is_new && o->type->sets_port)
			continue;
		if (may_raise_revision && !intent.needs_hdmi && settle_port(run, n))
			return run->editor.err->status;
		if (take_step(run, (struct sequence){ run->order, n + 1 }))
			return run->editor.err->status;
		note_if_idle(run, o);
	}
	return STATUS_OK;
}

/*
 * CTA-861 requires 640x480, but its line rate can damage a slower CRT. So it is added only for
 * HDMI, or to a new EDID that has as high a line rate anyway.
 */
static bool is_to_list_vga(const struct plan *plan, struct sequence sequence, bool is_new)
{
	const struct linux_mode vga = { *mode_of_vic(1), .hz = 60 };

	if (sequence_removes(sequence, &vga))
		return false;
	if (plan->port == PORT_HDMI)
		return true;
	for (size_t n = 0; is_new && n < sequence.count; n++) {
		const struct request *adds = operation_intent(sequence.order[n]).adds;

		if (!adds || !edit_reaches_vga(&adds->mode))
			continue;
		if (!sequence_bans(sequence,
				   &(struct linux_mode){ adds->mode, .hz = linux_hz(&adds->mode) }))
			return true;
	}
	return false;
}

static enum status try_order(struct run *run, const struct edid *edid, bool sorted,
			     struct error *err)
{
	const struct edit_job *job = run->job;
	const struct plan plan = create_plan(job->operations, job->count);
	const struct sequence sequence = { run->order, job->count };
	struct editor *editor = &run->editor;

	*editor = (struct editor){
		.grow = job->grow || job->fit, .note = hold_note, .context = run, .err = err
	};
	run->note_count = 0;
	for (size_t n = 0; n < job->count; n++)
		run->order[n] = &job->operations[n];
	if (sorted)
		sort(run->order, job->count);
	editor->lists_vga = is_to_list_vga(&plan, sequence, !edid->size);
	editor_open(editor, edid);
	/* A new EDID starts without the size limit, and fit_shrink() reduces it afterwards. */
	if (!edid->size && create_begin(editor, &plan, job->year))
		return err->status;
	editor->max = job->fit;
	if (apply_all(run) || (!edid->size && create_finish(editor, &plan)))
		return err->status;
	if (job->fit && fit_shrink(editor))
		return err->status;
	return outcome_check(editor, edid, sequence);
}

/* Adds a note if desktops will not react to the change as the user would expect. */
static void note_desktops(struct run *run, const struct edid *old)
{
	struct desktop_view was, is;

	desktop_view_read(old, &was);
	desktop_view_read(&run->sealed, &is);
	if (is.refusal)
		editor_note(&run->editor, "desktops ignore this EDID, since %s", is.refusal);
	else if (!strcmp(was.serial, is.serial) &&
		 memcmp(old->bytes + EDID_SERIAL, run->sealed.bytes + EDID_SERIAL, 4) != 0)
		editor_note(
			&run->editor,
			"desktops tell two monitors of one model apart by the serial text, which "
			"has not changed; set it with --serial-text");
}

/* The port of the last --port option, or PORT_OTHER. */
static enum port port_of(const struct edit_job *job)
{
	enum port port = PORT_OTHER;

	for (size_t n = 0; n < job->count; n++)
		if (job->operations[n].type->sets_port)
			port = job->operations[n].port;
	return port;
}

static bool sets_range_field(const struct edit_job *job)
{
	for (size_t n = 0; n < job->count; n++) {
		const struct operation *o = &job->operations[n];
		char text[PATH_SIZE] = "";

		if (operation_intent(o).is_literal && o->text &&
		    text_fold(o->text, text, sizeof(text)) && strstr(text, "range_limits"))
			return true;
	}
	return false;
}

static bool adds_audio_or_hdr(const struct edit_job *job)
{
	for (size_t n = 0; n < job->count; n++) {
		const struct intent intent = operation_intent(&job->operations[n]);

		if (intent.needs_cta && (intent.subjects & (SUBJECT_AUDIO | SUBJECT_HDR)))
			return true;
	}
	return false;
}

/* Refuses a result in which one operation has spoilt another. */
static enum status check_result(struct run *run, const struct edid *old, struct error *err)
{
	const struct edid *edid = &run->editor.edid;
	const enum port port = port_of(run->job);

	if (old->size && port != PORT_OTHER && port != PORT_HDMI && item_first(edid, CTA_HDMI).at) {
		error_set(err, STATUS_REFUSED,
			  "another option needs HDMI, which --port %s takes out", port_name(port));
		return error_hint(
			err, "leave out --port, or audio, HDR, 4:2:0 and the physical address");
	}
	if (!port_has_extras(port) && adds_audio_or_hdr(run->job))
		return error_set(err, STATUS_REFUSED, "--port %s carries no audio or HDR",
				 port_name(port));
	return sets_range_field(run->job) ? edit_check_rates(old, edid, err) : STATUS_OK;
}

/* A block that repeated block 0 goes on repeating it, so that an edit does not hide that damage. */
static void keep_repeats(const struct edid *old, struct edid *edid)
{
	if (!old->size || !edid_has_header(old->bytes))
		return;
	for (size_t at = EDID_BLOCK; at < edid->size; at += EDID_BLOCK)
		if (!memcmp(edid->bytes + at, old->bytes, EDID_BLOCK))
			memcpy(edid->bytes + at, edid->bytes, EDID_BLOCK);
}

/*
 * Whether to retry a refused job in the order that the user gave, which may free room sooner. That
 * must not get around what a port cannot carry: a later --port would only drop it again.
 */
static bool given_order_may_help(const struct run *run, const struct edid *old)
{
	if (run->job->count < 2)
		return false;
	return run->editor.lacked_room || !old->size || port_has_extras(port_of(run->job));
}

enum status edit_run(const struct edit_job *job, struct edid *edid, struct error *err)
{
	struct run *run = malloc(sizeof(*run) + job->count * sizeof(const struct operation *));
	struct error as_given;

	if (!run)
		return error_no_memory(err);
	run->job = job;

	enum status status = try_order(run, edid, true, err);

	if (status == STATUS_REFUSED && given_order_may_help(run, edid) &&
	    !try_order(run, edid, false, &as_given))
		status = STATUS_OK;
	if (!status)
		status = check_result(run, edid, err);
	if (!status) {
		editor_close(&run->editor, &run->sealed);
		if (edid->size)
			note_desktops(run, edid);
		for (size_t n = 0; job->note && n < run->note_count; n++)
			job->note(job->context, run->notes[n]);
		keep_repeats(edid, &run->sealed);
		edid_copy(edid, &run->sealed);
	}
	free(run);
	return status;
}
