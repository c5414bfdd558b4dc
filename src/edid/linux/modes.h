/* The modes that Linux finds in an EDID, and infers from it. */
#pragma once

#include "edid/modes/timing.h"

#define LINUX_MAX_MODES 512

enum linux_series {
	LINUX_6_1,
	LINUX_6_12,
	LINUX_SERIES,
};

struct linux_mode {
	struct mode mode;
	uint32_t hz; /* rounded, as the kernel does */
	bool preferred, only_420;
	bool inferred; /* from the range limits */
};

/* In the kernel's order: a desktop starts with the first. */
struct linux_modes {
	struct linux_mode all[LINUX_MAX_MODES];
	size_t count;
};

void linux_modes_read(const struct edid *edid, enum linux_series series, struct linux_modes *modes);

/*
 * The mode that Linux makes of @timing. False if it skips that timing, even in a block that it
 * reads.
 */
bool linux_mode_of(const struct edid *edid, enum linux_series series, const struct timing *timing,
		   struct mode *mode);

/* The clock that @mode needs on the link, unless the driver chooses 4:2:0 of its own accord. */
static inline uint32_t linux_link_khz(const struct linux_mode *m)
{
	return bandwidth_needed_khz(m->mode.clock_khz, m->only_420);
}

uint32_t linux_hz(const struct mode *mode);

/* The first mode with the size and the rounded rate of @mode, or NULL. */
const struct linux_mode *linux_find(const struct linux_modes *modes, const struct mode *mode);

/* Adds @mode to @list, unless linux_find() finds one like it there. */
void linux_keep(struct linux_modes *list, const struct linux_mode *mode);

/* Names @mode as the options take it, such as "1920x1080i@60". */
void linux_name(const struct mode *mode, char *text, size_t size);

/*
 * Whether Linux reads the block that holds @item. @edid must have real checksums, unlike the EDID
 * in an open editor.
 */
bool linux_reads(const struct edid *edid, enum linux_series series, const struct item *item);

/*
 * Whether Linux reads the link and colour data in CTA blocks: only for a digital EDID 1.3 or later.
 */
bool linux_reads_link(const struct edid *edid);
