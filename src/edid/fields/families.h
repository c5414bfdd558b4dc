/* The families of blocks that an EDID is made of, and the layouts that others refer to. */
#pragma once

#include "edid/fields/layout.h"

extern const struct family family_base, family_extensions, family_descriptors, family_cta,
	family_displayid;
extern const struct layout layout_base, layout_cta, layout_displayid, layout_displayid_timing7,
	layout_adaptive_range, layout_timing, layout_hdmi_video, layout_range, layout_audio_format;

/* A CEC physical address, as 1.0.0.0. */
extern const struct codec codec_address;

/* For tables: a gamma, and a luminance and a black level as CTA-861 codes them. */
extern const struct codec codec_luminance, codec_black_level;
#define GAMMA(at, ...)                                                                         \
	NUMBER("gamma", BYTE(at), .scale = 0.01, .bias = 1, .words = "255=unspecified", SHOWN, \
	       __VA_ARGS__)
#define LUMINANCE(name, at, ...)                                                  \
	NUMBER(name, BYTE(at), .codec = &codec_luminance, .words = "unspecified", \
	       .flags = FIELD_ROUNDS, __VA_ARGS__)
#define BLACK_LEVEL(name, at, ...) \
	NUMBER(name, BYTE(at), .codec = &codec_black_level, .flags = FIELD_ROUNDS, __VA_ARGS__)

#define LAYOUT_DECLARE(name) extern const struct layout name;
#define LAYOUT_LIST(name) &(name),
