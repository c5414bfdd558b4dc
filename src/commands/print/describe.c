#include "commands/print/describe.h"

#include "cli/report.h"
#include "edid/blocks/contents.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"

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

/* NULL for an EDID. */
static const char *other_contents(const struct edid *edid)
{
	switch (contents_classify(edid->bytes, edid->size)) {
	case CONTENTS_BLANK:
		return "blank";
	case CONTENTS_SPD:
		return "a memory module's SPD";
	case CONTENTS_FOREIGN:
		return "not an EDID";
	default:
		return NULL;
	}
}

const char *report_describe(const struct edid *edid, char *line, size_t size)
{
	const char *other = other_contents(edid);
	struct identity id;
	char unknown[48] = "";

	if (other) {
		snprintf(line, size, "%s", other);
		return line;
	}
	identity_read(edid, &id);
	if (edid_unknown_size(edid))
		snprintf(unknown, sizeof(unknown), " and %zu out of reach",
			 edid_unknown_size(edid));
	snprintf(line, size, "%s %04X \"%s\", serial %u \"%s\", %u, %zu bytes%s%s", id.maker,
		 id.product, id.name, id.serial, id.serial_text, id.year,
		 min_size(edid->size, edid_declared_size(edid->bytes, edid->size)), unknown,
		 edid_is_damaged(edid) ? ", damaged" : "");
	return line;
}

json_t *report_timing(const struct timing *t, char *line, size_t size)
{
	const struct mode *m = &t->mode;

	snprintf(line, size, "%4ux%-4u%c %7.3f Hz %8.3f kHz", m->width, m->height,
		 mode_is_interlaced(m) ? 'i' : ' ', mode_refresh_hz(m), mode_line_hz(m) / 1000);
	return json_pack("{s:s, s:i, s:i, s:i, s:b, s:f, s:f, s:I, s:o}", "source",
			 timing_source_names[t->source], "offset", (int)t->offset, "width",
			 (int)m->width, "height", (int)m->height, "interlaced",
			 mode_is_interlaced(m), "refresh_hz", mode_refresh_hz(m), "line_hz",
			 mode_line_hz(m), "pixel_clock_hz", (json_int_t)m->clock_khz * 1000, "vic",
			 t->vic ? json_integer(t->vic) : json_null());
}

json_t *report_range(const struct range_limits *r, char *line, size_t size)
{
	snprintf(line, size, "%u-%u Hz, %u-%u kHz, up to %u MHz", r->min_refresh_hz,
		 r->max_refresh_hz, r->min_line_hz / 1000, r->max_line_hz / 1000,
		 (uint32_t)(r->max_pixel_clock_hz / 1000000));
	return json_pack("{s:i, s:i, s:i, s:i, s:I}", "min_refresh_hz", (int)r->min_refresh_hz,
			 "max_refresh_hz", (int)r->max_refresh_hz, "min_line_hz",
			 (int)r->min_line_hz, "max_line_hz", (int)r->max_line_hz,
			 "max_pixel_clock_hz", (json_int_t)r->max_pixel_clock_hz);
}
