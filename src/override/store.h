/* Our files, in the folders where the kernel looks for firmware. */
#pragma once

#include "edid/edid.h"
#include "override/parameter.h"

#define STORE_FOLDER_SIZE 256
#define STORE_FOLDERS 3

struct override_file {
	char folder[STORE_FOLDER_SIZE];
	char relative[128]; /* as the parameter has it */
	char path[STORE_FOLDER_SIZE + 128];
	bool needs_path; /* the kernel finds it only through firmware_class.path */
};

/* The @n-th folder that may have our files, in the kernel's order; "" if there is none. */
void store_folder(size_t n, char folder[STORE_FOLDER_SIZE]);

/* Our file for the connector @name in @folder. One that is on @trial has a name of its own. */
void store_name(struct override_file *file, const char *folder, const char *name, bool trial);

/* Finds our file for @name in the first folder that has it. False if none has. */
bool store_find(struct override_file *file, const char *name);

/* Names our file for @name in the folder where a new one belongs. */
enum status store_choose(struct override_file *file, const char *name, struct error *err);

/* Whether the nearest part of @path that exists is on a read-only file system. */
bool store_is_read_only(const char *path);

/* Writes a file that all may read, and makes its folders. */
enum status store_write_public(const char *path, const void *data, size_t size, struct error *err);

enum status store_write(const struct override_file *file, const struct edid *edid,
			struct error *err);

/* Makes the kernel search the folder of @file for firmware. */
enum status store_expose(const struct override_file *file, struct error *err);

/* Removes @file and its record, and what is then of no use: empty folders, and our search path. */
void store_discard(const struct override_file *file);

/* Reads up to @size bytes of the firmware file @relative, as the kernel would find it. */
size_t store_read(const char *relative, uint8_t *bytes, size_t size);

/* The error for a failure to @what @path with the errno @number. */
enum status store_cannot(const char *what, const char *path, int number, struct error *err);

/* Whether @text needs no quoting in a shell, sed, a unit or the kernel's command line. */
bool store_is_plain(const char *text);
