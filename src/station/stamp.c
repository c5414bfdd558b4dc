#include "station/stamp.h"

#include "base/text.h"
#include "edit/identity.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

struct date stamp_today(void)
{
	const time_t now = time(NULL);
	char text[16], *year;
	struct tm tm;

	strftime(text, sizeof(text), "%V %G", localtime_r(&now, &tm));

	const uint32_t week = (uint32_t)strtoul(text, &year, 10);

	return (struct date){ week, (uint32_t)strtoul(year, NULL, 10) };
}

/* Writes the field whose name starts at @name. Returns where it ends, or NULL if it is unknown. */
static const char *put_field(FILE *out, const char *name, uint32_t number, const char *scan,
			     struct date date)
{
	const bool year = text_starts_with(name, "year"), serial = text_starts_with(name, "serial");
	const char *at = name + (serial ? 6 : 4);
	int width = serial ? 1 : 2;

	if (scan && text_starts_with(name, "scan}")) {
		fputs(scan, out);
		return at;
	}
	if (!year && !serial && !text_starts_with(name, "week"))
		return NULL;
	if (*at == ':')
		for (width = 0; *++at >= '0' && *at <= '9' && width < 10;)
			width = 10 * width + (*at - '0');
	if (!serial)
		number = !year ? date.week : width < 4 ? date.year % 100 : date.year;
	fprintf(out, *at == 'X' ? "%0*X" : *at == 'x' ? "%0*x" : "%0*u", width, number);
	at += *at == 'X' || *at == 'x' || *at == 'd';
	return *at == '}' ? at : NULL;
}

enum status stamp_text(struct serial *serial, const char *pattern, const char *scan,
		       struct date date, struct error *err)
{
	char text[128] = "";
	FILE *out = fmemopen(text, sizeof(text) - 1, "w");
	const char *at = pattern;

	if (!out)
		return error_no_memory(err);
	for (; at && *at; at = at ? at + 1 : NULL) {
		if (*at == '{')
			at = put_field(out, at + 1, serial->number, scan, date);
		else
			fputc(*at, out);
	}
	fclose(out);
	if (!at) {
		error_set(err, STATUS_USAGE, "the pattern '%s' has a field that is not known",
			  pattern);
		return error_hint(
			err, "use {serial}, {serial:06}, {serial:08X}, {year}, {year:04}, {week}, "
			     "or with --scan {scan}");
	}
	if (edit_check_text("serial text", text, err))
		return err->status;
	memcpy(serial->text, text, strlen(text) + 1);
	return STATUS_OK;
}

enum status stamp_image(struct edid *image, const struct serial *serial, struct date date,
			struct error *err)
{
	const struct edit edit = { .serial = &(uint32_t){ serial->numbered ? serial->number : 0 },
				   .week = &date.week,
				   .year = &date.year,
				   .serial_text = serial->text[0] ? serial->text : NULL };

	return edit_apply(image, &edit, err);
}

void stamp_unit_hash(const struct edid *contents, char hash[SHA256_HEX_SIZE])
{
	struct edid copy;

	edid_set(&copy, contents->bytes,
		 min_size(contents->size, edid_declared_size(contents->bytes, contents->size)));
	copy.bytes[EDID_CHECKSUM] = 0;
	sha256_hex(copy.bytes, copy.size, hash);
}
