/* The table of causes, which judges evidence and touches no device. */
#pragma once

#include "diagnose/judge/verdict.h"

/* A fault of STAGE_EDID makes STAGE_PICTURE meaningless. */
enum stage {
	STAGE_SETTINGS, /* of any connector, examined or not */
	STAGE_EDID, /* whether the kernel has the monitor's EDID */
	STAGE_LINK, /* whether the picture arrives */
	STAGE_PICTURE, /* what comes of that EDID */
};

struct cause_row {
	const char *name;
	enum stage stage;
	void (*judge)(struct verdict *verdict);
	const char *description; /* for the manual */
};

/* The most important comes first. */
extern const struct cause_row causes[CAUSES];

/* Whether the report has a line for that connector. */
bool causes_concern(const struct evidence *all, const struct connector_evidence *evidence);

/*
 * Judges one connector of @all, whose mode must be "" or valid. @verdict is too large for the
 * stack.
 */
void causes_judge(struct verdict *verdict, const struct evidence *all,
		  const struct connector_evidence *evidence);
