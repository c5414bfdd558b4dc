/* One thing that is wrong with an EDID, and whom to tell of it. */
#pragma once

#include "edid/edid.h"

enum severity {
	FINDING_WARNING,
	FINDING_TOLERATED, /* makes the EDID invalid, though Linux puts up with it */
	FINDING_FATAL,
};

struct flaw;

struct finding {
	const char *kind; /* blank, header, version, checksum, repeat, truncated, ... */
	size_t offset;
	enum severity severity;
	char text[160];
	const struct flaw *flaw; /* see edid/linux/flaws.h */
};

struct inspector {
	void (*found)(void *context, const struct finding *finding);
	void *context;
};

void finding_report(const struct inspector *to, const char *kind, size_t offset,
		    enum severity severity, const char *format, ...) PRINTF(5, 6);

#define finding_warn(to, kind, offset, ...) \
	finding_report(to, kind, offset, FINDING_WARNING, __VA_ARGS__)
