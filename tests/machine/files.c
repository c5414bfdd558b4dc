#include "machine/machine.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

const char *machine_path(char *path, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(path, PATH_SIZE, format, args);
	va_end(args);
	return path;
}

bool machine_has(const char *path)
{
	return !access(path, F_OK);
}

bool machine_is_open_as(int fd, const char *path)
{
	struct stat open, named;

	return !fstat(fd, &open) && !stat(path, &named) && open.st_ino == named.st_ino &&
	       open.st_dev == named.st_dev;
}

size_t machine_load(const char *path, void *data, size_t size)
{
	FILE *file = fopen(path, "re");

	if (!file)
		return 0;
	size = fread(data, 1, size, file);
	fclose(file);
	return size;
}

void machine_store(const char *path, const void *data, size_t size)
{
	FILE *file = fopen(path, "we");

	if (!file || fwrite(data, 1, size, file) != size || fclose(file))
		abort();
}

void machine_log(const char *format, ...)
{
	FILE *log = fopen("/machine/log", "ae");
	va_list args;

	if (!log)
		abort();
	va_start(args, format);
	vfprintf(log, format, args);
	va_end(args);
	fputc('\n', log);
	fclose(log);
}
