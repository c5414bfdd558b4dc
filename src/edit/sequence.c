#include "edit/sequence.h"

static bool is_matched(const struct request *request, const struct linux_mode *m)
{
	return request_matches(request, &(struct timing){ .mode = m->mode });
}

static bool has_size(const struct mode *asked, const struct mode *mode)
{
	if (mode->height != asked->height || mode_is_interlaced(mode) != mode_is_interlaced(asked))
		return false;
	return mode->width == asked->width || mode->width == mode_unrepeated(asked).width;
}

bool sequence_is_named(const struct request *request, const struct linux_mode *m)
{
	if (!request || !has_size(&request->mode, &m->mode))
		return false;
	return m->hz == linux_hz(&request->mode) || is_matched(request, m);
}

const struct linux_mode *sequence_find_named(const struct request *request,
					     const struct linux_modes *modes)
{
	for (size_t n = 0; n < modes->count; n++)
		if (sequence_is_named(request, &modes->all[n]))
			return &modes->all[n];
	return NULL;
}

/* A mode that is removed by its VIC may stay listed in another form. */
static bool is_removed_by(const struct request *removes, const struct linux_mode *m)
{
	if (!removes || removes->by_vic)
		return false;
	if (removes->only_420 && !m->only_420)
		return false;
	return is_matched(removes, m);
}

static bool bans(const struct intent *intent, const struct linux_mode *m)
{
	if (intent->max_khz && linux_link_khz(m) > intent->max_khz)
		return true;
	if (intent->drops_420 && m->only_420)
		return true;
	if (intent->max_hz && m->inferred)
		return m->hz < intent->min_hz || m->hz > intent->max_hz;
	return is_removed_by(intent->removes, m);
}

bool sequence_bans(struct sequence sequence, const struct linux_mode *m)
{
	for (size_t n = sequence.count; n--;) {
		struct intent intent = operation_intent(sequence.order[n]);

		if (intent.is_literal || sequence_is_named(intent.adds, m))
			return false;
		/* A later operation may set other range limits. */
		if (n + 1 < sequence.count)
			intent.max_hz = 0;
		if (bans(&intent, m))
			return true;
	}
	return false;
}

bool sequence_adds(struct sequence sequence, const struct linux_mode *m)
{
	for (size_t n = 0; n < sequence.count; n++)
		if (sequence_is_named(operation_intent(sequence.order[n]).adds, m))
			return true;
	return false;
}

bool sequence_removes(struct sequence sequence, const struct linux_mode *m)
{
	for (size_t n = 0; n < sequence.count; n++) {
		const struct intent intent = operation_intent(sequence.order[n]);

		if (bans(&intent, m))
			return true;
		if (intent.removes && intent.removes->by_vic &&
		    sequence_is_named(intent.removes, m))
			return true;
	}
	return false;
}
