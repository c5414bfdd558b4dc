#include "sim/store.h"

#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void fuse_path(const struct sim_store *store, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "%s.fuse", store->path);
}

static enum status load(struct sim_store *store, struct error *err)
{
	struct stat st;

	if (fstat(store->fd, &st) || !S_ISREG(st.st_mode))
		return error_set(err, STATUS_USAGE, "file= must name a regular file");
	if (file_lock(store->fd))
		return error_set(err, STATUS_NO_DEVICE, "the simulated chip is in use");
	if ((uint64_t)st.st_size > store->size)
		return error_set(err, STATUS_USAGE,
				 "the file has %lld bytes, but the chip only %zu",
				 (long long)st.st_size, store->size);

	const ssize_t got = read(store->fd, store->bytes, store->size);

	if (got < 0)
		return error_set(err, STATUS_FAILED, "cannot read the file: %s", strerror(errno));
	store->whole = (size_t)got == store->size;
	return STATUS_OK;
}

enum status sim_store_open(struct sim_store *store, uint8_t *bytes, size_t size, bool *fuse,
			   struct error *err)
{
	char path[PATH_MAX];

	store->bytes = bytes;
	store->size = size;
	store->fd = open(store->path, O_RDWR | O_CLOEXEC);
	if (store->fd < 0 && (errno == EACCES || errno == EROFS))
		store->fd = open(store->path, O_RDONLY | O_CLOEXEC);
	if (store->fd < 0 && errno == ENOENT)
		return STATUS_OK;
	if (store->fd < 0)
		return error_set(err, STATUS_NO_DEVICE, "cannot open the file: %s",
				 strerror(errno));
	fuse_path(store, path);
	*fuse |= !access(path, F_OK);
	return load(store, err);
}

void sim_store_save(struct sim_store *store, size_t offset, size_t length, bool sets_fuse)
{
	char path[PATH_MAX];

	if (store->fd < 0) {
		/* A missing file is a new chip, whatever fuse an earlier one left. */
		fuse_path(store, path);
		unlink(path);
		store->fd = open(store->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
		if (store->fd < 0 || file_lock(store->fd))
			store->failure = errno;
	}
	if (!store->whole) {
		offset = 0;
		length = store->size;
		store->whole = true;
	}
	errno = ENOSPC; /* what a short write means */
	if (!store->failure &&
	    pwrite(store->fd, store->bytes + offset, length, (off_t)offset) != (ssize_t)length)
		store->failure = errno == EBADF ? EACCES : errno;
	if (sets_fuse && !store->failure) {
		fuse_path(store, path);
		store->failure = -file_replace(path, "", 0);
	}
}

bool sim_store_is_gone(const struct sim_store *store)
{
	struct stat opened, named;

	return store->fd >= 0 && !fstat(store->fd, &opened) &&
	       (stat(store->path, &named) || named.st_ino != opened.st_ino);
}

void sim_store_close(struct sim_store *store)
{
	if (store->fd >= 0)
		close(store->fd);
}
