#include "cli/report.h"

#include "base/text.h"

#include <stdlib.h>

#define REPORT_VERSION 1

void report_set(json_t *object, const char *key, json_t *value)
{
	json_object_set_new(object, key, value);
}

void report_count(json_t *object, const char *key, uint64_t value)
{
	report_set(object, key, json_integer((json_int_t)value));
}

static json_t *string_from(char *text)
{
	json_t *string = text && *text ? json_string(text) : json_null();

	free(text);
	return string;
}

json_t *report_text(const char *text)
{
	return string_from(text ? text_to_utf8(text) : NULL);
}

json_t *report_hex(const uint8_t *bytes, size_t size)
{
	return string_from(text_hex(bytes, size));
}

void report_print(json_t *object, enum status status, const struct error *err)
{
	putchar('{');
	report_print_rest(object, status, err);
}

void report_finish(json_t *object, enum status status, const struct error *err)
{
	report_count(object, "json_version", REPORT_VERSION);
	report_set(object, "ok", json_boolean(!status));
	report_count(object, "exit_code", status);
	if (status)
		report_set(object, "error",
			   json_pack("{s:o, s:o}", "message", report_text(err->cause), "hint",
				     report_text(err->hint)));
}

void report_print_rest(json_t *object, enum status status, const struct error *err)
{
	report_finish(object, status, err);
	/* As ASCII, so that no C1 control reaches a terminal either. */
	json_dumpf(object, stdout, JSON_ENSURE_ASCII | JSON_REAL_PRECISION(9) | JSON_EMBED);
	puts("}");
}
