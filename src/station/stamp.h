/* Puts a unit's serial and date into the template. */
#pragma once

#include "station/serials.h"

struct date {
	uint32_t week, year;
	uint32_t day, month, calendar_year; /* for a pattern alone */
};

/* The ISO week, and the year that it belongs to, in local time. */
struct date stamp_today(void);

/*
 * Fills @serial->text from @pattern, whose fields are in ddctool-program(1). @scan may be NULL.
 */
enum status stamp_text(struct serial *serial, const char *pattern, const char *scan,
		       struct date date, struct error *err);

enum status stamp_image(struct edid *image, const struct serial *serial, struct date date,
			struct error *err);

/* What a unit is recognised by: its EDID without byte 7Fh, which --keep-fuse leaves for later. */
void stamp_unit_hash(const struct edid *contents, char hash[SHA256_HEX_SIZE]);
