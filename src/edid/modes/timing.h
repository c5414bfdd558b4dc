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
	LISTED_AS_ENTRY, /* @size bytes of it */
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
	struct item item; /* none for the lists at the start of the base block */
	size_t offset, size;
	uint8_t mask; /* of a bit */
};

typedef void timing_visitor(void *context, const struct timing *timing);

/* Visits the base block's timings, and then the extensions'. */
void timing_each(const struct edid *edid, timing_visitor *visit, void *context);

/* Visits those of the block at @start. */
void timing_each_in(const struct edid *edid, size_t start, timing_visitor *visit, void *context);

/* The base block's first detailed timing. False if there is none. */
bool timing_preferred(const struct edid *edid, struct timing *timing);

/* The clock on the link, which is half the pixel clock for a mode that is 4:2:0 alone. */
uint32_t timing_link_khz(const struct timing *timing);

/* The highest of those in the EDID. */
uint32_t timing_fastest_khz(const struct edid *edid);

/* Whether it is a timing of DisplayID, with figures and a flag of its own. */
bool timing_has_flag(const struct timing *timing);

/* The size for a new timing: what the first says, unless that is at odds with the base block. */
struct screen_size timing_screen_size(const struct edid *edid);

/* False if the EDID has none. */
bool timing_range_limits(const struct edid *edid, struct range_limits *limits);
