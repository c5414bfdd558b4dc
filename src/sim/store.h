/*
 * Keeps a simulated chip between runs. The file is the raw array; a set fuse is an empty file
 * beside it, with ".fuse" added to the name.
 */
#pragma once

#include "base/error.h"

#include <limits.h>
#include <stdbool.h>

struct sim_store {
	char path[PATH_MAX - 8];
	uint8_t *bytes;
	size_t size;
	int fd; /* -1 until the file exists */
	bool whole; /* the file has every byte */
	int failure; /* the errno of the first save that failed */
};

/* Locks the file and loads it over @bytes. Bytes that it lacks stay as they are. */
enum status sim_store_open(struct sim_store *store, uint8_t *bytes, size_t size, bool *fuse,
			   struct error *err);
void sim_store_save(struct sim_store *store, size_t offset, size_t length, bool sets_fuse);

/* Whether the path no longer leads to the file that was opened. */
bool sim_store_is_gone(const struct sim_store *store);
void sim_store_close(struct sim_store *store);
