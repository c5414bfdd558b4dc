/* The modes that an EDID advertises, in every list that it has. */
#pragma once

#include "edid/blocks/descriptor.h"
#include "edid/blocks/item.h"
#include "video/bandwidth.h"

/* How a timing is written down, and so how it is taken out. */
enum listed_as {
	LISTED_AS_BIT,
	LISTED_AS_STANDARD,
	LISTED_AS_ITEM, /* all of @item */
	LISTED_AS_ENTRY, /* @size bytes of @item */
};

/* The kind of list that a timing stands in. */
enum timing_source {
	SOURCE_NONE,
	SOURCE_ESTABLISHED,
	SOURCE_STANDARD,
	SOURCE_DETAILED,
	SOURCE_CVT_CODE,
	SOURCE_VIC,
	SOURCE_VIC_420,
	SOURCE_HDMI_VIC,
	SOURCE_DISPLAYID,
};

extern const char *const timing_source_names[];

struct timing {
	enum timing_source source;
	struct mode mode;
	uint32_t vic; /* 0 unless it is listed as one */
	bool preferred;

	enum listed_as listed_as;
	struct item item; /* zero for the base block's established and standard timings */
	size_t offset, size;
	uint8_t mask; /* for LISTED_AS_BIT: the bit within the byte at @offset */
};

typedef void timing_visitor(void *context, const struct timing *timing);

/* Visits the base block's timings, and then the extensions'. */
void timing_each(const struct edid *edid, timing_visitor *visit, void *context);

/* Visits the timings of the block at @start. */
void timing_each_in(const struct edid *edid, size_t start, timing_visitor *visit, void *context);

/* The base block's first detailed timing. False if there is none. */
bool timing_preferred(const struct edid *edid, struct timing *timing);

/* The clock on the link, which is half the pixel clock for a mode that is 4:2:0 alone. */
uint32_t timing_link_khz(const struct timing *timing);

/* The highest timing_link_khz() of all the EDID's timings. */
uint32_t timing_fastest_khz(const struct edid *edid);

/*
 * Whether @timing is a DisplayID detailed timing (type I or VII), which has its own preferred flag.
 */
bool timing_has_flag(const struct timing *timing);

/*
 * The image size for a new timing: that of the first detailed timing, or the base block's if the
 * two disagree.
 */
struct screen_size timing_screen_size(const struct edid *edid);

/* Reads the first range limits descriptor. False if the EDID has none. */
bool timing_range_limits(const struct edid *edid, struct range_limits *limits);
