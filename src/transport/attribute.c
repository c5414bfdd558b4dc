#include "transport/attribute.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

size_t attribute_read(void *data, size_t size, const char *format, ...)
{
	char path[PATH_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(path, sizeof(path), format, args);
	va_end(args);

	FILE *file = fopen(path, "re");

	if (!file)
		return 0;
	size = fread(data, 1, size, file);
	fclose(file);
	return size;
}

int attribute_write(const char *text, const char *format, ...)
{
	char path[PATH_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(path, sizeof(path), format, args);
	va_end(args);

	const int fd = open(path, O_WRONLY | O_CLOEXEC | O_TRUNC);
	const int ret = fd < 0 || write(fd, text, max_size(strlen(text), 1)) < 0 ? -errno : 0;

	if (fd >= 0)
		close(fd);
	return ret;
}

void attribute_read_adapter(uint32_t number, char *name, size_t size)
{
	memset(name, 0, size);
	if (!attribute_read(name, size - 1, "/sys/class/i2c-dev/i2c-%u/name", number))
		attribute_read(name, size - 1, "/sys/bus/i2c/devices/i2c-%u/name", number);
	name[strcspn(name, "\n")] = '\0';
}
