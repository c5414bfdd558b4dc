/* Walks a file or a folder tree for donors. */
#pragma once

#include "repair/pool.h"

#include <sys/stat.h>

/* Start at zero, and set the hooks. */
struct library {
	/* Gets each EDID, sound or not. False stops the walk, for lack of memory. */
	bool (*take)(void *context, const uint8_t *bytes, size_t size, const char *path);
	void (*progress)(const char *step, double share); /* may be NULL */
	void *context;
	struct pool *packs; /* takes the donors of each pack; may be NULL */
	/* A file that is about to be replaced, or NULL. It must be a pack, and counts only if
	 * named. */
	const struct stat *output;

	size_t files, pack_files, unreadable, too_large;
	void *seen; /* the folders so far, so that each is read once */
};

/* Fails only for @path itself, a bad pack, or the output. Follows links, and skips what is no plain
 * file. */
enum status library_read(struct library *library, const char *path, struct error *err);

void library_close(struct library *library);
