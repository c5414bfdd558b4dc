/* The one list of how two EDIDs differ, from which each report takes its part. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

#include <jansson.h>

enum change_kind {
	CHANGE_SUMMARY, /* of a line of the summary: what the user gets or loses */
	CHANGE_FIELD, /* of a field of the YAML form */
};

struct change {
	enum change_kind kind;
	const char *name; /* the summary's label, or the field's path */
	const char *from, *to; /* NULL for what is absent */
	bool is_repeat; /* another change in the list tells the same more plainly */
};

/* The summary's changes come first. */
struct change_list {
	struct change *all;
	size_t count;
	bool only_moves_modes; /* the same timings stand in other places */
	json_t *texts; /* owns the strings of the changes */
};

/* The list is empty if memory runs out. Release it with change_list_free(). */
struct change_list change_list_make(const struct edid *before, const struct edid *after);
void change_list_free(struct change_list *list);

/* Leaves only what was there before, and is now gone or different. */
void change_list_drop_additions(struct change_list *list);

/* The changes of one kind, as objects with "field", "from" and "to". */
json_t *change_list_json(const struct change_list *list, enum change_kind kind);

/* fields.c: the fields in which two EDIDs differ, with their values as the YAML form has them. */

/* A list of objects with "field", "from" and "to"; null stands for what is absent. */
json_t *fields_compare(const struct edid *a, const struct edid *b);
