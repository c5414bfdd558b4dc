#include "base/error.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define UNCHANGED "; nothing changed"

void error_format(struct error *err, const char *format, ...)
{
	char cause[sizeof(err->cause)];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	text_hide_password(cause);
	memcpy(err->cause, cause, strlen(cause) + 1);
}

enum status error_hint(struct error *err, const char *format, ...)
{
	char hint[sizeof(err->hint)];
	va_list args;

	va_start(args, format);
	vsnprintf(hint, sizeof(hint), format, args);
	va_end(args);
	memcpy(err->hint, hint, strlen(hint) + 1);
	err->command_length = 0;
	return err->status;
}

enum status error_hint_command(struct error *err, const char *command, const char *effect)
{
	error_hint(err, "%s %s", command, effect);
	if (strlen(command) < strlen(err->hint))
		err->command_length = strlen(command);
	return err->status;
}

enum status error_add_unchanged(struct error *err)
{
	error_format(err, "%s" UNCHANGED, err->cause);
	err->says_unchanged = true;
	return err->status;
}

void error_retract_unchanged(struct error *err)
{
	const char *at = strstr(err->cause, UNCHANGED);

	if (at)
		error_format(err, "%.*s%s", (int)(at - err->cause), err->cause,
			     at + strlen(UNCHANGED));
	err->says_unchanged = false;
}

enum status error_prefix(struct error *err, const char *subject)
{
	error_format(err, "%.400s: %s", subject, err->cause);
	return err->status;
}
