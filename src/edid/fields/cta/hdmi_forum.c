/* The HDMI Forum's blocks, of HDMI 2.1. */
#include "edid/fields/cta/kinds.h"

/* Three lanes of 3 or 6 Gbit/s, or four of 6 to 12. The codes above those are reserved. */
static double link_gbit_s(uint32_t code)
{
	return code < 3 ? 9 * code : 8 * code;
}

static const struct codec link = { .value = link_gbit_s };

static void prepare_count(uint8_t *d, const struct layout_context *context)
{
	d[2] = (uint8_t)(context->edid->size / EDID_BLOCK - 1);
}

/* clang-format off */
#define LINK_RATE(name, at) NUMBER(name, BITS(at, 7, 4), .codec = &link)

static const struct field capabilities[] = {
	NUMBER("version", BYTE(4), SHOWN),
	NUMBER("max_tmds_mhz", BYTE(5), .scale = 5, .title = "HDMI 2 maximum clock"),
	FLAG("scdc", 6, 7, .title = "HDMI 2 link and colour formats"),
	FLAG("read_request", 6, 6, ),
	FLAG("cable_status", 6, 5, ),
	FLAG("colour_content_bits", 6, 4, ),
	FLAG("scrambles_below_340", 6, 3, ),
	FLAGS("signalling_3d", BITS(6, 2, 0), .words = "osd-disparity dual-view independent-view"),
	LINK_RATE("frl_gbit_s", 7),
	FLAG("uhd_vic", 7, 3, ),
	FLAGS("ycbcr420_bits", BITS(7, 2, 0), .words = "10 12 16"),
	FLAG("fapa_end_extended", 8, 7, ),
	FLAG("qms", 8, 6, ),
	FLAG("m_delta", 8, 5, ),
	FLAG("cinema_vrr", 8, 4, ),
	FLAG("negative_m_vrr", 8, 3, ),
	FLAG("fva", 8, 2, ),
	FLAG("allm", 8, 1, ),
	FLAG("fapa_start", 8, 0, ),
	NUMBER("min_hz", BITS(9, 5, 0), .title = "HDMI VRR range"),
	SPLIT("max_hz", BYTE(10), BITS(9, 7, 6), ),
	FLAG("dsc", 11, 7, .title = "HDMI compression"),
	FLAG("dsc_native_420", 11, 6, ),
	FLAG("qms_tfr_max", 11, 5, ),
	FLAG("qms_tfr_min", 11, 4, ),
	FLAG("dsc_all_bpp", 11, 3, ),
	FLAGS("dsc_bits", BITS(11, 2, 0), .words = "10 12 16"),
	LINK_RATE("dsc_frl_gbit_s", 12),
	NUMBER("dsc_slices", BITS(12, 3, 0),
	       .words = "none 1-at-340 2-at-340 4-at-340 8-at-340 8-at-400 12-at-400 16-at-400"),
	NUMBER("dsc_chunk_kib", BITS(13, 5, 0), .bias = 1),
	{ 0 },
};

const struct layout cta_hdmi_forum = { "hdmi_forum", CTA_HDMI_FORUM, "HDMI 2 block", 8, .fields = capabilities };
const struct layout cta_hdmi_sink = { "hdmi_sink", CTA_HDMI_SINK, "HDMI 2 block", 8, .fields = capabilities };

const struct layout cta_block_count = { "extension_override", ITEM_CTA_EXTENDED | 0x78, NULL, 3,
	.one_line = true, .prepare = prepare_count, .fields = FIELDS(
	NUMBER("extension_count", BYTE(2), .flags = FIELD_HIDDEN)
) };
/* clang-format on */
