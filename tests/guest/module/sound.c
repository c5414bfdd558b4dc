/*
 * The card's HDA codec, after patch_hdmi.c and hda_eld.c. /proc/asound/card0/eld#0.0 shows the
 * connector's ELD while a desktop drives the output.
 */
#include "card.h"

#include <drm/drm_device.h>
#include <linux/proc_fs.h>
#include <linux/seq_file.h>
#if SINCE(6, 8)
#include <drm/drm_eld.h>
#endif

/* The audio format codes of CTA-861 whose third byte the codec prints, and the extension code. */
enum format {
	FORMAT_LPCM = 1,
	FORMAT_AC3 = 2,
	FORMAT_ATRAC = 8,
	FORMAT_WMA_PRO = 14,
	FORMAT_EXTENDED = 15
};

/* A bit as ALSA numbers it, and its name. */
struct flag {
	unsigned int bit;
	const char *name;
};

static const char *const format_names[] = {
	"undefined",
	"LPCM",
	"AC-3",
	"MPEG1",
	"MP3",
	"MPEG2",
	"AAC-LC",
	"DTS",
	"ATRAC",
	"DSD (One Bit Audio)",
	"E-AC-3/DD+ (Dolby Digital Plus)",
	"DTS-HD",
	"MLP (Dolby TrueHD)",
	"DST",
	"WMAPro",
	"HE-AAC",
	"HE-AACv2",
	"MPEG Surround",
};
static const char *const cta_names[] = { "no CEA EDID Timing Extension block present", "CEA-861",
					 "CEA-861-A", "CEA-861-B, C or D" };
static const char *const speaker_names[] = { "FL/FR",	"LFE",	   "FC",      "RL/RR",
					     "RC",	"FLC/FRC", "RLC/RRC", "FLW/FRW",
					     "FLH/FRH", "TC",	   "FCH" };
static const struct flag rates[] = { { 5, "32000" },  { 6, "44100" },  { 7, "48000" },
				     { 9, "88200" },  { 10, "96000" }, { 11, "176400" },
				     { 12, "192000" } };
static const struct flag sizes[] = { { 17, "16" }, { 18, "20" }, { 19, "24" } };

static void print_flags(struct seq_file *out, u8 bits, const struct flag *flags, size_t count)
{
	u32 mask = 0;

	for (size_t i = 0; i < count; i++)
		mask |= bits & BIT(i) ? BIT(flags[i].bit) : 0;
	seq_printf(out, "[0x%x]", mask);
	for (size_t i = 0; i < count; i++)
		if (bits & BIT(i))
			seq_printf(out, " %s", flags[i].name);
	seq_putc(out, '\n');
}

static void print_descriptor(struct seq_file *out, int i, const u8 *sad)
{
	const int extension = sad[2] >> 3;
	int format = sad[0] >> 3 & 0xf;

	if (format == FORMAT_EXTENDED)
		format = extension >= 1 && extension <= 3 ? FORMAT_EXTENDED + extension - 1 : 0;
	seq_printf(out, "sad%d_coding_type\t[0x%x] %s\n", i, format, format_names[format]);
	seq_printf(out, "sad%d_channels\t\t%d\n", i, (sad[0] & 7) + 1);
	seq_printf(out, "sad%d_rates\t\t", i);
	print_flags(out, sad[1], rates, ARRAY_SIZE(rates));
	if (format == FORMAT_LPCM) {
		seq_printf(out, "sad%d_bits\t\t", i);
		print_flags(out, sad[2], sizes, ARRAY_SIZE(sizes));
	}
	if (format >= FORMAT_AC3 && format <= FORMAT_ATRAC && sad[2])
		seq_printf(out, "sad%d_max_bitrate\t%d\n", i, sad[2] * 8000);
	if (format == FORMAT_WMA_PRO && (sad[2] & 7))
		seq_printf(out, "sad%d_profile\t\t%d\n", i, sad[2] & 7);
}

/* The codec takes an ELD without speakers to have them all. */
static void print_speakers(struct seq_file *out, const u8 *eld)
{
	const int stated = eld[DRM_ELD_SPEAKER] & DRM_ELD_SPEAKER_MASK;
	const int speakers = stated ? stated : 0xffff;

	seq_printf(out, "speakers\t\t[0x%x]", speakers);
	for (size_t i = 0; i < ARRAY_SIZE(speaker_names); i++)
		if (speakers & BIT(i))
			seq_printf(out, " %s", speaker_names[i]);
	seq_putc(out, '\n');
}

