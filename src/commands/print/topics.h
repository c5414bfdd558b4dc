/* What a line of an EDID's summary is about, and which fields say the same. */
#pragma once

#include <stdbool.h>

enum topic {
	TOPIC_MAKER,
	TOPIC_PRODUCT,
	TOPIC_NAME,
	TOPIC_SERIAL,
	TOPIC_SERIAL_TEXT,
	TOPIC_DATE,
	TOPIC_TEXT,
	TOPIC_SCREEN_SIZE,
	TOPIC_PREFERRED,
	TOPIC_LINUX_PREFERRED,
	TOPIC_MODE,
	TOPIC_MODES_OF_SIZE,
	TOPIC_RANGE_LIMITS,
	TOPIC_COLOUR,
	TOPIC_RGB_RANGE,
	TOPIC_HDR,
	TOPIC_DEPTH,
	TOPIC_LUMINANCE,
	TOPIC_VRR,
	TOPIC_AUDIO,
	TOPIC_HDMI_CLOCK,
	TOPIC_LINK_RATE,
	TOPIC_DSC,
	TOPIC_CEC_ADDRESS,
	TOPIC_SIZE,
	TOPIC_COUNT,
};

const char *topic_label(enum topic topic);

/* Whether a change is reported in the summary's words. If not, its fields are as easy to read. */
bool topic_is_told_in_words(enum topic topic);

/* Whether those words stand for the field at @path, such as "cta.audio.0.channels". */
bool topic_covers(enum topic topic, const char *path);
