#include "commands/print/topics.h"

#include <string.h>

#define KEYS(...) ((const char *const[]){ __VA_ARGS__, NULL })

static const struct {
	const char *label;
	/* The keys of the YAML form that the words stand for. NULL if the fields are reported. */
	const char *const *keys;
} topics[TOPIC_COUNT] = {
	[TOPIC_MAKER] = { "Maker", NULL },
	[TOPIC_PRODUCT] = { "Product", NULL },
	[TOPIC_NAME] = { "Name", NULL },
	[TOPIC_SERIAL] = { "Serial number", NULL },
	[TOPIC_SERIAL_TEXT] = { "Serial text", NULL },
	[TOPIC_DATE] = { "Date", NULL },
	[TOPIC_TEXT] = { "Text", NULL },
	[TOPIC_SCREEN_SIZE] = { "Screen size",
				KEYS("width_cm", "height_cm", "width_mm", "height_mm") },
	[TOPIC_PREFERRED] = { "Preferred", KEYS(NULL) },
	[TOPIC_LINUX_PREFERRED] = { "Preferred by Linux", KEYS("preferred") },
	[TOPIC_MODE] = { "Mode",
			 KEYS("timing", "timings", "timings_2", "established_timings",
			      "standard_timings", "dmt_timings", "cta_timings", "cvt_codes",
			      "video", "ycbcr420_only", "hdmi_vics", "native_timings", "dummy") },
	[TOPIC_MODES_OF_SIZE] = { "Modes", NULL },
	[TOPIC_RANGE_LIMITS] = { "Range limits", NULL },
	[TOPIC_COLOUR] = { "Colour", KEYS("ycbcr444", "ycbcr422", "ycbcr420_also", "ycbcr420_bits",
					  "deep_colour_ycbcr444") },
	[TOPIC_RGB_RANGE] = { "RGB range", KEYS("rgb_range_selectable") },
	[TOPIC_HDR] = { "HDR", KEYS("hdr_static", "hdr_dynamic", "hdr10_plus", "dolby_vision") },
	[TOPIC_DEPTH] = { "Bit depth", KEYS("bits_per_colour", "deep_colour_bits") },
	[TOPIC_LUMINANCE] = { "Luminance", KEYS("max_luminance_nits", "max_average_nits",
						"min_luminance_nits", "black_percent_of_max") },
	[TOPIC_VRR] = { "VRR", KEYS("freesync", "adaptive_sync", "min_hz", "max_hz") },
	[TOPIC_AUDIO] = { "Audio", KEYS("audio", "basic_audio") },
	[TOPIC_HDMI_CLOCK] = { "HDMI clock", KEYS("max_tmds_mhz") },
	[TOPIC_LINK_RATE] = { "Link rate", KEYS("frl_gbit_s") },
	[TOPIC_DSC] = { "DSC", KEYS("dsc") },
	[TOPIC_CEC_ADDRESS] = { "CEC address", NULL },
	[TOPIC_SIZE] = { "Size", KEYS(NULL) },
};

const char *topic_label(enum topic topic)
{
	return topics[topic].label;
}

bool topic_is_told_in_words(enum topic topic)
{
	return topics[topic].keys;
}

static bool path_has_key(const char *path, const char *key)
{
	while (*path) {
		const size_t length = strcspn(path, ".[");

		if (length == strlen(key) && !strncmp(path, key, length))
			return true;
		path += length;
		path += strspn(path, ".[");
	}
	return false;
}

bool topic_covers(enum topic topic, const char *path)
{
	for (const char *const *key = topics[topic].keys; key && *key; key++)
		if (path_has_key(path, *key))
			return true;
	return false;
}