static void print_eld(struct seq_file *out, const u8 *eld)
{
	const unsigned int cta = eld[DRM_ELD_CEA_EDID_VER_MNL] >> DRM_ELD_CEA_EDID_VER_SHIFT;
	const u8 kind = eld[DRM_ELD_SAD_COUNT_CONN_TYPE];

	seq_printf(out, "monitor_name\t\t%.*s\n", drm_eld_mnl(eld),
		   &eld[DRM_ELD_MONITOR_NAME_STRING]);
	seq_printf(out, "connection_type\t\t%s\n",
		   kind & DRM_ELD_CONN_TYPE_DP ? "DisplayPort" : "HDMI");
	seq_puts(out, "eld_version\t\t[0x2] CEA-861D or below\n");
	seq_printf(out, "edid_version\t\t[0x%x] %s\n", cta,
		   cta < ARRAY_SIZE(cta_names) ? cta_names[cta] : "reserved");
	seq_printf(out, "manufacture_id\t\t0x%x\n",
		   eld[DRM_ELD_MANUFACTURER_NAME0] | eld[DRM_ELD_MANUFACTURER_NAME1] << 8);
	seq_printf(out, "product_id\t\t0x%x\n",
		   eld[DRM_ELD_PRODUCT_CODE0] | eld[DRM_ELD_PRODUCT_CODE1] << 8);
	seq_puts(out, "port_id\t\t\t0x0\n");
	seq_printf(out, "support_hdcp\t\t%d\n", !!(kind & DRM_ELD_SUPPORTS_HDCP));
	seq_printf(out, "support_ai\t\t%d\n", !!(kind & DRM_ELD_SUPPORTS_AI));
	seq_printf(out, "audio_sync_delay\t%d\n", 2 * eld[DRM_ELD_AUD_SYNCH_DELAY]);
	print_speakers(out, eld);
	seq_printf(out, "sad_count\t\t%d\n", drm_eld_sad_count(eld));
	for (int i = 0; i < drm_eld_sad_count(eld); i++)
		print_descriptor(out, i, &eld[DRM_ELD_CEA_SAD(drm_eld_mnl(eld), i)]);
}

/* No driver sends sound to a panel, or to an HDMI port's sink without an HDMI vendor block. */
static bool is_handed_over(const struct card *card)
{
	const struct drm_connector *connector = &card->connector;

	if (card->output != OUTPUT_ON || card->port == PORT_EDP ||
	    connector->status != connector_status_connected)
		return false;
	if (card->port == PORT_HDMI && !connector->display_info.is_hdmi)
		return false;
	return drm_detect_monitor_audio((struct edid *)drm_edid_raw(card->edid));
}

static int show_eld(struct seq_file *out, void *unused)
{
	const struct card *card = card_loaded();
	const bool present = card && card->edid && is_handed_over(card);
	const u8 *eld = present ? (const u8 *)card->connector.eld : NULL;
	/* The codec drops an ELD without audio descriptors, as basic audio alone gives. */
	const bool valid = eld && drm_eld_sad_count(eld);

	seq_printf(out, "monitor_present\t\t%d\neld_valid\t\t%d\n", present, valid);
	seq_puts(out, "codec_pin_nid\t\t0x5\ncodec_dev_id\t\t0x0\ncodec_cvt_nid\t\t0x0\n");
	if (valid)
		print_eld(out, eld);
	return 0;
}

static ssize_t vendor_id_show(struct device *device, struct device_attribute *unused, char *text)
{
	const struct card *card = card_loaded();
	const char *driver = card ? dev_driver_string(card->connector.dev->dev) : "";

	if (!strcmp(driver, "amdgpu"))
		return sysfs_emit(text, "0x1002aa01\n");
	if (!strcmp(driver, "nvidia") || !strcmp(driver, "nouveau"))
		return sysfs_emit(text, "0x10de0093\n");
	return sysfs_emit(text, "0x8086281c\n");
}

static DEVICE_ATTR_RO(vendor_id);

/* /sys/class/sound/hwC0D0 names the codec's maker, who is the card's. */
static int add_codec(void)
{
	static struct class class = { .name = "sound" };
	const int ret = class_register(&class);
	struct device *codec = ret ? ERR_PTR(ret) : device_create(&class, NULL, 0, NULL, "hwC0D0");

	return IS_ERR(codec) ? (int)PTR_ERR(codec) : device_create_file(codec, &dev_attr_vendor_id);
}

int ddctest_add_sound(void)
{
	if (!proc_mkdir("asound", NULL) || !proc_mkdir("asound/card0", NULL) ||
	    !proc_create_single("asound/card0/eld#0.0", 0444, NULL, show_eld))
		return -ENOMEM;
	return add_codec();
}
