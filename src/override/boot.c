#include "override/boot.h"

#include "base/file.h"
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

static int write_unit(const char *path, const char *program, const char *name, bool forced_on)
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
		 name, program, forced_on ? " --force-on" : "");

	const int ret = mkdir(WANTS, 0755) && errno != EEXIST ?
				-errno :
				file_replace(path, text, strlen(text));

	umask(mask);
	return ret;
}

enum status boot_install(const char *name, bool forced_on, struct error *err)
{
	const struct paths p = paths_of(name);
	const bool was = boot_is_installed(name);
	char program[PATH_MAX] = "";

	if (readlink("/proc/self/exe", program, sizeof(program) - 1) < 0 ||
	    strpbrk(program, " \t\n\"'\\%$;")) {
		error_set(err, STATUS_REFUSED, "a systemd unit cannot run ddctool from '%.600s'",
			  program);
		return error_hint(err, "install it first");
	}

	int ret = write_unit(p.unit, program, name, forced_on);

	if (!ret && symlink(p.unit, p.link) && errno != EEXIST)
		ret = -errno;
	if (!ret)
		return STATUS_OK;
	if (!was)
		boot_remove(name);
	error_set(err, STATUS_NO_DEVICE, "cannot install %s: %s", p.unit, strerror(-ret));
	return ret == -ENOENT ?
		       error_hint(err,
				  "--persist needs systemd; without it, use the kernel parameter") :
		       err->status;
}

bool boot_remove(const char *name)
{
	const struct paths p = paths_of(name);

	unlink(p.link);
	rmdir(WANTS);
	return !unlink(p.unit);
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

	const char *value = strstr(line, ".edid_firmware=");

	return value && memmem(value, strcspn(value, " "), file, strlen(file));
}

static bool has_program(const char *name)
{
	static const char *const folders[] = { "/usr/sbin", "/usr/bin", "/sbin", "/bin" };
	char path[64];

	for (size_t i = 0; i < COUNT_OF(folders); i++) {
		snprintf(path, sizeof(path), "%s/%s", folders[i], name);
		if (!access(path, X_OK))
			return true;
	}
	return false;
}

void boot_initramfs_step(const char *name, const char *path, char *step, size_t size)
{
	/* Debian's dracut brings an update-initramfs too, but no mkinitramfs. */
	if (has_program("mkinitramfs") ||
	    (has_program("update-initramfs") && !has_program("dracut")))
		snprintf(step, size,
			 "printf '#!/bin/sh\\n[ \"$1\" = prereqs ] && exit 0\\n. "
			 "/usr/share/initramfs-tools/hook-functions\\n"
			 "[ ! -e %1$s ] || copy_file firmware %1$s\\n' | sudo install -m 755 "
			 "/dev/stdin /etc/initramfs-tools/hooks/edid-%2$s"
			 " && sudo update-initramfs -u",
			 path, name);
	else if (has_program("dracut"))
		snprintf(step, size,
			 "echo 'install_items+=\" %s \"' | sudo tee "
			 "/etc/dracut.conf.d/edid-%s.conf && sudo dracut -f",
			 path, name);
	else if (has_program("mkinitcpio"))
		snprintf(step, size,
			 "echo 'FILES+=(%s)' | sudo tee -a /etc/mkinitcpio.conf && sudo mkinitcpio "
			 "-P",
			 path);
	else
		snprintf(step, size, "if the graphics driver is in an initramfs, add %s to it",
			 path);
}
