#include "edid/blocks/finding.h"

#include <stdarg.h>
#include <stdio.h>

void finding_report(const struct inspector *to, const char *kind, size_t offset,
		    enum severity severity, const char *format, ...)
{
	struct finding finding = { .kind = kind, .offset = offset, .severity = severity };
	va_list args;

	va_start(args, format);
	vsnprintf(finding.text, sizeof(finding.text), format, args);
	va_end(args);
	to->found(to->context, &finding);
}
