/* Changes one field, which is named as in the YAML form. */
#pragma once

#include "edid/fields/node.h"
#include "edit/editor.h"

/* @value is @text as YAML reads it, or NULL if it is none; it is freed. A text field takes @text.
 */
enum status edit_field(struct editor *editor, const char *path, const char *text,
		       struct node *value);

/*
 * The rates of the range limits depend on each other, so they are checked once all are set.
 * STATUS_USAGE if one reads as another than its field holds, and did not in @old.
 */
enum status edit_check_rates(const struct edid *old, const struct edid *edid, struct error *err);
