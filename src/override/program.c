#include "override/program.h"

#include "base/file.h"
#include "base/text.h"
#include "override/store.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SELF "/proc/self/exe"
#define COPY "/usr/local/libexec/ddctool"
#define SPARE_FOLDER "/var/lib/ddctool"
#define SPARE_COPY SPARE_FOLDER "/ddctool"

/* Whether anyone but the owner of / can replace @path or a folder above it. */
static bool others_can_change(const char *path)
{
	char part[PATH_MAX];
	struct stat root = { 0 }, st;

	stat("/", &root);
	snprintf(part, sizeof(part), "%s", path);
	for (char *slash; (slash = strrchr(part, '/')); *slash = '\0') {
		if (stat(part, &st))
			continue;

		/* In a sticky folder, as Nix's store, a group can only add files. */
		const bool group_can = (st.st_mode & (S_IWGRP | S_ISVTX)) == S_IWGRP;

		if (st.st_uid != root.st_uid || (st.st_mode & S_IWOTH))
			return true;
		if (group_can && st.st_gid != root.st_gid)
			return true;
	}
	return false;
}

/* SELinux lets no unit run a program from a home folder, not even from root's. */
static bool is_installed(const char *path)
{
	const bool is_at_home = text_starts_with(path, "/root/") || strstr(path, "/home/");

	return store_is_plain(path) && !is_at_home && !others_can_change(path);
}

static enum status copy_self(const char *path, struct error *err)
{
	uint8_t *bytes;
	size_t size;
	const int ret = file_read(SELF, INT32_MAX, &bytes, &size);

	if (ret)
		return store_cannot("read", SELF, -ret, err);

	const enum status status = store_write_public(path, bytes, size, err);

	free(bytes);
	if (status)
		return status;
	return chmod(path, 0755) ? store_cannot("write", path, errno, err) : STATUS_OK;
}

enum status program_provide(char path[PATH_MAX], struct error *err)
{
	memset(path, 0, PATH_MAX);
	if (readlink(SELF, path, PATH_MAX - 1) > 0 && is_installed(path))
		return STATUS_OK;

	const bool needs_spare = store_is_read_only(COPY) || others_can_change(COPY);

	snprintf(path, PATH_MAX, "%s", needs_spare ? SPARE_COPY : COPY);
	return copy_self(path, err);
}

void program_discard(const char *path)
{
	if (!strcmp(path, COPY))
		unlink(COPY);
	if (!strcmp(path, SPARE_COPY) && !unlink(SPARE_COPY))
		rmdir(SPARE_FOLDER);
}
