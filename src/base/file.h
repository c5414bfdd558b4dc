/* Whole files in and out. Functions that return int give 0 or a negative errno. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Reads @path ("-": standard input) into memory that the caller frees. -EFBIG above @limit. */
int file_read(const char *path, size_t limit, uint8_t **data, size_t *size);

/* Replaces @path atomically and durably, through links. A device or pipe is written in place. */
int file_replace(const char *path, const void *data, size_t size);

/* Creates @path durably, whole or not at all. -EEXIST if anything has that name. */
int file_create(const char *path, const void *data, size_t size);

/* Creates the directory @path and its parents, durably and for the owner alone. */
int file_make_directories(const char *path);

/* Takes the exclusive flock that ddcutil takes too, waiting 3 s as it does. -EWOULDBLOCK after. */
int file_lock(int fd);
