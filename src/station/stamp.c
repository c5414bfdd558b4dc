#include "station/stamp.h"

#include "base/text.h"
#include "edit/identity.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define TEXT_ROOM 128

struct date stamp_today(void)
{
	const time_t now = time(NULL);
	char text[16], *year;
	struct tm tm;

	strftime(text, sizeof(text), "%V %G", localtime_r(&now, &tm));

	const uint32_t week = (uint32_t)strtoul(text, &year, 10);

	return (struct date){ week, (uint32_t)strtoul(year, NULL, 10), (uint32_t)tm.tm_mday,
			      (uint32_t)tm.tm_mon + 1, (uint32_t)tm.tm_year + 1900 };
}

/* The Luhn check digit of @text. A letter counts as the two digits of 10 to 35, as in an ISIN. */
static uint32_t check_digit(const char *text)
{
	uint32_t sum = 0, place = 0;

	for (size_t i = strlen(text); i--;) {
		const uint32_t value = (uint32_t)strtoul((char[]){ text[i], 0 }, NULL, 36);

		for (uint32_t part = 0; isalnum((uint8_t)text[i]) && part < (value > 9 ? 2U : 1U);
		     part++) {
			const uint32_t weight = place++ % 2 ? 1 : 2;
			const uint32_t digit = weight * (part ? value / 10 : value % 10);

			sum += digit / 10 + digit % 10;
		}
	}
	return (10 - sum % 10) % 10;
}

/*
 * Adds the field whose name starts at @name to @text. Returns where it ends, or NULL if it is
 * unknown.
 */
static const char *put_field(char text[TEXT_ROOM], const char *name, uint32_t serial,
			     const char *scan, struct date date)
{
	const struct {
		const char *name;
		uint32_t value;
		int width;
	} fields[] = { { "serial", serial, 1 },		 { "year1", date.year % 10, 1 },
		       { "year", date.year, 2 },	 { "week", date.week, 2 },
		       { "month", date.month, 2 },	 { "day", date.day, 2 },
		       { "check", check_digit(text), 1 } };
	const size_t length = strlen(text);
	size_t n = 0;

	if (scan && text_starts_with(name, "scan}")) {
		snprintf(text + length, TEXT_ROOM - length, "%s", scan);
		return name + strlen("scan");
	}
	while (n < COUNT_OF(fields) && !text_starts_with(name, fields[n].name))
		n++;
	if (n == COUNT_OF(fields))
		return NULL;

	const char *at = name + strlen(fields[n].name);
	int width = fields[n].width;

	if (*at == ':')
		for (width = 0; *++at >= '0' && *at <= '9' && width < 10;)
			width = 10 * width + (*at - '0');

	const uint32_t value =
		!strcmp(fields[n].name, "year") && width < 4 ? date.year % 100 : fields[n].value;

	if (*at == 'X')
		snprintf(text + length, TEXT_ROOM - length, "%0*X", width, value);
	else
		snprintf(text + length, TEXT_ROOM - length, *at == 'x' ? "%0*x" : "%0*u", width,
			 value);
	at += *at == 'X' || *at == 'x' || *at == 'd';
	return *at == '}' ? at : NULL;
}

enum status stamp_text(struct serial *serial, const char *pattern, const char *scan,
		       struct date date, struct error *err)
{
	char text[TEXT_ROOM] = "";
	const char *at = pattern;

	/* Around New Year, the ISO week's year can differ from the calendar year. */
	if ((strstr(pattern, "{month") || strstr(pattern, "{day")) && !strstr(pattern, "{week"))
		date.year = date.calendar_year;
	for (; at && *at; at = at ? at + 1 : NULL) {
		if (*at == '{')
			at = put_field(text, at + 1, serial->number, scan, date);
		else if (strlen(text) + 1 < sizeof(text))
			text[strlen(text)] = *at;
	}
	if (!at) {
		error_set(err, STATUS_USAGE, "the pattern '%s' has a field that is not known",
			  pattern);
		return error_hint(
			err, "use {serial}, {serial:06}, {serial:08X}, {year}, {year:04}, {year1}, "
			     "{week}, {month}, {day}, {check}, or with --scan {scan}");
	}
	if (edit_check_text("serial text", text, err))
		return err->status;
	memcpy(serial->text, text, strlen(text) + 1);
	return STATUS_OK;
}

enum status stamp_image(struct edid *image, const struct serial *serial, struct date date,
			struct error *err)
{
	const struct identity_edit edit = {
		.serial = &(uint32_t){ serial->numbered ? serial->number : 0 },
		.week = &date.week,
		.year = &date.year,
		.serial_text = serial->text[0] ? serial->text : NULL
	};

	return edit_identity_alone(image, &edit, err);
}

void stamp_unit_hash(const struct edid *contents, char hash[SHA256_HEX_SIZE])
{
	struct edid copy;

	edid_set(&copy, contents->bytes,
		 min_size(contents->size, edid_declared_size(contents->bytes, contents->size)));
	copy.bytes[EDID_CHECKSUM] = 0;
	sha256_hex(copy.bytes, copy.size, hash);
}
