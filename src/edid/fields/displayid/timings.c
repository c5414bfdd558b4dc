/* Timings: DisplayID 1.3, 4.4.1; and 2.0. */
#include "edid/fields/displayid/kinds.h"

static void comment(const uint8_t *timing, uint32_t step_khz, char *text, size_t room)
{
	struct mode mode;

	displayid_get_mode(timing, step_khz, &mode);
	mode_describe(&mode, text, room);
}

static void comment_type1(const uint8_t *timing, size_t size, char *text, size_t room)
{
	(void)size;
	comment(timing, 10, text, room);
}

static void comment_type7(const uint8_t *timing, size_t size, char *text, size_t room)
{
	(void)size;
	comment(timing, 1, text, room);
}

/* clang-format off */
#define PLUS_ONE(name, at, bits) NUMBER(name, BITS(at, (bits) - 1, 0), .bias = 1, .flags = FIELD_REQUIRED)
#define TIMING(step_mhz) FIELDS( \
	PLUS_ONE("width", 4, 16), \
	PLUS_ONE("height", 12, 16), \
	NUMBER("clock_mhz", BYTES(0, 3), .scale = (step_mhz), .bias = (step_mhz), .flags = FIELD_REQUIRED), \
	PLUS_ONE("h_blank", 6, 16), \
	PLUS_ONE("h_front", 8, 15), \
	PLUS_ONE("h_sync", 10, 16), \
	PLUS_ONE("v_blank", 14, 16), \
	PLUS_ONE("v_front", 16, 15), \
	PLUS_ONE("v_sync", 18, 16), \
	FLAG("h_positive", 9, 7, ), \
	FLAG("v_positive", 17, 7, ), \
	FLAG("interlaced", 3, 4, ), \
	NUMBER("stereo", BITS(3, 6, 5), .words = "none always by-choice"), \
	NUMBER("aspect", BITS(3, 3, 0), .words = "1x1 5x4 4x3 15x9 16x9 16x10 64x27 256x135 by-pixels", SHOWN), \
	FLAG("preferred", 3, 7, ))

static const struct layout timing1 = { .size = DISPLAYID_TIMING, .one_line = true, .comment = comment_type1,
	.fields = TIMING(0.01) };
const struct layout layout_displayid_timing7 = { .size = DISPLAYID_TIMING, .one_line = true,
	.comment = comment_type7, .fields = TIMING(0.001) };

const struct layout displayid_timings = { "timings", DISPLAYID_TIMINGS, "DisplayID timings", .fields = FIELDS(
	FROM("modes", FIELD_ENTRIES, 3, .layout = &timing1, .flags = FIELD_MAIN),
	REVISION
) };

const struct layout displayid_timings2 = { "timings_2", DISPLAYID_TIMINGS2, "DisplayID timings", .fields = FIELDS(
	FROM("modes", FIELD_ENTRIES, 3, .layout = &layout_displayid_timing7, .flags = FIELD_MAIN),
	REVISION,
	FLAG("dsc_pass_through", 1, 3, )
) };

static const struct field map[] = { FROM("codes", FIELD_FLAGS, 3, .bias = 1, .flags = FIELD_MAIN), REVISION, { 0 } };

const struct layout displayid_dmt_map = { "dmt_timings", DISPLAYID_DMT_MAP, .fields = map };
const struct layout displayid_vic_map = { "cta_timings", DISPLAYID_VIC_MAP, .fields = map };
/* clang-format on */
