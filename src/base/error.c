#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_format(struct error *err, const char *format, ...)
{
	char cause[sizeof(err->cause)];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	memcpy(err->cause, cause, strlen(cause) + 1);
	err->hint[0] = '\0';
}

enum status error_hint(struct error *err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(err->hint, sizeof(err->hint), format, args);
	va_end(args);
	return err->status;
}

enum status error_prefix(struct error *err, const char *subject)
{
	const struct error inner = *err;

	error_format(err, "%.400s: %s", subject, inner.cause);
	return error_hint(err, "%s", inner.hint);
}
