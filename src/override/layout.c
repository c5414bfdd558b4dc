#include "override/layout.h"

#include "base/text.h"
#include "override/store.h"
#include "transport/attribute.h"

#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#define IMAGES LAYOUT_PARTITIONS "/EFI/Linux/"
#define INSTALL_FILES "{/etc,/usr/lib}/kernel/install.conf{,.d/*.conf}"
/* The vendor of the variables of systemd's Boot Loader Interface. */
#define LOADER_GUID "4a67b082-0a4c-41cf-b6c7-440b29bb8c4f"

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

/* The file has four bytes of attributes, and then UTF-16. */
static bool read_variable(const char *name, char text[SETTING_SIZE])
{
	char raw[2 * SETTING_SIZE];
	const size_t size =
		attribute_read(raw, sizeof(raw), "/sys/firmware/efi/efivars/%s-" LOADER_GUID, name);
	size_t length = 0;

	for (size_t i = 4; i < size; i += 2)
		text[length++] = raw[i];
	text[length] = '\0';
	return text[0];
}

/* Files of an unused loader may be left over, so go first by what this boot's loader has set. */
static enum loader running_loader(void)
{
	char loader[SETTING_SIZE], stub[SETTING_SIZE];
	const bool named = read_variable("LoaderInfo", loader);
	const bool unified = read_variable("StubInfo", stub);

	if (text_starts_with(loader, "systemd-boot"))
		return unified ? LOADER_UNIFIED : LOADER_ENTRIES;
	if (text_starts_with(loader, "Limine"))
		return LOADER_LIMINE;
	/* A unified image's command line may be a copy of one that GRUB once made. */
	if (unified && !named && settings_find(IMAGES "*.efi", NULL))
		return LOADER_UNIFIED;
	if (settings_match("/proc/cmdline", "^BOOT_IMAGE=", 0, NULL))
		return LOADER_GRUB;
	return unified ? LOADER_UNIFIED : LOADER_UNKNOWN;
}

static enum loader installed_loader(bool grub_ran)
{
	const bool has_grub = !access("/etc/default/grub", F_OK);

	if (system_has("grubby"))
		return LOADER_GRUBBY;
	if (settings_find(LAYOUT_PI_FILES, NULL))
		return LOADER_PI;
	if (has_grub && (grub_ran || settings_find(LAYOUT_GRUB_FILES, NULL)))
		return LOADER_GRUB;
	if (settings_find(LAYOUT_ENTRIES, NULL))
		return LOADER_ENTRIES;
	if (settings_find(IMAGES "*.efi", NULL))
		return LOADER_UNIFIED;
	return has_grub ? LOADER_GRUB : LOADER_UNKNOWN;
}

static enum loader find_loader(void)
{
	const enum loader running = running_loader();

	if (system_has("rpm-ostree"))
		return LOADER_OSTREE;
	if (running != LOADER_GRUB && system_has("kernelstub"))
		return LOADER_KERNELSTUB;
	/* Limine sets no variable on a BIOS, nor in older versions. */
	if (running == LOADER_LIMINE || running == LOADER_UNKNOWN) {
		if (system_has("limine-mkinitcpio") || system_has("limine-dracut"))
			return LOADER_LIMINE;
		if (running == LOADER_LIMINE)
			return LOADER_UNKNOWN;
	}

	const bool is_known = running == LOADER_ENTRIES || running == LOADER_UNIFIED;
	const enum loader loader = is_known ? running : installed_loader(running == LOADER_GRUB);

	return loader == LOADER_ENTRIES && system_has("sdboot-manage") ? LOADER_SDBOOT_MANAGE :
									 loader;
}

static enum builder image_builder(void)
{
	if (settings_match(LAYOUT_PRESETS,
			   "^[^#]*(_(uki|efi_image)=[\"']?[/$]|[\"' (](-U|--uki|--uefi)[ =])", 0,
			   NULL) &&
	    system_has("mkinitcpio"))
		return BUILDER_MKINITCPIO;
	if (settings_match(INSTALL_FILES, "^[ \t]*layout *= *[\"']?uki", 0, NULL))
		return BUILDER_KERNEL_INSTALL;
	if (system_has("dracut") &&
	    (settings_match(LAYOUT_DRACUT_FILES, "^[ \t]*(uefi=[\"']?yes|kernel_cmdline\\+?=)", 0,
			    NULL) ||
	     settings_find(IMAGES "linux-[0-9]*.efi", NULL)))
		return BUILDER_DRACUT;
	return BUILDER_UNKNOWN;
}

/* The image that was booted, or else the one that is named after this kernel, or else any. */
static void find_image(struct layout *layout)
{
	char entry[SETTING_SIZE], pattern[2 * SETTING_SIZE];

	if (read_variable("LoaderEntrySelected", entry) && store_is_plain(entry)) {
		snprintf(pattern, sizeof(pattern), IMAGES "%s", entry);
		if (settings_find(pattern, layout->image))
			return;
	}
	snprintf(pattern, sizeof(pattern), IMAGES "*%s*.efi", layout->release);
	if (settings_find(pattern, layout->image) || layout->builder == BUILDER_DRACUT)
		return;
	if (!settings_find(IMAGES "*linux.efi", layout->image))
		settings_find(IMAGES "*.efi", layout->image);
}

void layout_detect(struct layout *layout)
{
	struct utsname system = { 0 };
	char pattern[SETTING_SIZE];

	uname(&system);
	*layout = (struct layout){ .loader = find_loader() };
	snprintf(layout->release, sizeof(layout->release), "%s", system.release);
	if (layout->loader == LOADER_UNIFIED) {
		layout->builder = image_builder();
		find_image(layout);
	} else if (layout->loader == LOADER_LIMINE) {
		settings_find(LAYOUT_PARTITIONS "/{,limine/,EFI/limine/,EFI/BOOT/}limine.conf",
			      layout->image);
	} else if (layout->loader == LOADER_ENTRIES) {
		/* kernel-install keeps a copy of the initramfs, under ENTRY-TOKEN/RELEASE. */
		snprintf(pattern, sizeof(pattern), LAYOUT_PARTITIONS "/*/%s/initrd*",
			 layout->release);
		if (settings_find(pattern, layout->image))
			layout->builder = BUILDER_KERNEL_INSTALL;
	}
}
