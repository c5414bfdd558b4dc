/* HDR metadata: CTA-861-H, 7.5.13; and the block of HDR10+. */
#include "edid/fields/cta/kinds.h"

#include <math.h>
#include <stdio.h>

static double luminance(uint32_t code)
{
	return 50 * exp2(code / 32.0);
}

/*
 * The black level is given as a percentage of the peak, as it is stored, so that either field can
 * be changed alone.
 */
static double black_percent(uint32_t code)
{
	return code * code / (255.0 * 255.0);
}

const struct codec codec_luminance = { .value = luminance };
const struct codec codec_black_level = { .value = black_percent };

static void comment_black(const uint8_t *d, size_t size, char *text, size_t room)
{
	if (size > 6 && d[4] && d[6])
		snprintf(text, room, "black is %.3f nits",
			 luminance(d[4]) * black_percent(d[6]) / 100);
}

/* clang-format off */
const struct layout cta_hdr_static = { "hdr_static", CTA_HDR_STATIC, "HDR", 4, .comment = comment_black,
	.fields = FIELDS(
	FLAGS("transfer", BITS(2, 3, 0), .words = "sdr hdr-gamma pq hlg", SHOWN),
	FLAG("metadata_type_1", 3, 0, ),
	LUMINANCE("max_luminance_nits", 4, ),
	LUMINANCE("max_average_nits", 5, ),
	BLACK_LEVEL("black_percent_of_max", 6, )
) };

const struct layout cta_hdr_dynamic = { "hdr_dynamic", CTA_HDR_DYNAMIC, "HDR", 2, .fields = NULL };

const struct layout cta_hdr10_plus = { "hdr10_plus", CTA_HDR10_PLUS, "HDR", 6, .fields = FIELDS(
	NUMBER("version", BITS(5, 1, 0), SHOWN),
	NUMBER("full_frame_peak_index", BITS(5, 3, 2), ),
	NUMBER("peak_index", BITS(5, 7, 4), )
) };
/* clang-format on */
