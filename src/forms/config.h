/* A YAML file of settings: maps of texts, with the line of each for a message. */
#pragma once

#include "base/error.h"

#include <stdbool.h>

struct config_entry {
	const char *file;
	uint32_t line;
	char *key; /* NULL for the whole file */
	char *text; /* NULL for a map. A list of texts is joined with commas */
	struct config_entry *first, *next;
};

/*
 * Reads the file @path into *@map, which keeps a pointer to @path. A mistake in the file is
 * STATUS_USAGE, and the message names its line.
 */
enum status config_read(const char *path, struct config_entry **map, struct error *err);

void config_free(struct config_entry *entry);

/* The entry of @map with @key, or NULL. */
const struct config_entry *config_find(const struct config_entry *map, const char *key);

/* Puts the file and line of @entry before the cause in @err, and returns its status. */
enum status config_blame(const struct config_entry *entry, struct error *err);

#define config_error(entry, err, ...) \
	(error_set(err, STATUS_USAGE, __VA_ARGS__), config_blame(entry, err), STATUS_USAGE)
