#include "commands/print/change_list.h"

#include "commands/print/summary.h"
#include "commands/print/topics.h"
#include "edid/modes/timing.h"

#include <math.h>
#include <stdlib.h>

/* Beyond this, the fields of timings are reported even if they only moved. */
#define MAX_TIMINGS 512

struct timings {
	struct timing all[MAX_TIMINGS];
	size_t count;
};

static void gather(void *context, const struct timing *timing)
{
	struct timings *list = context;

	if (list->count < MAX_TIMINGS)
		list->all[list->count++] = *timing;
}

static bool same_order(const struct timings *a, const struct timings *b)
{
	if (a->count != b->count)
		return false;
	for (size_t n = 0; n < a->count; n++) {
		if (a->all[n].source != b->all[n].source)
			return false;
		if (!mode_equals(&a->all[n].mode, &b->all[n].mode))
			return false;
	}
	return true;
}

static bool same_size_and_rate(const struct mode *a, const struct mode *b)
{
	if (a->width != b->width || a->height != b->height)
		return false;
	if (mode_is_interlaced(a) != mode_is_interlaced(b))
		return false;
	return fabs(mode_refresh_hz(a) - mode_refresh_hz(b)) < 0.005;
}

static bool lists(const struct timings *list, const struct mode *mode,
		  bool (*matches)(const struct mode *a, const struct mode *b))
{
	for (size_t n = 0; n < list->count; n++)
		if (matches(&list->all[n].mode, mode))
			return true;
	return false;
}

/* Whether @b has a mode of @a only with other porches or polarities. The summary omits those. */
static bool has_retimed_mode(const struct timings *a, const struct timings *b)
{
	for (size_t n = 0; n < a->count; n++) {
		const struct mode *mode = &a->all[n].mode;

		if (!lists(b, mode, mode_equals) && lists(b, mode, same_size_and_rate))
			return true;
	}
	return false;
}

/* Whether timings have come, gone or moved, and each that stays is as it was. */
static bool modes_are_relisted(const struct edid *before, const struct edid *after)
{
	static struct timings was, is;

	was.count = is.count = 0;
	timing_each(before, gather, &was);
	timing_each(after, gather, &is);
	if (was.count == MAX_TIMINGS || is.count == MAX_TIMINGS)
		return false;
	if (has_retimed_mode(&was, &is) || has_retimed_mode(&is, &was))
		return false;
	return !same_order(&was, &is);
}

static struct change *add(struct change_list *list, enum change_kind kind, const json_t *object)
{
	struct change *change = &list->all[list->count++];

	*change = (struct change){
		.kind = kind,
		.name = json_string_value(json_object_get(object, "field")),
		.from = json_string_value(json_object_get(object, "from")),
		.to = json_string_value(json_object_get(object, "to")),
	};
	return change;
}

static bool is_covered(const bool told[TOPIC_COUNT], const char *path)
{
	for (enum topic topic = 0; topic < TOPIC_COUNT; topic++)
		if (told[topic] && topic_covers(topic, path))
			return true;
	return false;
}

struct change_list change_list_make(const struct edid *before, const struct edid *after)
{
	json_t *summary = summary_compare(before, after), *fields = fields_compare(before, after);
	const size_t count = json_array_size(summary) + json_array_size(fields);
	struct change_list list = { .all = calloc(count + 1, sizeof(*list.all)),
				    .texts = json_pack("[o, o]", summary, fields) };
	bool told[TOPIC_COUNT] = { false };

	if (!list.all || !list.texts)
		return list;
	for (size_t n = 0; n < json_array_size(summary); n++) {
		const json_t *object = json_array_get(summary, n);
		const enum topic topic =
			(enum topic)json_integer_value(json_object_get(object, "topic"));

		told[topic] = topic_is_told_in_words(topic);
		add(&list, CHANGE_SUMMARY, object)->is_repeat = !told[topic];
	}

	const bool relisted = modes_are_relisted(before, after);

	list.only_moves_modes = relisted && !told[TOPIC_MODE] && !told[TOPIC_PREFERRED];
	told[TOPIC_MODE] = relisted;
	for (size_t n = 0; n < json_array_size(fields); n++) {
		struct change *change = add(&list, CHANGE_FIELD, json_array_get(fields, n));

		change->is_repeat = is_covered(told, change->name);
	}
	return list;
}

void change_list_free(struct change_list *list)
{
	free(list->all);
	json_decref(list->texts);
}

void change_list_drop_additions(struct change_list *list)
{
	size_t kept = 0;

	for (size_t n = 0; n < list->count; n++)
		if (list->all[n].from)
			list->all[kept++] = list->all[n];
	list->count = kept;
}

json_t *change_list_json(const struct change_list *list, enum change_kind kind)
{
	json_t *objects = json_array();

	for (size_t n = 0; n < list->count; n++) {
		const struct change *c = &list->all[n];

		if (c->kind == kind)
			json_array_append_new(objects,
					      json_pack("{s:s, s:s?, s:s?}", "field", c->name,
							"from", c->from, "to", c->to));
	}
	return objects;
}
