/* A finding is one thing that is wrong with an EDID. An inspector is the callback that gets it. */
#pragma once

#include "edid/edid.h"

enum severity {
	FINDING_WARNING,
	FINDING_TOLERATED, /* makes the EDID invalid, though Linux puts up with it */
	FINDING_FATAL,
};

enum finding_kind {
	KIND_NONE,
	KIND_BLANK,
	KIND_HEADER,
	KIND_VERSION,
	KIND_CHECKSUM,
	KIND_REPEAT,
	KIND_TRUNCATED,
	KIND_OUT_OF_REACH,
	KIND_TAG,
	KIND_BLOCK_MAP,
	KIND_WEEK,
	KIND_DESCRIPTOR,
	KIND_DESCRIPTOR_PADDING,
	KIND_RANGE,
	KIND_TIMING,
	KIND_CTA_OFFSET,
	KIND_CTA_LENGTH,
	KIND_CTA_PADDING,
	KIND_DISPLAYID_CHECKSUM,
	KIND_DISPLAYID_LENGTH,
	KIND_SHIFTED,
	KIND_FLAW, /* one that only edid/linux/flaws.c finds */
};

struct flaw;

struct finding {
	enum finding_kind kind;
	const char *name; /* of its kind or flaw, for reports */
	size_t offset;
	enum severity severity;
	char text[160];
	const struct flaw *flaw; /* see edid/linux/flaws.h */
	char cure[48]; /* for a flaw: options of 'ddctool edit', or "" */
};

struct inspector {
	void (*found)(void *context, const struct finding *finding);
	void *context;
};

void finding_report(const struct inspector *to, enum finding_kind kind, size_t offset,
		    enum severity severity, const char *format, ...) PRINTF(5, 6);

#define finding_warn(to, kind, offset, ...) \
	finding_report(to, kind, offset, FINDING_WARNING, __VA_ARGS__)
