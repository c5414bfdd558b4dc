/*
 * "decoded" shows, as JSON, what the kernel's own helpers make of the loaded card's link. A number
 * written to "seed" fills the registers at random.
 */
#include "sink.h"

#include <drm/display/drm_dp_dual_mode_helper.h>
#include <drm/display/drm_scdc_helper.h>
#include <linux/debugfs.h>
#include <linux/prandom.h>
#include <linux/seq_file.h>

static void show_displayport(struct seq_file *out, struct card *card)
{
	u8 caps[DP_RECEIVER_CAP_SIZE], port[DP_MAX_DOWNSTREAM_PORTS], status[DP_LINK_STATUS_SIZE];
	const int lanes = sink.dpcd[DP_LANE_COUNT_SET] & DP_LANE_COUNT_MASK;

	if (drm_dp_read_dpcd_caps(&card->aux, caps) < 0 ||
	    drm_dp_read_downstream_info(&card->aux, caps, port) < 0 ||
	    drm_dp_dpcd_read_link_status(&card->aux, status) < 0) {
		seq_puts(out, "{}\n");
		return;
	}
	seq_printf(out, "{\"caps\": \"%15phN\", \"port\": \"%4phN\", ", caps, port);
	seq_printf(out, "\"max_rate\": %d, \"max_lanes\": %d, \"rate\": %d, \"lanes\": %d, ",
		   drm_dp_max_link_rate(caps), drm_dp_max_lane_count(caps),
		   drm_dp_bw_code_to_link_rate(sink.dpcd[DP_LINK_BW_SET]), lanes);
	seq_printf(out, "\"locked\": %d, \"branch\": %d, \"dsc_offered\": %d, ",
		   drm_dp_channel_eq_ok(status, lanes), drm_dp_is_branch(caps),
		   drm_dp_sink_supports_dsc(&sink.dpcd[DP_DSC_SUPPORT]));
	seq_printf(out, "\"tmds_khz\": %d, \"dot_khz\": %d, \"bits\": %d, \"frl\": %d, ",
		   drm_dp_downstream_max_tmds_clock(caps, port, EDID_FOR_HELPERS(card->edid)),
		   drm_dp_downstream_max_dotclock(caps, port),
		   drm_dp_downstream_max_bpc(caps, port, EDID_FOR_HELPERS(card->edid)),
		   drm_dp_get_pcon_max_frl_bw(caps, port));
	seq_printf(out, "\"passes_420\": %d, \"makes_420\": %d}\n",
		   drm_dp_downstream_420_passthrough(caps, port),
		   drm_dp_downstream_444_to_420_conversion(caps, port));
}

static void show_hdmi(struct seq_file *out, struct drm_connector *connector)
{
	const enum drm_dp_dual_mode_type type =
		drm_dp_dual_mode_detect(connector->dev, connector->ddc);

	seq_printf(out, "{\"type\": \"%s\", \"tmds_khz\": %d, \"scrambling\": %d}\n",
		   type == DRM_DP_DUAL_MODE_UNKNOWN ? "unknown" :
						      drm_dp_get_dual_mode_type_name(type),
		   drm_dp_dual_mode_max_tmds_clock(connector->dev, type, connector->ddc),
#if SINCE(6, 4)
		   drm_scdc_get_scrambling_status(connector));
#else
		   drm_scdc_get_scrambling_status(connector->ddc));
#endif
}

static int decoded_show(struct seq_file *out, void *unused)
{
	struct card *card = card_loaded();

	if (card && card->aux.transfer)
		show_displayport(out, card);
	else if (card && card->connector.ddc)
		show_hdmi(out, &card->connector);
	return 0;
}

static struct rnd_state dice;

static u32 roll(u32 sides)
{
	return (prandom_u32_state(&dice) >> 8) % sides;
}

#define ONE_OF(...) ((const u8[]){ __VA_ARGS__ })[roll(sizeof((const u8[]){ __VA_ARGS__ }))]
#define ANY_RATE ONE_OF(DP_LINK_BW_1_62, DP_LINK_BW_2_7, DP_LINK_BW_5_4, DP_LINK_BW_8_1)

