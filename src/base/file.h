/* Whole files in and out. Functions that return int give 0 or a negative errno. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#define I2C_DEV_MAJOR 89

static inline bool file_is_i2c_bus(const struct stat *st)
{
	return S_ISCHR(st->st_mode) && major(st->st_rdev) == I2C_DEV_MAJOR;
}

static inline bool file_is_same(const struct stat *a, const struct stat *b)
{
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Reads @path ("-": standard input) into memory that the caller frees. -EFBIG above @limit. */
int file_read(const char *path, size_t limit, uint8_t **data, size_t *size);

/* Replaces @path atomically and durably, through links. A device or pipe is written in place. */
int file_replace(const char *path, const void *data, size_t size);

/* Creates @path durably, whole or not at all. -EEXIST if anything has that name. */
int file_create(const char *path, const void *data, size_t size);

/*
 * Whether @path is a disk, a bus, or a file whose contents do not start with @words. A slip of the
 * hand must not put a log or a trace over an EDID, a backup or a ledger.
 */
bool file_holds_other_data(const char *path, const char *words);

/* Creates the directory @path and its parents, durably and for the owner alone. */
int file_make_directories(const char *path);

/* Takes the exclusive flock that ddcutil takes too, waiting 3 s as it does. -EWOULDBLOCK after. */
int file_lock(int fd);
