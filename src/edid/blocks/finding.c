#include "edid/blocks/finding.h"

#include <stdarg.h>
#include <stdio.h>

static const char *const names[KIND_FLAW + 1] = {
	[KIND_BLANK] = "blank",
	[KIND_HEADER] = "header",
	[KIND_VERSION] = "version",
	[KIND_CHECKSUM] = "checksum",
	[KIND_REPEAT] = "repeat",
	[KIND_TRUNCATED] = "truncated",
	[KIND_OUT_OF_REACH] = "out-of-reach",
	[KIND_TAG] = "tag",
	[KIND_BLOCK_MAP] = "block-map",
	[KIND_WEEK] = "week",
	[KIND_DESCRIPTOR] = "descriptor",
	[KIND_DESCRIPTOR_PADDING] = "descriptor-padding",
	[KIND_RANGE] = "range",
	[KIND_TIMING] = "timing",
	[KIND_CTA_OFFSET] = "cta-offset",
	[KIND_CTA_LENGTH] = "cta-length",
	[KIND_CTA_PADDING] = "cta-padding",
	[KIND_DISPLAYID_CHECKSUM] = "displayid-checksum",
	[KIND_DISPLAYID_LENGTH] = "displayid-length",
	[KIND_SHIFTED] = "shifted",
};

void finding_report(const struct inspector *to, enum finding_kind kind, size_t offset,
		    enum severity severity, const char *format, ...)
{
	struct finding finding = {
		.kind = kind, .name = names[kind], .offset = offset, .severity = severity
	};
	va_list args;

	va_start(args, format);
	vsnprintf(finding.text, sizeof(finding.text), format, args);
	va_end(args);
	to->found(to->context, &finding);
}
