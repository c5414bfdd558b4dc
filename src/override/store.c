#include "override/store.h"

#include "base/file.h"
#include "transport/attribute.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define USUAL "/lib/firmware"
/* Under /etc, since rpm-ostree takes files for the initramfs from nowhere else. */
#define SPARE_PARENT "/etc/ddctool"
#define SPARE SPARE_PARENT "/firmware"
#define SEARCH_PATH "/sys/module/firmware_class/parameters/path"

static const char *explain(int number)
{
	return number == EWOULDBLOCK ? "another ddctool is changing it" : strerror(number);
}

enum status store_cannot(const char *what, const char *path, int number, struct error *err)
{
	if (number == EACCES || number == EPERM) {
		error_set(err, STATUS_NO_DEVICE, "cannot %s %s: no permission", what, path);
		return error_hint(err, "run it as root");
	}
	return error_set(
		err, number == EROFS || number == EWOULDBLOCK ? STATUS_NO_DEVICE : STATUS_FAILED,
		"cannot %s %s: %s", what, path, explain(number));
}

bool store_is_plain(const char *text)
{
	return !text[strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
				  "0123456789/_.,:=@+-")];
}

void store_folder(size_t n, char folder[STORE_FOLDER_SIZE])
{
	memset(folder, 0, STORE_FOLDER_SIZE);
	if (n)
		snprintf(folder, STORE_FOLDER_SIZE, "%s", n == 1 ? SPARE : USUAL);
	else
		attribute_read(folder, STORE_FOLDER_SIZE - 1, SEARCH_PATH);
	folder[strcspn(folder, "\n")] = '\0';
}

void store_name(struct override_file *file, const char *folder, const char *name, bool trial)
{
	snprintf(file->folder, sizeof(file->folder), "%s", folder);
	snprintf(file->relative, sizeof(file->relative), PARAMETER_OURS "%s%s.bin", name,
		 trial ? "-trial" : "");
	snprintf(file->path, sizeof(file->path), "%s/%s", folder, file->relative);
	file->needs_path = strcmp(folder, USUAL) != 0;
}

bool store_find(struct override_file *file, const char *name)
{
	char folder[STORE_FOLDER_SIZE];

	for (size_t n = 0; n < STORE_FOLDERS; n++) {
		store_folder(n, folder);
		store_name(file, folder, name, false);
		if (folder[0] && !access(file->path, F_OK))
			return true;
	}
	return false;
}

bool store_is_read_only(const char *path)
{
	char part[STORE_FOLDER_SIZE + 8];

	snprintf(part, sizeof(part), "%s", path);
	while (access(part, F_OK) && strrchr(part, '/') > part)
		*strrchr(part, '/') = '\0';
	return access(part, W_OK) && errno == EROFS;
}

static bool is_read_only(const char *folder)
{
	char path[STORE_FOLDER_SIZE + 8];

	snprintf(path, sizeof(path), "%s/edid", folder);
	return store_is_read_only(path);
}

enum status store_choose(struct override_file *file, const char *name, struct error *err)
{
	char named[STORE_FOLDER_SIZE];

	if (store_find(file, name) && !is_read_only(file->folder))
		return STATUS_OK;
	store_folder(0, named);
	if (is_read_only(USUAL))
		store_name(file, named[0] ? named : SPARE, name, false);
	else
		store_name(file, USUAL, name, false);
	if (!is_read_only(file->folder) && store_is_plain(file->folder))
		return STATUS_OK;
	error_set(err, STATUS_NO_DEVICE, USUAL " is read-only, and %s %s", file->folder,
		  is_read_only(file->folder) ? "is too" : "has special characters in its name");
	return error_hint(err, "the kernel has one further folder for firmware, which "
			       "firmware_class.path names. On NixOS, add the file with "
			       "hardware.display.edid; elsewhere, name a writable folder there");
}

enum status store_write_public(const char *path, const void *data, size_t size, struct error *err)
{
	const mode_t mask = umask(022);
	char folder[sizeof(((struct override_file *)NULL)->path)];

	for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
		snprintf(folder, sizeof(folder), "%.*s", (int)(slash - path), path);
		mkdir(folder, 0755);
	}

	const int ret = file_replace(path, data, size);

	umask(mask);
	return ret ? store_cannot("write", path, -ret, err) : STATUS_OK;
}

enum status store_write(const struct override_file *file, const struct edid *edid,
			struct error *err)
{
	return store_write_public(file->path, edid->bytes, edid->size, err);
}

enum status store_expose(const struct override_file *file, struct error *err)
{
	char named[STORE_FOLDER_SIZE];

	store_folder(0, named);
	if (!file->needs_path || !strcmp(named, file->folder))
		return STATUS_OK;
	if (named[0])
		return error_set(err, STATUS_REFUSED,
				 "firmware_class.path names %s, so the kernel cannot look in %s",
				 named, file->folder);

	const int ret = attribute_write(file->folder, SEARCH_PATH);

	return ret ? store_cannot("change", SEARCH_PATH, -ret, err) : STATUS_OK;
}

void store_discard(const struct override_file *file)
{
	char path[sizeof(file->path) + 8], named[STORE_FOLDER_SIZE];

	unlink(file->path);
	snprintf(path, sizeof(path), "%s.info", file->path);
	unlink(path);
	snprintf(path, sizeof(path), "%s/edid", file->folder);
	rmdir(path);
	if (strcmp(file->folder, SPARE) != 0 || rmdir(SPARE))
		return;
	rmdir(SPARE_PARENT);
	store_folder(0, named);
	if (!strcmp(named, SPARE))
		attribute_write("", SEARCH_PATH);
}

size_t store_read(const char *relative, uint8_t *bytes, size_t size)
{
	char named[STORE_FOLDER_SIZE];

	store_folder(0, named);

	size_t got = named[0] ? attribute_read(bytes, size, "%s/%s", named, relative) : 0;

	got = got ? got : attribute_read(bytes, size, USUAL "/updates/%s", relative);
	return got ? got : attribute_read(bytes, size, USUAL "/%s", relative);
}
