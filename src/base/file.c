#include "base/file.h"

#include "base/util.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <linux/fs.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define FIRST_ROOM 16384

static int read_to_end(int fd, size_t limit, uint8_t **data, size_t *size)
{
	struct stat st;

	if (!fstat(fd, &st) && S_ISREG(st.st_mode) && (uint64_t)st.st_size > limit)
		return -EFBIG;
	for (size_t room = 0; *size <= limit;) {
		if (*size == room) {
			room = min_size(room ? 4 * room : FIRST_ROOM, limit + 1);

			uint8_t *larger = realloc(*data, room);

			if (!larger)
				return -ENOMEM;
			*data = larger;
		}

		const ssize_t got = read(fd, *data + *size, room - *size);

		if (got <= 0)
			return got ? -errno : 0;
		*size += (size_t)got;
	}
	return -EFBIG;
}

int file_read(const char *path, size_t limit, uint8_t **data, size_t *size)
{
	const int fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);

	*data = NULL;
	*size = 0;
	if (fd < 0)
		return -errno;

	const int ret = read_to_end(fd, limit, data, size);

	close(fd);
	if (ret) {
		free(*data);
		*data = NULL;
	}
	return ret;
}

static int write_and_close(int fd, const uint8_t *data, size_t size, bool durable)
{
	int ret = 0;

	while (size && !ret) {
		const ssize_t put = write(fd, data, size);

		if (put >= 0) {
			data += put;
			size -= (size_t)put;
		} else if (errno != EINTR) {
			ret = -errno;
		}
	}
	if (!ret && durable && fsync(fd))
		ret = -errno;
	if (close(fd) && !ret)
		ret = -errno;
	return ret;
}

static int sync_parent(const char *path)
{
	char copy[PATH_MAX];

	snprintf(copy, sizeof(copy), "%s", path);

	const int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	/* A directory may be writable without being readable, and some cannot be synced. */
	if (fd < 0)
		return errno == EACCES ? 0 : -errno;

	const int ret = fsync(fd) && errno != EINVAL ? -errno : 0;

	close(fd);
	return ret;
}

/* Writes a new file in the directory of @path, with the mode and owner of @like if given. */
static int write_beside(const char *path, const struct stat *like, const void *data, size_t size,
			char temporary[PATH_MAX])
{
	const char *slash = strrchr(path, '/');
	const int prefix = slash ? (int)(slash - path + 1) : 0;
	int fd = -1;

	for (unsigned int n = 0; fd < 0; n++) {
		if (snprintf(temporary, PATH_MAX, "%.*s.ddctool-%d-%u", prefix, path, getpid(),
			     n) >= PATH_MAX)
			return -ENAMETOOLONG;
		fd = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
		if (fd < 0 && errno != EEXIST)
			return -errno;
	}
	/* Only root may keep another's ownership, and some file systems have no modes. */
	if (like)
		fchmod(fd, like->st_mode & (fchown(fd, like->st_uid, like->st_gid) ? 0777 : 07777));

	const int ret = write_and_close(fd, data, size, true);

	if (ret)
		unlink(temporary);
	return ret;
}

static int rename_over(const char *temporary, const char *path)
{
	if (!rename(temporary, path))
		return 0;

	const int ret = -errno;

	unlink(temporary);
	return ret;
}

static int rename_if_new(const char *temporary, const char *path)
{
	/* FAT has no links, and NFS no RENAME_NOREPLACE. musl 1.2.3 has no renameat2(). */
	if (!syscall(SYS_renameat2, AT_FDCWD, temporary, AT_FDCWD, path, RENAME_NOREPLACE))
		return 0;

	const int ret = link(temporary, path) ? -errno : 0;

	unlink(temporary);
	return ret;
}

/* Signals wait while the temporary file exists, since most would end the process and leave it. */
static int write_and_rename(const char *path, const struct stat *like, const void *data,
			    size_t size,
			    int (*put_in_place)(const char *temporary, const char *path))
{
	char temporary[PATH_MAX];
	sigset_t all, before;

	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &before);

	int ret = write_beside(path, like, data, size, temporary);

	if (!ret)
		ret = put_in_place(temporary, path);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return ret ? ret : sync_parent(path);
}

int file_replace(const char *path, const void *data, size_t size)
{
	char real[PATH_MAX];
	struct stat st;
	const bool exists = !stat(path, &st);

	if (exists && !S_ISREG(st.st_mode)) {
		const int fd = open(path, O_WRONLY | O_CLOEXEC);

		return fd < 0 ? -errno : write_and_close(fd, data, size, false);
	}
	if (exists && access(path, W_OK))
		return -errno;
	if (exists && realpath(path, real))
		path = real;
	return write_and_rename(path, exists ? &st : NULL, data, size, rename_over);
}

int file_create(const char *path, const void *data, size_t size)
{
	return write_and_rename(path, NULL, data, size, rename_if_new);
}

int file_make_directories(const char *path)
{
	char partial[PATH_MAX];
	const size_t length = strlen(path);

	if (length >= sizeof(partial))
		return -ENAMETOOLONG;
	for (size_t end = 1; end <= length; end++) {
		if (path[end] && path[end] != '/')
			continue;
		memcpy(partial, path, end);
		partial[end] = '\0';

		const int ret = mkdir(partial, 0700) ? -errno : sync_parent(partial);

		if (ret && ret != -EEXIST)
			return ret;
	}
	return 0;
}

int file_lock(int fd)
{
	for (unsigned int tries = 0; flock(fd, LOCK_EX | LOCK_NB); tries++) {
		if (errno != EWOULDBLOCK || tries == 300)
			return -errno;
		usleep(10000);
	}
	return 0;
}

bool file_holds_other_data(const char *path, const char *words)
{
	char start[64] = "";
	struct stat st;

	if (stat(path, &st))
		return false;
	if (S_ISBLK(st.st_mode) || file_is_i2c_bus(&st))
		return true;
	if (!S_ISREG(st.st_mode) || !st.st_size)
		return false;

	FILE *old = fopen(path, "re");
	const bool matches =
		old && fgets(start, sizeof(start), old) && !strncmp(start, words, strlen(words));

	if (old)
		fclose(old);
	return !matches;
}
