/*
 * What desktops make of an EDID. mutter, KWin, wlroots and gamescope parse it with libdisplay-info,
 * and tests/unit/test_desktop.c compares this model with that library.
 */
#pragma once

#include "edid/blocks/descriptor.h"
#include "edid/blocks/item.h"

struct desktop_view {
	const char *refusal; /* why the library rejects the whole EDID, or NULL */
	bool pq, hlg, bt2020_rgb;
	/* PQ and BT2020RGB are in the first CTA extension, the only one that some desktops read. */
	bool hdr;
	double peak_nits; /* 0 if not stated */
	char serial[DESCRIPTOR_TEXT_MAX + 1]; /* the chip's own bytes, or "" */
};

void desktop_view_read(const struct edid *edid, struct desktop_view *view);
