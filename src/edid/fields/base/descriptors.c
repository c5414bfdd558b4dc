/* The 18-byte descriptors: VESA E-EDID A.2, 3.10. */
#include "edid/fields/base/lists.h"
#include "edid/fields/build.h"
#include "edid/fields/families.h"
#include "edid/modes/request.h"

#include <stdio.h>
#include <string.h>

static void prepare_timing(uint8_t *d, const struct layout_context *context)
{
	(void)context;
	d[17] = 0x18; /* separate syncs */
}

static void comment_timing(const uint8_t *d, size_t size, char *text, size_t room)
{
	struct mode mode;

	mode_describe(size && descriptor_get_mode(d, &mode) ? &mode : NULL, text, room);
}

static enum status refuse_timing(const char *text, const struct mode *m, const uint8_t *d,
				 struct error *err)
{
	const struct stored figures[] = {
		{ "h_front", (uint32_t)m->h_front },
		{ "h_sync", (uint32_t)m->h_sync },
		{ "h_blank", (uint32_t)(m->h_front + m->h_sync + m->h_back) },
		{ "v_front", (uint32_t)m->v_front },
		{ "v_sync", (uint32_t)m->v_sync },
		{ "v_blank", (uint32_t)(m->v_front + m->v_sync + m->v_back) },
		{ 0 },
	};

	for (const struct stored *f = figures; f->key; f++) {
		const uint32_t max = field_max(layout_field(&layout_timing, d, f->key));

		if (f->bits > max)
			return error_set(err, STATUS_USAGE,
					 "'%s' has %s %u, and a descriptor holds up to %u; it "
					 "needs a VIC or DisplayID",
					 text, f->key, f->bits, max);
	}
	return error_set(
		err, STATUS_USAGE,
		"a descriptor holds up to 655.35 MHz and 4095 pixels; '%s' needs DisplayID", text);
}

/* Why the field's timing may not be the one that was meant, or NULL. */
static const char *doubt_timing(const struct request *r, const struct mode *mode, bool is_analog)
{
	if (r->has_unclear_comma)
		return "is one mode, whose rate has a decimal comma; write a point, or give each "
		       "rate a timing of its own";
	if (r->carried_lines)
		return "loses a line of each field, since two of its vertical intervals are odd; "
		       "make the sync an even number of lines";
	if (r->is_legacy)
		return "gets reduced blanking, where --add-mode gives the established timing; add "
		       ",rb or ,cvt to choose, or give a modeline";
	if (is_analog && r->full.width)
		return "gets reduced blanking, where --add-mode gives an analog input full "
		       "blanking; add ,rb or ,cvt to choose, or give a modeline";
	if ((r->is_calculated || r->by_formula) && request_misses_rate(mode, r->hz))
		return "gets CVT's clock, which misses that rate by more than 1 %; give a "
		       "modeline, "
		       "or the timing's figures";
	return NULL;
}

static enum status expand_timing(const char *text, uint8_t *d, const struct layout_context *context,
				 struct error *err)
{
	struct request request;

	if (request_parse_stored(&request, text, false, err))
		return err->status;
	if (request.own || request.only_420)
		return error_set(err, STATUS_USAGE,
				 "only --add-mode and its kin take ,own and ,yuv420");

	const struct mode mode = request_in_yaml(&request);
	const char *doubt = doubt_timing(&request, &mode, context->is_analog);
	struct doubts *doubts = context->doubts;

	if (request_check_clock(&mode, err))
		return err->status;
	if (doubts && doubt && doubts->count++ < DOUBTS_KEPT)
		snprintf(doubts->text[doubts->count - 1], sizeof(*doubts->text),
			 "as a field, '%.40s' %s", text, doubt);
	return descriptor_put_mode(d, &mode) ? STATUS_OK : refuse_timing(text, &mode, d, err);
}

static void prepare_range(uint8_t *d, const struct layout_context *context)
{
	(void)context;
	memset(d + 11, ' ', DESCRIPTOR_SIZE - 11);
	d[11] = '\n';
}

static void prepare_standard(uint8_t *d, const struct layout_context *context)
{
	(void)context;
	memset(d + 5, 1, 12);
	d[17] = '\n';
}

