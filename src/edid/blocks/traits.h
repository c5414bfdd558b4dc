/* What an EDID says besides its modes: colour formats, HDR, variable refresh and audio. */
#pragma once

#include "edid/blocks/item.h"
#include "edid/fields/value.h"
#include "edid/modes/mode.h"

#define TRAITS_MAX 16

enum vrr_source {
	VRR_FREESYNC,
	VRR_HDMI,
	VRR_DISPLAYID, /* its range limits, which say which fixed rates work */
	VRR_ADAPTIVE_SYNC,
	/* The base block's. They do not promise VRR, so traits_read() leaves them out. */
	VRR_RANGE_LIMITS,
};

extern const char *const vrr_source_names[];

struct vrr {
	enum vrr_source source;
	uint32_t min_hz, max_hz;
};

struct audio_format {
	char name[VALUE_SIZE];
	uint32_t channels;
};

/* In nits; 0 where it is not stated. */
struct luminance {
	double peak, average, black;
};

struct traits {
	bool ycbcr444, ycbcr422, ycbcr420, basic_audio, hdr10;
	bool rgb_range_selectable; /* the source may say whether it sends full or limited range */
	const char *hdr[TRAITS_MAX];
	struct vrr vrr[TRAITS_MAX];
	struct audio_format audio[TRAITS_MAX];
	size_t hdr_count, vrr_count, audio_count;
	bool has_address;
	uint16_t address; /* the CEC physical address */
	uint32_t max_tmds_mhz, frl_gbit_s, depth; /* each 0 if not stated */
	bool dsc;
	struct luminance nits;
};

void traits_read(const struct edid *edid, struct traits *traits);

/* Whether a 4:2:0 capability map names a VIC with the size and clock of @mode, at about @hz. */
bool traits_allows_420(const struct edid *edid, const struct mode *mode, uint32_t hz);

/* If @item is a data block for one kind of HDR, the name of that kind; else NULL. */
const char *traits_hdr_name(const struct item *item);

struct luminance traits_luminance(const struct edid *edid, const struct item *item);

/* The @n-th refresh range of @item. False if it has no such one. */
bool traits_get_vrr(const struct edid *edid, const struct item *item, size_t n, struct vrr *vrr);

/* Changes the @n-th refresh range of @item. False if it has none, or it cannot hold these rates. */
bool traits_put_vrr(struct edid *edid, const struct item *item, size_t n, uint32_t min_hz,
		    uint32_t max_hz);
