#include "override/boot.h"

#include "base/file.h"
#include "base/text.h"
#include "override/program.h"
#include "override/settings.h"
#include "transport/attribute.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define UNITS "/etc/systemd/system"
#define WANTS UNITS "/multi-user.target.wants"

struct paths {
	char unit[160], link[160];
};

static struct paths paths_of(const char *name)
{
	struct paths p;

	snprintf(p.unit, sizeof(p.unit), UNITS "/ddctool-override-%s.service", name);
	snprintf(p.link, sizeof(p.link), WANTS "/ddctool-override-%s.service", name);
	return p;
}

static int write_unit(const char *path, const char *program, const char *name, const char *options)
{
	char text[PATH_MAX + 1024];
	const mode_t mask = umask(022);

	snprintf(text, sizeof(text),
		 "# Made by 'ddctool override set'. 'ddctool override clear %1$s' removes it.\n"
		 "[Unit]\n"
		 "Description=EDID override for %1$s\n"
		 "Wants=modprobe@drm.service\n"
		 "After=modprobe@drm.service systemd-udev-trigger.service\n"
		 "Before=display-manager.service\n\n"
		 "[Service]\n"
		 "Type=oneshot\n"
		 "RemainAfterExit=yes\n"
		 "ExecStart=%2$s override apply %1$s%3$s\n\n"
		 "[Install]\n"
		 "WantedBy=multi-user.target\n",
		 name, program, options);

	const int ret = mkdir(WANTS, 0755) && errno != EEXIST ?
				-errno :
				file_replace(path, text, strlen(text));

	umask(mask);
	return ret;
}

static void find_program(const char *unit, char program[SETTING_SIZE])
{
	program[0] = '\0';
	settings_match(unit, "^ExecStart=([^ ]*)", 0, program);
}

/* The copy of ddctool is removed together with the last unit that runs it. */
static void release_program(const char *program)
{
	char other[SETTING_SIZE];

	for (size_t n = 0;
	     settings_match(UNITS "/ddctool-override-*.service", "^ExecStart=([^ ]*)", n, other);
	     n++)
		if (!strcmp(other, program))
			return;
	program_discard(program);
}

enum status boot_install(const char *name, const struct override_file *file, bool forced_on,
			 struct error *err)
{
	const struct paths p = paths_of(name);
	const bool was = boot_is_installed(name);
	char program[PATH_MAX], former[SETTING_SIZE], options[STORE_FOLDER_SIZE + 32];

	if (program_provide(program, err))
		return err->status;
	find_program(p.unit, former);
	snprintf(options, sizeof(options), "%s", forced_on ? " --force-on" : "");
	if (file->needs_path)
		text_append(options, sizeof(options), " --folder %s", file->folder);

	int ret = write_unit(p.unit, program, name, options);

	if (!ret && symlink(p.unit, p.link) && errno != EEXIST)
		ret = -errno;
	release_program(former);
	if (!ret)
		return STATUS_OK;
	if (!was)
		boot_remove(name);
	release_program(program);
	error_set(err, STATUS_NO_DEVICE, "cannot install %s: %s", p.unit, strerror(-ret));
	return ret == -ENOENT ?
		       error_hint(err, "--persist needs systemd; without it, use --next-boot") :
		       err->status;
}

bool boot_remove(const char *name)
{
	const struct paths p = paths_of(name);
	char program[SETTING_SIZE];

	find_program(p.unit, program);
	unlink(p.link);
	rmdir(WANTS);

	const bool was = !unlink(p.unit);

	release_program(program);
	return was;
}

bool boot_is_installed(const char *name)
{
	const struct paths p = paths_of(name);

	return !access(p.link, F_OK);
}

bool boot_line_has(const char *file)
{
	char line[4096] = "";

	attribute_read(line, sizeof(line) - 1, "/proc/cmdline");

	return settings_text_names_firmware(line, file);
}
