/* Ranges of timings: DisplayID 1.3 and 2.0, and the Adaptive-Sync block of 2.1. */
#include "edid/fields/displayid/kinds.h"

/* clang-format off */
#define CLOCK(name, at, step) NUMBER(name, BYTES(at, 3), .scale = (step), .bias = (step), SHOWN)

const struct layout displayid_range = { "range", DISPLAYID_RANGE, "DisplayID range limits", 18, .fields = FIELDS(
	REVISION,
	CLOCK("min_clock_mhz", 3, 0.01),
	CLOCK("max_clock_mhz", 6, 0.01),
	NUMBER("min_horizontal_khz", BYTE(9), SHOWN),
	NUMBER("max_horizontal_khz", BYTE(10), SHOWN),
	NUMBER("min_h_blank", BYTES(11, 2), SHOWN),
	NUMBER("min_hz", BYTE(13), SHOWN),
	NUMBER("max_hz", BYTE(14), SHOWN),
	NUMBER("min_v_blank", BYTES(15, 2), SHOWN),
	FLAGS("supports", BITS(17, 7, 4), .words = "discrete cvt-rb cvt interlaced")
) };

const struct layout displayid_range2 = { "range_2", DISPLAYID_RANGE2, "DisplayID range limits", 12, .fields = FIELDS(
	REVISION,
	CLOCK("min_clock_mhz", 3, 0.001),
	CLOCK("max_clock_mhz", 6, 0.001),
	NUMBER("min_hz", BYTE(9), SHOWN),
	NUMBER("max_hz", BYTE(10), WHEN(BITS(1, 2, 0), 0, 0), SHOWN),
	NUMBER("max_hz", BITS(10, 9, 0), WHEN(BITS(1, 2, 0), 1, 7), SHOWN),
	FLAG("seamless", 11, 7, )
) };

const struct layout layout_adaptive_range = { .size = 6, .one_line = true, .fields = FIELDS(
	NUMBER("min_hz", BYTE(2), SHOWN),
	NUMBER("max_hz", BITS(3, 9, 0), .bias = 1, SHOWN),
	FLAG("native", 0, 0, ),
	NUMBER("modes", BITS(0, 3, 2), .words = "fixed-average fixed-and-adaptive", SHOWN),
	FLAG("no_seamless_transition", 0, 4, ),
	FLAG("increase_without_jitter", 0, 1, ),
	FLAG("decrease_without_jitter", 0, 5, ),
	NUMBER("max_increase_ms", BYTE(1), .scale = 0.25),
	NUMBER("max_decrease_ms", BYTE(5), .scale = 0.25)
) };

const struct layout displayid_adaptive_sync = { "adaptive_sync", DISPLAYID_ADAPTIVE_SYNC,
	"Adaptive-Sync VRR range", .fields = FIELDS(
	FROM("ranges", FIELD_ENTRIES, 3, .layout = &layout_adaptive_range, .flags = FIELD_MAIN,
	     WHEN(BITS(1, 6, 4), 0, 0)),
	REVISION
) };
/* clang-format on */