/* Rates and lane counts are ones that exist. The helpers above know only 8b/10b coding. */
static void shuffle_caps(u8 *caps)
{
	caps[DP_DPCD_REV] = ONE_OF(0x10, 0x11, 0x12, 0x13, 0x14, 0x14);
	caps[DP_MAX_LINK_RATE] = ANY_RATE;
	caps[DP_MAX_LANE_COUNT] = (caps[DP_MAX_LANE_COUNT] & 0xe0) | ONE_OF(1, 2, 4);
	caps[DP_MAIN_LINK_CHANNEL_CODING] = DP_CAP_ANSI_8B10B;
	caps[DP_DOWNSTREAMPORT_PRESENT] |=
		ONE_OF(0, DP_DWN_STRM_PORT_PRESENT | DP_DETAILED_CAP_INFO_AVAILABLE);
}

static void shuffle_dpcd(u8 *dpcd)
{
	prandom_bytes_state(&dice, dpcd, DPCD_SIZE);
	shuffle_caps(dpcd);
	shuffle_caps(&dpcd[DP_DP13_DPCD_REV]);
	if (!roll(3))
		dpcd[DP_DOWNSTREAM_PORT_0] = DP_DS_PORT_TYPE_HDMI;
	dpcd[DP_LINK_BW_SET] = ANY_RATE;
	dpcd[DP_LANE_COUNT_SET] = (dpcd[DP_LANE_COUNT_SET] & 0xe0) | ONE_OF(1, 2, 4);
	dpcd[DP_MAIN_LINK_CHANNEL_CODING_SET] = DP_SET_ANSI_8B10B;
	dpcd[DP_SET_POWER] = DP_SET_POWER_D0;
	/* Locked but for one bit at most. */
	dpcd[DP_LANE0_1_STATUS] |= DP_CHANNEL_EQ_BITS * 0x11;
	dpcd[DP_LANE2_3_STATUS] |= DP_CHANNEL_EQ_BITS * 0x11;
	dpcd[DP_LANE_ALIGN_STATUS_UPDATED] |= DP_INTERLANE_ALIGN_DONE;
	dpcd[DP_LANE0_1_STATUS + roll(3)] &= ~BIT(roll(8));
}

static void shuffle_adapter(struct registers *adapter)
{
	prandom_bytes_state(&dice, adapter->cells, sizeof(adapter->cells));
	adapter->answers = roll(8);
	adapter->ignores_offset = roll(2);
	if (roll(4))
		memcpy(adapter->cells, "DP-HDMI ADAPTOR\x04", DP_DUAL_MODE_HDMI_ID_LEN);
	if (!roll(8))
		adapter->cells[roll(DP_DUAL_MODE_HDMI_ID_LEN)] ^= BIT(roll(8));
	if (roll(8))
		adapter->cells[DP_DUAL_MODE_ADAPTOR_ID] = ONE_OF(0, 0xff, 0xa0, 0xa0, 0xa8, 0xa1);
	if (!roll(4))
		adapter->cells[DP_DUAL_MODE_MAX_TMDS_CLOCK] = ONE_OF(0, 0xff);
}

static int seed_set(void *data, u64 seed)
{
	/* Neighbouring seeds would start alike. */
	prandom_seed_state(&dice, seed * 0x9e3779b97f4a7c15ULL);
	shuffle_dpcd(sink.dpcd);
	shuffle_adapter(&sink.adapter);
	prandom_bytes_state(&dice, sink.scdc.cells, sizeof(sink.scdc.cells));
	/* With a fixed rate in use there is no TMDS to scramble. */
	sink.scdc.cells[0x31] &= 0xf0;
	return 0;
}

DEFINE_SHOW_ATTRIBUTE(decoded);
DEFINE_DEBUGFS_ATTRIBUTE(seed_operations, NULL, seed_set, "%llu\n");

void decoded_add_files(struct dentry *dir)
{
	debugfs_create_file("decoded", 0400, dir, NULL, &decoded_fops);
	debugfs_create_file_unsafe("seed", 0200, dir, NULL, &seed_operations);
}
