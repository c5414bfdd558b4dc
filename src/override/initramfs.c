#include "override/initramfs.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

/* Each drop-in does no harm once its file is gone. Debian's dracut has an update-initramfs too. */
static const struct tool {
	const char *program, *folder, *suffix;
	const char *before, *between, *after; /* the drop-in, around two copies of the path */
	const char *rebuild, *lister;
} tools[] = {
	{ "mkinitramfs", "/etc/initramfs-tools/hooks", "",
	  "#!/bin/sh\n[ \"$1\" = prereqs ] && exit 0\n. "
	  "/usr/share/initramfs-tools/hook-functions\n[ ! -e ",
	  " ] || copy_file firmware ", "\nexit 0\n", "sudo update-initramfs -u", "lsinitramfs" },
	{ "dracut", "/etc/dracut.conf.d", ".conf", "[ ! -e ", " ] || install_items+=\" ", " \"\n",
	  "sudo dracut -f", "lsinitrd" },
	{ "mkinitcpio", "/etc/mkinitcpio.conf.d", ".conf", "[ ! -e ", " ] || FILES+=(", ")\n",
	  "sudo mkinitcpio -P", "lsinitcpio" },
};

#define EACH_TOOL(t)                    \
	const struct tool *(t) = tools; \
	(t) < tools + COUNT_OF(tools);  \
	(t)++
#define DROP_IN_SIZE 160

bool system_has(const char *program)
{
	static const char *const folders[] = { "/usr/sbin", "/usr/bin", "/sbin", "/bin",
					       "/usr/local/bin" };
	char path[64];

	for (size_t i = 0; i < COUNT_OF(folders); i++) {
		snprintf(path, sizeof(path), "%s/%s", folders[i], program);
		if (!access(path, X_OK))
			return true;
	}
	return false;
}

static bool is_here(const struct tool *t)
{
	return system_has(t->program) ||
	       (t == tools && system_has("update-initramfs") && !system_has("dracut"));
}

static const struct tool *first_tool(void)
{
	for (EACH_TOOL(t))
		if (is_here(t))
			return t;
	return NULL;
}

static const char *drop_in(const struct tool *t, const char *name, char path[DROP_IN_SIZE])
{
	snprintf(path, DROP_IN_SIZE, "%s/ddctool-%s%s", t->folder, name, t->suffix);
	return path;
}

enum status initramfs_install(const char *name, const struct override_file *file, struct error *err)
{
	char path[DROP_IN_SIZE], text[2048];

	for (EACH_TOOL(t)) {
		if (!is_here(t))
			continue;
		snprintf(text, sizeof(text), "%s%s%s%s%s", t->before, file->path, t->between,
			 file->path, t->after);
		if (store_write_public(drop_in(t, name, path), text, strlen(text), err))
			return err->status;
		if (!t->suffix[0] && chmod(path, 0755))
			return store_cannot("write", path, errno, err);
	}
	return STATUS_OK;
}

bool initramfs_remove(const char *name)
{
	char path[DROP_IN_SIZE];
	bool was = false;

	for (EACH_TOOL(t))
		was |= !unlink(drop_in(t, name, path));
	return was;
}

bool initramfs_is_installed(const char *name)
{
	char path[DROP_IN_SIZE];

	for (EACH_TOOL(t))
		if (!access(drop_in(t, name, path), F_OK))
			return true;
	return false;
}

bool initramfs_rebuild_step(const struct override_file *file, char step[STEP_SIZE])
{
	const struct tool *t = first_tool();

	if (system_has("rpm-ostree"))
		snprintf(step, STEP_SIZE, "sudo rpm-ostree initramfs-etc --force-sync --track=%s",
			 file->path);
	else if (t)
		snprintf(step, STEP_SIZE, "%s", t->rebuild);
	else
		snprintf(step, STEP_SIZE, "if the graphics driver is in an initramfs, add %s to it",
			 file->path);
	return t || system_has("rpm-ostree");
}

void initramfs_manual_step(const char *name, const struct override_file *file, char step[STEP_SIZE])
{
	const struct tool *t = system_has("rpm-ostree") ? NULL : first_tool();
	char path[DROP_IN_SIZE], text[2048];

	if (!t) {
		initramfs_rebuild_step(file, step);
		return;
	}
	snprintf(text, sizeof(text), "%s%s%s%s%s", t->before, file->path, t->between, file->path,
		 t->after);
	snprintf(step, STEP_SIZE, "printf '%%s\\n'");
	for (char *rest = text; *rest;)
		snprintf(strchr(step, '\0'), sizeof(text), " '%s'", strsep(&rest, "\n"));
	snprintf(strchr(step, '\0'), sizeof(text), " | sudo install -D /dev/stdin %s && %s",
		 drop_in(t, name, path), t->rebuild);
}

/* Whether @lister runs to its end on @image without naming @relative. */
static bool listing_lacks(const char *lister, char *image, const char *relative)
{
	char program[16], *line = NULL;
	char *const argv[] = { program, image, NULL };
	posix_spawn_file_actions_t actions;
	bool named = false;
	int ends[2], status = 1;
	pid_t child;

	snprintf(program, sizeof(program), "%s", lister);
	if (pipe2(ends, O_CLOEXEC))
		return false;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
	posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);

	const bool runs = !posix_spawnp(&child, program, &actions, NULL, argv, environ);
	FILE *listing = fdopen(ends[0], "r");

	posix_spawn_file_actions_destroy(&actions);
	close(ends[1]);
	for (size_t room = 0; listing && getline(&line, &room, listing) > 0;)
		named |= strstr(line, relative) != NULL;
	free(line);
	if (listing)
		fclose(listing);
	else
		close(ends[0]);
	return runs && waitpid(child, &status, 0) > 0 && !status && !named;
}

bool initramfs_lacks(const struct override_file *file)
{
	static const char *const names[][2] = { { "initrd.img-", "" },
						{ "initramfs-", ".img" },
						{ "initrd-", "" } };
	const struct tool *t = first_tool();
	struct stat image, ours;
	struct utsname system;
	char path[160];

	if (!t || uname(&system) || stat(file->path, &ours))
		return false;
	for (size_t n = 0; n <= COUNT_OF(names); n++) {
		if (n < COUNT_OF(names))
			snprintf(path, sizeof(path), "/boot/%s%s%s", names[n][0], system.release,
				 names[n][1]);
		else
			snprintf(path, sizeof(path), "/boot/initramfs-linux.img");
		if (!stat(path, &image))
			return image.st_mtime < ours.st_mtime ||
			       listing_lacks(t->lister, path, file->relative);
	}
	return false;
}
