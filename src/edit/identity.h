/* Changes an EDID's identity wherever it stands, and nothing else. */
#pragma once

#include "edit/editor.h"

#define EDIT_FIRST_YEAR 1990
#define EDIT_LAST_YEAR (EDIT_FIRST_YEAR + 255)

/* A member that is NULL leaves that field unchanged. */
struct identity_edit {
	const uint32_t *serial, *product, *week, *year;
	const char *maker, *name, *serial_text;
};

/*
 * STATUS_USAGE unless @text is what a descriptor can hold: 1 to 13 characters of printable ASCII.
 */
enum status edit_check_text(const char *what, const char *text, struct error *err);

enum status edit_identity(struct editor *editor, const struct identity_edit *edit);

/* Sets the @n-th of the 0xFE strings, from 0; the one after the last is added. */
enum status edit_string(struct editor *editor, size_t n, const char *text);

/*
 * edit_identity() with an editor of its own. If a text does not fit, the edit is refused and @edid
 * is unchanged.
 */
enum status edit_identity_alone(struct edid *edid, const struct identity_edit *edit,
				struct error *err);
