/* How this machine boots: which loader gives the kernel its command line, and what feeds it. */
#pragma once

#include "override/settings.h"

#define LAYOUT_PARTITIONS "{/boot,/efi,/boot/efi}"
#define LAYOUT_ENTRIES LAYOUT_PARTITIONS "/loader/entries/*.conf"
#define LAYOUT_PI_FILES "/boot/{firmware/,}cmdline.txt"
#define LAYOUT_GRUB_FILES "/boot/grub{,2}/{grub.cfg,grubenv}"
#define LAYOUT_KERNELSTUB "/etc/kernelstub/configuration"
#define LAYOUT_LIMINE "/etc/default/limine"
#define LAYOUT_LIMINE_FILES "{" LAYOUT_LIMINE ",/etc/limine-entry-tool.{conf,d/*.conf}}"
#define LAYOUT_SDBOOT "/etc/sdboot-manage.conf"
#define LAYOUT_SDBOOT_FILES LAYOUT_SDBOOT "{,.d/*.conf}"
#define LAYOUT_PRESETS "/etc/mkinitcpio.d/*.preset"
#define LAYOUT_DRACUT_FILES "{/etc/dracut.conf,{/etc,/usr/lib/dracut}/dracut.conf.d/*.conf}"

enum loader {
	LOADER_UNKNOWN,
	LOADER_OSTREE,
	LOADER_KERNELSTUB,
	LOADER_GRUBBY,
	LOADER_PI,
	LOADER_GRUB,
	LOADER_LIMINE, /* with the tools that write its entries, as on CachyOS */
	LOADER_SDBOOT_MANAGE, /* it writes systemd-boot's entries anew at each update */
	LOADER_ENTRIES, /* systemd-boot's files under loader/entries */
	LOADER_UNIFIED, /* a unified kernel image, which holds the command line */
};

/* What writes the entries, or builds the unified image. */
enum builder {
	BUILDER_UNKNOWN,
	BUILDER_KERNEL_INSTALL,
	BUILDER_MKINITCPIO,
	BUILDER_DRACUT
};

struct layout {
	enum loader loader;
	enum builder builder;
	char release[65]; /* of the running kernel */
	/* The path of the unified image, kernel-install's initramfs or Limine's menu; or "". */
	char image[SETTING_SIZE];
};

void layout_detect(struct layout *layout);

/* Whether a program of that name is installed. */
bool system_has(const char *program);