/* A rate's ninth bit adds 255, not 256. */
static double rate_of(uint32_t bits)
{
	return bits > 255 ? bits - 1 : bits;
}

static const struct codec rate = { .value = rate_of };

/* clang-format off */
#define NEEDED .flags = FIELD_REQUIRED
#define SYNC(min, max) WHEN(BITS(17, 4, 3), min, max)

/* 3.10.2. An interlaced mode has the lines of one field. */
const struct layout layout_timing = { "timing", DESCRIPTOR_TIMING, "detailed timing", .one_line = true,
	.prepare = prepare_timing, .comment = comment_timing, .expand = expand_timing, .fields = FIELDS(
	SPLIT("width", BYTE(2), BITS(4, 7, 4), NEEDED),
	SPLIT("height", BYTE(5), BITS(7, 7, 4), NEEDED),
	NUMBER("clock_mhz", BYTES(0, 2), .scale = 0.01, NEEDED),
	SPLIT("h_blank", BYTE(3), BITS(4, 3, 0), NEEDED),
	SPLIT("h_front", BYTE(8), BITS(11, 7, 6), NEEDED),
	SPLIT("h_sync", BYTE(9), BITS(11, 5, 4), NEEDED),
	SPLIT("v_blank", BYTE(6), BITS(7, 3, 0), NEEDED),
	SPLIT("v_front", BITS(10, 7, 4), BITS(11, 3, 2), NEEDED),
	SPLIT("v_sync", BITS(10, 3, 0), BITS(11, 1, 0), NEEDED),
	NUMBER("h_border", BYTE(15), ),
	NUMBER("v_border", BYTE(16), ),
	FLAG("interlaced", 17, 7, ),
	SPLIT("stereo", BIT(17, 0), BITS(17, 6, 5), .words = "none none-1 right-on-sync right-on-even "
	      "left-on-sync left-on-even four-way side-by-side"),
	NUMBER("sync", BITS(17, 4, 3), .words = "analog bipolar-analog composite separate"),
	FLAG("h_positive", 17, 1, SYNC(2, 3)),
	FLAG("v_positive", 17, 2, SYNC(3, 3)),
	FLAG("sync_on_rgb", 17, 1, SYNC(0, 1)),
	FLAG("serrations", 17, 2, SYNC(0, 2)),
	SPLIT("width_mm", BYTE(12), BITS(14, 7, 4), ),
	SPLIT("height_mm", BYTE(13), BITS(14, 3, 0), )
) };

/* 3.10.3.1, .2 and .4 */
static const struct field text[] = {
	FROM("text", FIELD_TEXT, DESCRIPTOR_TEXT, .flags = FIELD_MAIN | FIELD_SLOTS), { 0 }
};
static const struct layout serial = { "serial_text", DESCRIPTOR_SERIAL, "serial text", .fields = text };
static const struct layout string = { "text", DESCRIPTOR_STRING, "text", .fields = text };
static const struct layout name = { "name", DESCRIPTOR_NAME, "name", .fields = text };

#define RATE(key, at, n) SPLIT(key, BYTE(at), BIT(4, n), .codec = &rate, \
	.flags = FIELD_REQUIRED | FIELD_WIDER_IN_1_4)
#define GTF WHEN(BYTE(10), 2, 2), SHOWN
#define CVT WHEN(BYTE(10), 4, 4), SHOWN
#define ASPECTS "4x3 16x9 16x10 5x4 15x9"

