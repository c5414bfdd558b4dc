/*
 * Collects donors from a file or a folder tree. Folders are read recursively in the order of their
 * names, and each only once, by device and inode, so that links cannot cause a loop. A pack goes
 * straight into the pool; any other file is searched for EDIDs by skim_file(). Files within the
 * tree that are unreadable or too large are counted and skipped.
 */
#include "repair/library.h"

#include "base/file.h"
#include "base/text.h"
#include "forms/load.h"
#include "forms/skim.h"
#include "repair/pack.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Most files fit in a read of this size, which saves an fstat() for each. */
#define FIRST_READ ((size_t)64 << 10)

struct walk {
	struct library *library;
	char path[PATH_MAX];
	uint8_t *data;
	enum status status; /* a failure ends the walk */
	struct error *err;
};

struct folder {
	uint64_t device, inode;
};

static void take(void *context, const uint8_t *bytes, size_t size)
{
	struct walk *w = context;

	if (!w->library->take(w->library->context, bytes, size, w->path))
		w->status = error_no_memory(w->err);
}

static void take_file(struct walk *w, size_t size)
{
	if (!w->library->packs || !pack_is(w->data, size)) {
		skim_file(w->data, size, take, w);
		return;
	}
	w->library->pack_files++;
	if (pack_read(w->library->packs, w->data, size, w->path, w->err))
		w->status = error_prefix(w->err, w->path);
}

static bool is_output(const struct walk *w, int folder, const char *name)
{
	const struct stat *output = w->library->output;
	struct stat st;

	if (!output)
		return false;

	const bool is_stdin = folder == AT_FDCWD && !strcmp(name, "-");

	return !(is_stdin ? fstat(STDIN_FILENO, &st) : fstatat(folder, name, &st, 0)) &&
	       st.st_dev == output->st_dev && st.st_ino == output->st_ino;
}

/*
 * Fails the walk if this file is also the output and is not a pack, since it would be overwritten.
 * @size bytes of it are in @w->data.
 */
static void guard_output(struct walk *w, int folder, const char *name, size_t size)
{
	if (pack_is(w->data, size) || !is_output(w, folder, name) || !w->library->output->st_size)
		return;
	error_set(w->err, STATUS_REFUSED,
		  "%s is a source and not a pack, and the output would replace it; nothing was "
		  "written",
		  w->path);
	w->status = error_hint(w->err, "name another file with -o");
}

/*
 * Whether this is the pack that the output will replace, or one that an earlier run set aside.
 * Reading it would count the same donors twice.
 */
static bool is_old_pack(const struct walk *w, int folder, const char *name, size_t size)
{
	return pack_is(w->data, size) &&
	       (text_ends_with(name, PACK_ASIDE) || is_output(w, folder, name));
}

static void read_file(struct walk *w, int folder, const char *name)
{
	const int fd = openat(folder, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	ssize_t size = fd < 0 ? -1 : read(fd, w->data, FIRST_READ);
	struct stat st;

	if (size == (ssize_t)FIRST_READ && !fstat(fd, &st) && (uint64_t)st.st_size > LOAD_LIMIT) {
		w->library->too_large++;
		size = 0;
	} else if (size == (ssize_t)FIRST_READ) {
		size = pread(fd, w->data, LOAD_LIMIT, 0);
	}
	if (fd >= 0)
		close(fd);
	w->library->files++;
	guard_output(w, folder, name, size < 0 ? 0 : (size_t)size);
	if (size < 0)
		w->library->unreadable++;
	else if (!w->status && !is_old_pack(w, folder, name, (size_t)size))
		take_file(w, (size_t)size);
}

static int by_identity(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct folder));
}

static bool is_new(struct walk *w, int fd)
{
	struct folder *folder = malloc(sizeof(*folder)), **kept = NULL;
	struct stat st;

	if (folder && !fstat(fd, &st)) {
		*folder = (struct folder){ st.st_dev, st.st_ino };
		kept = tsearch(folder, &w->library->seen, by_identity);
	}
	if (kept && *kept == folder)
		return true;
	free(folder);
	return false;
}

/* Skips .git too: a clone's history is large, and compressed. */
static int is_wanted(const struct dirent *entry)
{
	return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
	       strcmp(entry->d_name, ".git") != 0;
}

static uint8_t type_of(int folder, const struct dirent *entry)
{
	struct stat st;

	if (entry->d_type != DT_LNK && entry->d_type != DT_UNKNOWN)
		return entry->d_type;
	return fstatat(folder, entry->d_name, &st, 0) ? DT_UNKNOWN : (uint8_t)IFTODT(st.st_mode);
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
	return strcmp((*a)->d_name, (*b)->d_name);
}

/*
 * Reads a folder recursively. In the progress report, it covers the fraction @share of the work,
 * starting at @done. False if it cannot be read.
 */
/* NOLINTNEXTLINE(misc-no-recursion): PATH_MAX bounds the depth. */
static bool read_folder(struct walk *w, int parent, const char *name, double done, double share)
{
	const int fd = openat(parent, name, O_RDONLY | O_CLOEXEC | O_DIRECTORY);
	const size_t length = strlen(w->path);
	struct dirent **entries = NULL;
	int count = fd < 0 ? -1 : 0;

	if (fd >= 0 && is_new(w, fd))
		count = scandir(w->path, &entries, is_wanted, by_name);

	for (int n = 0; n < count; n++) {
		const char *child = entries[n]->d_name;
		const uint8_t type = type_of(fd, entries[n]);

		if (w->library->progress && (type == DT_DIR || n % 64 == 63))
			w->library->progress("reading donors", done + share * n / count);
		if (length + strlen(child) + 2 > sizeof(w->path)) {
			w->library->unreadable++;
		} else if (!w->status) {
			stpcpy(stpcpy(w->path + length, "/"), child);
			if (type == DT_REG)
				read_file(w, fd, child);
			else if (type == DT_DIR &&
				 !read_folder(w, fd, child, done + share * n / count,
					      share / count))
				w->library->unreadable++;
		}
		free(entries[n]);
	}
	w->path[length] = '\0';
	free(entries);
	if (fd >= 0)
		close(fd);
	return count >= 0;
}

enum status library_read(struct library *library, const char *path, struct error *err)
{
	struct walk w = { .library = library, .err = err };
	struct stat st;
	size_t size;
	int ret;

	snprintf(w.path, sizeof(w.path), "%s", path);
	if (!stat(path, &st) && S_ISDIR(st.st_mode)) {
		w.data = malloc(LOAD_LIMIT);
		ret = -ENOMEM;
		if (w.data)
			ret = read_folder(&w, AT_FDCWD, path, 0, 1) ? 0 : -errno;
	} else {
		ret = file_read(path, LOAD_LIMIT, &w.data, &size);
		library->files++;
		library->too_large += ret == -EFBIG;
		guard_output(&w, AT_FDCWD, path, ret ? 0 : size);
		if (!w.status)
			take_file(&w, ret ? 0 : size);
	}
	free(w.data);
	if (library->progress)
		library->progress("reading donors", 1);
	if (ret && ret != -EFBIG)
		return error_set(err, STATUS_FAILED, "%s: cannot read this library: %s", path,
				 strerror(-ret));
	return w.status;
}

void library_close(struct library *library)
{
	tdestroy(library->seen, free);
	library->seen = NULL;
}
