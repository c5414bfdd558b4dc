/* Walks a file or a folder tree for donors. */
#pragma once

#include "repair/pool.h"

#include <sys/stat.h>

/* Zero-initialise, and set the hooks. */
struct library {
	/*
	 * Called for each EDID, valid or not. Returns false without memory, which stops the walk.
	 */
	bool (*take)(void *context, const uint8_t *bytes, size_t size, const char *path);
	void (*progress)(const char *step, double share); /* may be NULL */
	void *context;
	struct pool *packs; /* takes the donors of each pack; may be NULL */
	/*
	 * The file that the caller is about to replace, or NULL. If it is among the sources, it
	 * must be a pack, and it is read only if it is named directly and not found in a folder.
	 */
	const struct stat *output;

	size_t files, pack_files, unreadable, too_large;
	void *seen; /* the folders so far, so that each is read once */
};

/*
 * Reads @path. Follows links, and skips anything but regular files and folders. Fails only if @path
 * itself is unreadable, a pack is damaged, or a source would be overwritten by @library->output.
 */
enum status library_read(struct library *library, const char *path, struct error *err);

void library_close(struct library *library);