/* 3.10.3.3 */
const struct layout layout_range = { "range_limits", DESCRIPTOR_RANGE, "range limits",
	.prepare = prepare_range, .fields = FIELDS(
	RATE("min_vertical_hz", 5, 0),
	RATE("max_vertical_hz", 6, 1),
	RATE("min_horizontal_khz", 7, 2),
	RATE("max_horizontal_khz", 8, 3),
	NUMBER("max_clock_mhz", BYTE(9), .scale = 10, NEEDED),
	NUMBER("formula", BYTE(10), .words = "default-gtf limits-only secondary-gtf - cvt", SHOWN),
	NUMBER("reserved", BYTE(11), GTF),
	NUMBER("start_khz", BYTE(12), .scale = 2, GTF),
	NUMBER("c", BYTE(13), .scale = 0.5, GTF),
	NUMBER("m", BYTES(14, 2), GTF),
	NUMBER("k", BYTE(16), GTF),
	NUMBER("j", BYTE(17), .scale = 0.5, GTF),
	NUMBER("cvt_version", BITS(11, 7, 4), CVT),
	NUMBER("cvt_revision", BITS(11, 3, 0), CVT),
	NUMBER("clock_less_mhz", BITS(12, 7, 2), .scale = 0.25, CVT),
	SPLIT("max_width", BYTE(13), BITS(12, 1, 0), .scale = 8, CVT),
	FLAGS("aspects", BITS(14, 7, 3), .words = "15x9 5x4 16x10 16x9 4x3", CVT),
	NUMBER("preferred_aspect", BITS(15, 7, 5), .words = ASPECTS, CVT),
	FLAGS("blanking", BITS(15, 4, 3), .words = "standard reduced", CVT),
	FLAGS("scaling", BITS(16, 7, 4), .words = "v-stretch v-shrink h-stretch h-shrink", CVT),
	NUMBER("preferred_hz", BYTE(17), CVT)
) };

/* 3.10.3.6 */
static const struct layout standard = { "standard_timings", DESCRIPTOR_STANDARD, "standard timings",
	.prepare = prepare_standard, .fields = FIELDS(
	FROM("modes", FIELD_ENTRIES, 5, .layout = &layout_standard_timing, .end = 17,
	     .flags = FIELD_MAIN | FIELD_SLOTS)
) };

/* 3.10.3.8 */
static const struct layout cvt = { "cvt_codes", DESCRIPTOR_CVT, "CVT codes", .fields = FIELDS(
	NUMBER("version", BYTE(5), SHOWN),
	FROM("codes", FIELD_ENTRIES, 6, .flags = FIELD_SLOTS, .layout = PART(3, .one_line = true, .fields = FIELDS(
		SPLIT("height", BYTE(0), BITS(1, 7, 4), .scale = 2, .bias = 2, SHOWN),
		NUMBER("aspect", BITS(1, 3, 2), .words = "4x3 16x9 16x10 15x9", SHOWN),
		NUMBER("preferred_rate", BITS(2, 6, 5), .words = "50hz 60hz 75hz 85hz", SHOWN),
		FLAGS("rates", BITS(2, 4, 0), .words = "60hz-rb 85hz 75hz 60hz 50hz"))))
) };

/* 3.10.3.9 */
static const struct layout established = { "established_timings", DESCRIPTOR_ESTABLISHED,
	"established timings", .fields = FIELDS(
	NUMBER("version", BYTE(5), SHOWN),
	{ "modes", FIELD_FLAGS, { { 6, 0, MODES_ESTABLISHED_III } }, .codec = &codec_established_iii,
	  .flags = FIELD_TOP_FIRST }
) };

/* 3.10.3.10 */
static const struct layout dummy = { "dummy", DESCRIPTOR_DUMMY, "free descriptor", .one_line = true };

/* Tags 0 to 15 are the maker's own (3.10.3.11). */
static const struct layout other = { "other", LAYOUT_ANY, "descriptor", .one_line = true, .fields = FIELDS(
	NUMBER("tag", BYTE(3), .flags = FIELD_ALWAYS | FIELD_IN_HEX)
) };
/* clang-format on */

/* In an extension, zeros pad what is left. */
static size_t measure(const uint8_t *d, size_t room, uint32_t *tag)
{
	*tag = descriptor_tag(d);
	return room < DESCRIPTOR_SIZE || (!d[0] && edid_is_uniform(d, DESCRIPTOR_SIZE)) ?
		       0 :
		       DESCRIPTOR_SIZE;
}

static void put_head(uint8_t *d, uint32_t tag, size_t size)
{
	(void)size;
	if (tag < DESCRIPTOR_TIMING)
		d[3] = (uint8_t)tag;
}

static const struct layout *const kinds[] = { &layout_timing, &name,	 &serial, &string,
					      &layout_range,  &standard, &cvt,	  &established,
					      &dummy,	      &other,	 NULL };

const struct family family_descriptors = { "descriptor",    kinds,   0,
					   DESCRIPTOR_SIZE, measure, put_head };
