#include "override/initramfs.h"

#include "transport/attribute.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
	INITRAMFS_TOOLS,
	DRACUT,
	MKINITCPIO
};

/* Each drop-in does no harm once its file is gone. Debian's dracut has an update-initramfs too. */
static const struct tool {
	const char *program, *folder, *suffix;
	const char *before, *between, *after; /* the drop-in, around two copies of the path */
	const char *rebuild, *lister;
} tools[] = {
	[INITRAMFS_TOOLS] = { "mkinitramfs", "/etc/initramfs-tools/hooks", "",
			      "#!/bin/sh\n[ \"$1\" = prereqs ] && exit 0\n. "
			      "/usr/share/initramfs-tools/hook-functions\n[ ! -e ",
			      " ] || copy_file firmware ", "\nexit 0\n", "sudo update-initramfs -u",
			      "lsinitramfs" },
	[DRACUT] = { "dracut", "/etc/dracut.conf.d", ".conf", "[ ! -e ", " ] || install_items+=\" ",
		     " \"\n", "sudo dracut -f", "lsinitrd" },
	[MKINITCPIO] = { "mkinitcpio", "/etc/mkinitcpio.conf.d", ".conf", "[ ! -e ",
			 " ] || FILES+=(", ")\n", "sudo mkinitcpio -P", "lsinitcpio" },
};

#define EACH_TOOL(t)                    \
	const struct tool *(t) = tools; \
	(t) < tools + COUNT_OF(tools);  \
	(t)++
#define DROP_IN_SIZE 160

static bool is_here(const struct tool *t)
{
	return system_has(t->program) ||
	       (t == tools && system_has("update-initramfs") && !system_has("dracut"));
}

static const struct tool *tool_for(const struct layout *layout)
{
	if (layout->builder == BUILDER_DRACUT)
		return &tools[DRACUT];
	if (layout->builder == BUILDER_MKINITCPIO)
		return &tools[MKINITCPIO];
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

/* mkinitcpio skips its drop-ins for a preset that names a configuration, so that must read ours. */
static void add_preset_fix(char *step)
{
	char path[SETTING_SIZE], tee[2 * SETTING_SIZE];

	for (size_t n = 0;
	     settings_match(LAYOUT_PRESETS,
			    "^[^#]*(_config=|[\"' (](-c|--config)[ =])[\"']?([^\"' )]+)", n, path);
	     n++) {
		if (path[0] != '/' || !store_is_plain(path))
			snprintf(path, sizeof(path), "/etc/mkinitcpio.conf");
		snprintf(tee, sizeof(tee), "sudo tee -a %s && ", path);
		if (!strstr(step, tee) &&
		    !settings_match(path, "^[^#]*conf\\.d/ddctool-\\*", 0, NULL))
			step_append(step,
				    "printf '\\n%%s\\n' 'for f in %s/ddctool-*.conf; do [ ! -e "
				    "\"$f\" ] || . \"$f\"; done' | %s",
				    tools[MKINITCPIO].folder, tee);
	}
}

/* Debian builds the initramfs in /boot and hands it over. Elsewhere a plugin builds it. */
static void add_kernel_install(const struct layout *layout, const struct tool *t, char *step)
{
	char kernel[SETTING_SIZE], initramfs[SETTING_SIZE];
	const char *release = layout->release;

	snprintf(kernel, sizeof(kernel), "/usr/lib/modules/%s/vmlinuz", release);
	if (access(kernel, F_OK))
		snprintf(kernel, sizeof(kernel), "/boot/vmlinuz-%s", release);
	snprintf(initramfs, sizeof(initramfs), " /boot/initrd.img-%s", release);
	if (t == &tools[INITRAMFS_TOOLS])
		step_append(step, "%s -k all && ", t->rebuild);
	else if (t == &tools[DRACUT] && !access(initramfs + 1, F_OK))
		step_append(step, "%s%s && ", t->rebuild, initramfs);
	else
		initramfs[0] = '\0';
	step_append(step, "sudo kernel-install add %s %s%s", release, kernel, initramfs);
}

static bool add_rebuild(const struct layout *layout, const struct override_file *file, char *step)
{
	const struct tool *t = tool_for(layout);

	if (layout->loader == LOADER_OSTREE) {
		step_append(step, "sudo rpm-ostree initramfs-etc --force-sync --track=%s",
			    file->path);
	} else if (layout->loader == LOADER_LIMINE) {
		step_append(step, "sudo limine-%s",
			    system_has("limine-mkinitcpio") ? "mkinitcpio" : "dracut");
	} else if (layout->builder == BUILDER_KERNEL_INSTALL) {
		add_kernel_install(layout, t, step);
	} else if (layout->builder == BUILDER_DRACUT) {
		step_append(step, "%s --uefi", t->rebuild);
		if (layout->image[0] && store_is_plain(layout->image))
			step_append(step, " %s", layout->image);
	} else if (t) {
		if (t == &tools[MKINITCPIO])
			add_preset_fix(step);
		step_append(step, "%s", t->rebuild);
	} else {
		step_append(step, "if the graphics driver is in an initramfs, add %s to it",
			    file->path);
		return false;
	}
	return true;
}

bool initramfs_rebuild_step(const struct override_file *file, char step[STEP_SIZE])
{
	struct layout layout;

	layout_detect(&layout);
	step[0] = '\0';
	return add_rebuild(&layout, file, step);
}

void initramfs_manual_step(const char *name, const struct override_file *file, char step[STEP_SIZE])
{
	char path[DROP_IN_SIZE], text[2048];
	struct layout layout;

	layout_detect(&layout);

	const struct tool *t = tool_for(&layout);

	step[0] = '\0';
	if (t && layout.loader != LOADER_OSTREE) {
		snprintf(text, sizeof(text), "%s%s%s%s%s", t->before, file->path, t->between,
			 file->path, t->after);
		step_append(step, "printf '%%s\\n'");
		for (char *rest = text; *rest;)
			step_append(step, " '%s'", strsep(&rest, "\n"));
		step_append(step, " | sudo install -D /dev/stdin %s && ", drop_in(t, name, path));
	}
	add_rebuild(&layout, file, step);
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
	char pattern[2 * SETTING_SIZE];
	struct stat image, ours;
	struct layout layout;

	layout_detect(&layout);

	const struct tool *t = tool_for(&layout);
	const bool has_command_line =
		layout.loader == LOADER_UNIFIED || layout.loader == LOADER_LIMINE;
	char package[64] = "";

	if (has_command_line && !access(layout.image, R_OK) &&
	    !settings_name_firmware(layout.image, file->relative))
		return true;
	/* Arch and its kin name the image after the kernel's package. */
	attribute_read(package, sizeof(package) - 1, "/usr/lib/modules/%s/pkgbase", layout.release);
	package[strcspn(package, "\n")] = '\0';
	snprintf(pattern, sizeof(pattern),
		 "/boot/{initrd.img-%1$s,initramfs-%1$s.img,initrd-%1$s,initramfs-%2$s.img}",
		 layout.release, package[0] ? package : "linux");
	if (!layout.image[0] && !has_command_line)
		settings_find(pattern, layout.image);
	if (!t || stat(file->path, &ours) || stat(layout.image, &image))
		return false;
	if (image.st_mtime < ours.st_mtime)
		return true;
	return layout.loader != LOADER_LIMINE &&
	       listing_lacks(t->lister, layout.image, file->relative);
}
