/* Changes an EDID's identity wherever it stands, and nothing else. */
#pragma once

#include "edid/edid.h"

#define EDIT_FIRST_YEAR 1990
#define EDIT_LAST_YEAR (EDIT_FIRST_YEAR + 255)

/* What is NULL stays as it is. */
struct edit {
	const uint32_t *serial, *product, *week, *year;
	const char *maker, *name, *serial_text;
};

/* STATUS_USAGE unless @text is what a descriptor can hold: 1 to 13 characters of printable ASCII.
 */
enum status edit_check_text(const char *what, const char *text, struct error *err);

/* Whether a serial text stands anywhere in @edid. */
bool edit_has_serial_text(const struct edid *edid);

/*
 * Applies @edit and reseals what it changed. A checksum that was wrong stays as wrong as it was,
 * so that damage is not hidden. What does not fit is refused, and @edid is then unchanged.
 */
enum status edit_apply(struct edid *edid, const struct edit *edit, struct error *err);
