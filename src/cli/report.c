#include "cli/report.h"

#include "base/text.h"
#include "edid/contents.h"
#include "edid/identity.h"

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

json_t *report_identity(const struct edid *edid)
{
	struct identity id;

	if (!edid->size || contents_classify(edid->bytes, edid->size) != CONTENTS_EDID)
		return json_null();
	identity_read(edid, &id);

	const bool model_year = id.week == IDENTITY_MODEL_YEAR;

	return json_pack("{s:s, s:i, s:o, s:I, s:o, s:o, s:i, s:b}", "maker", id.maker, "product",
			 id.product, "name", report_text(id.name), "serial", (json_int_t)id.serial,
			 "serial_text", report_text(id.serial_text), "week",
			 model_year ? json_null() : json_integer(id.week), "year", id.year,
			 "model_year", model_year);
}

const char *report_describe(const struct edid *edid, char *line, size_t size)
{
	struct identity id;
	struct error err;

	switch (contents_classify(edid->bytes, edid->size)) {
	case CONTENTS_BLANK:
		return "blank";
	case CONTENTS_SPD:
		return "a memory module's SPD";
	case CONTENTS_FOREIGN:
		return "not an EDID";
	default:
		break;
	}
	identity_read(edid, &id);
	snprintf(line, size, "%s %04X \"%s\", serial %u \"%s\", %u, %zu bytes%s", id.maker,
		 id.product, id.name, id.serial, id.serial_text, id.year,
		 min_size(edid->size, edid_declared_size(edid->bytes, edid->size)),
		 edid_validate(edid, &err) ? ", damaged" : "");
	return line;
}

void report_print(json_t *object, enum status status, const struct error *err)
{
	report_count(object, "json_version", REPORT_VERSION);
	report_set(object, "ok", json_boolean(!status));
	report_count(object, "exit_code", status);
	if (status)
		report_set(object, "error",
			   json_pack("{s:o, s:o}", "message", report_text(err->cause), "hint",
				     report_text(err->hint)));
	/* As ASCII, so that no C1 control reaches a terminal either. */
	json_dumpf(object, stdout, JSON_ENSURE_ASCII | JSON_REAL_PRECISION(9));
	putchar('\n');
}
