/* Changes one field, which is named as in the YAML form. */
#pragma once

#include "edid/fields/node.h"
#include "edit/editor.h"

/*
 * Sets the field @path. @value is @text parsed as YAML, or NULL if it does not parse; this function
 * frees it. A text field takes @text literally.
 */
enum status edit_field(struct editor *editor, const char *path, const char *text,
		       struct node *value);

/*
 * The rates in the range limits depend on each other, so they are checked once all are set.
 * STATUS_USAGE if a rate would be read as another value than was set, unless @old had that fault
 * already.
 */
enum status edit_check_rates(const struct edid *old, const struct edid *edid, struct error *err);
