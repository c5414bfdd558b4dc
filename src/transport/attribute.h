/* The small files of sysfs, debugfs and procfs, each named by a format. */
#pragma once

#include "base/util.h"

/* Reads up to @size bytes, and counts them: 0 if the file cannot be read. */
size_t attribute_read(void *data, size_t size, const char *format, ...) PRINTF(3, 4);

/* Writes @text; "" as one NUL, since sysfs ignores an empty write. 0 or a negative errno. */
int attribute_write(const char *text, const char *format, ...) PRINTF(2, 3);

/* The name of the adapter of I2C bus @number, or "". */
void attribute_read_adapter(uint32_t number, char *name, size_t size);
