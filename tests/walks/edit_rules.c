#include "walks/rules.h"

#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"

#include <math.h>
#include <string.h>

/* An EDID as its readers see it. */
struct seen {
	const struct edid *edid;
	struct linux_view view;
	struct traits traits;
	struct identity identity;
};

static void see(const struct edid *edid, struct seen *seen)
{
	seen->edid = edid;
	linux_view_read(edid, LINUX_6_12, &seen->view);
	traits_read(edid, &seen->traits);
	identity_read(edid, &seen->identity);
}

/* The last operation of that name, or NULL. */
static const struct operation *given(const struct edit_job *job, const char *name)
{
	for (size_t n = job->count; n--;)
		if (!strcmp(job->operations[n].type->name, name))
			return &job->operations[n];
	return NULL;
}

static bool touches(const struct edit_job *job, uint32_t subjects)
{
	for (size_t n = 0; n < job->count; n++)
		if (operation_intent(&job->operations[n]).subjects & subjects)
			return true;
	return given(job, "port");
}

static uint32_t number_after(const struct edit_job *job, const char *name, uint32_t before)
{
	return given(job, name) ? given(job, name)->number : before;
}

static const char *text_after(const struct edit_job *job, const char *name, const char *before)
{
	return given(job, name) ? given(job, name)->text : before;
}

static const char *check_identity(const struct identity *was, const struct identity *is,
				  const struct edit_job *job)
{
	if (is->serial != number_after(job, "serial", was->serial) ||
	    is->product != number_after(job, "product", was->product))
		return "the serial or product is neither the one asked for nor the old one";
	if (is->year != number_after(job, "year", was->year) ||
	    is->week != number_after(job, "week", was->week))
		return "the date is neither the one asked for nor the old one";
	if (strcmp(is->maker, text_after(job, "maker", was->maker)) != 0 ||
	    strcmp(is->name, text_after(job, "name", was->name)) != 0)
		return "the maker or name is neither the one asked for nor the old one";
	if (strcmp(is->serial_text, text_after(job, "serial-text", was->serial_text)) != 0)
		return "the serial text is neither the one asked for nor the old one";
	return NULL;
}

static const char *check_untouched(const struct seen *was, const struct seen *is,
				   const struct edit_job *job)
{
	if (!touches(job, SUBJECT_AUDIO) && is->traits.audio_count != was->traits.audio_count)
		return "the audio formats changed unasked";
	if (!touches(job, SUBJECT_HDR) && is->traits.hdr_count != was->traits.hdr_count)
		return "HDR changed unasked";
	if (!touches(job, SUBJECT_RANGE) && is->traits.vrr_count != was->traits.vrr_count)
		return "variable refresh changed unasked";
	if (touches(job, SUBJECT_MODES | SUBJECT_YCBCR))
		return NULL;
	for (size_t n = 0; n < was->view.modes.count; n++) {
		const struct linux_mode *m = &was->view.modes.all[n];

		if (!m->inferred && !linux_find(&is->view.modes, &m->mode))
			return "a listed mode was lost unasked";
	}
	return NULL;
}

static bool has_mode_above(const struct linux_modes *modes, uint32_t khz)
{
	for (const struct linux_mode *m = modes->all; m < modes->all + modes->count; m++)
		if (m->mode.clock_khz > (m->mode.height >= 2160 ? 2 * khz : khz))
			return true;
	return false;
}

static const char *check_modes(const struct linux_modes *modes, const struct intent *intent)
{
	const struct request *adds = intent->adds, *removes = intent->removes;

	if (adds && !adds->own && !linux_find(modes, &adds->mode))
		return "Linux does not list the mode that was added";
	if (adds && intent->prefers && !adds->own && linux_find(modes, &adds->mode) != modes->all)
		return "Linux does not start with the preferred mode";
	for (size_t n = 0; removes && !removes->hz && !removes->exact && n < modes->count; n++)
		if (modes->all[n].mode.width == removes->mode.width &&
		    modes->all[n].mode.height == removes->mode.height &&
		    !mode_is_interlaced(&modes->all[n].mode))
			return "Linux still lists the size that was removed";
	if (intent->max_khz && has_mode_above(modes, intent->max_khz))
		return "Linux lists a mode above the clock limit";
	return NULL;
}

static const char *check_features(const struct seen *is, const struct edit_job *job)
{
	const struct operation *o = job->operations;
	const struct traits *t = &is->traits;

	if (given(job, "no-hdr") && t->hdr_count)
		return "HDR is left";
	if (given(job, "hdr") && !is->view.hdr10)
		return "Linux sees no HDR10";
	if (given(job, "hdr") && o->nits.peak > 0 && fabs(t->nits.peak / o->nits.peak - 1) > 0.02)
		return "the peak luminance is not the one asked for";
	if (given(job, "rgb-only") && (t->ycbcr444 || t->ycbcr422 || t->ycbcr420))
		return "YCbCr is left";
	if (given(job, "no-vrr") && is->view.vrr_max_hz)
		return "Linux still sees a variable refresh range";
	if (given(job, "audio") && is->view.channels != o->channels)
		return "Linux sees another number of channels";
	if (given(job, "physical-address") && (!t->has_address || t->address != o->number))
		return "the physical address is not the one asked for";
	if (given(job, "depth") && t->depth && t->depth != o->bits)
		return "the depth is not the one asked for";
	return NULL;
}

static const char *check_meaning(const struct edid *before, const struct edid *after,
				 const struct random_edit *edit)
{
	static struct seen was, is;
	const struct edit_job *job = &edit->job;

	see(before, &was);
	see(after, &is);

	const char *broken = check_identity(&was.identity, &is.identity, job);

	/* Where Linux makes something else of the result, a note says so. */
	if (broken || strstr(edit->notes, "Linux"))
		return broken;
	broken = check_untouched(&was, &is, job);
	if (broken || job->count != 1)
		return broken;

	const struct intent intent = operation_intent(job->operations);

	broken = check_modes(&is.view.modes, &intent);
	return broken ? broken : check_features(&is, job);
}

const char *rules_of_edit(const struct edid *before, const struct edid *after,
			  const struct random_edit *edit, enum status status)
{
	const struct edit_job *job = &edit->job;
	const bool is_same =
		after->size == before->size && !memcmp(after->bytes, before->bytes, after->size);
	struct error err;

	if (status && !is_same)
		return "a refused edit changed the EDID";
	if (status && status != STATUS_REFUSED && status != STATUS_USAGE)
		return "a refusal has the wrong exit code";
	if (status)
		return edit->err.cause[0] ? NULL : "a refusal names no cause";
	if (job->fit && after->size > job->fit)
		return "the result does not fit";
	if (!job->fit && !job->grow && after->size > before->size)
		return "it grew without --grow";
	if (job->count == 1 && is_same != !!strstr(edit->notes, "changes nothing") && !job->fit)
		return "the note on an edit that changes nothing is wrong or missing";
	if (edid_validate(before, &err))
		return NULL;
	if (edid_validate(after, &err))
		return "a valid EDID became invalid";
	/* --set does as it is told, whatever follows from that. */
	return given(job, "set") ? NULL : check_meaning(before, after, edit);
}
