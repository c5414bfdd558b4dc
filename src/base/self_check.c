#include "base/self_check.h"

#include <err.h>
#include <stdarg.h>
#include <stdlib.h>

bool self_check_is_on;

__attribute__((constructor)) static void read_environment(void)
{
	self_check_is_on = getenv("DDCTOOL_SELF_CHECK");
}

void self_check_fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vwarnx(format, args);
	va_end(args);
	abort();
}
