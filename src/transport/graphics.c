#include "transport/graphics.h"

#include "base/text.h"
#include "transport/attribute.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#define PANEL PORTS(PORT_PANEL)

/* clang-format off */
#define CONSOLE(name, ...) { name, REREAD_BY_PROBE, .is_console = true, __VA_ARGS__ }
#define FIRMWARE(name) { name, REREAD_BY_PROBE, ANNOUNCE_NEVER, .is_firmware = true, .names_buses = true, \
			 .read_once = ALL_PORTS }

static const struct graphics_driver drivers[] = {
	/* Forcing it off drops the kernel's copy, and no probe brings that back. */
	{ "amdgpu", REREAD_BY_PLUG, ANNOUNCE_BY_PLUG, .pins_copy = true, .names_buses = true,
	  .read_once = PANEL | PORTS(PORT_MST), .pci_vendor = 0x1002 },
	{ "i915", REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .names_buses = true, .read_once = PANEL, .pci_vendor = 0x8086 },
	{ "xe", REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .names_buses = true, .read_once = PANEL, .pci_vendor = 0x8086 },
	{ "nvidia", REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .keeps_plug_edid = PORTS(PORT_DP), .pci_vendor = 0x10de,
	  .waits_for_probe = true, .is_out_of_tree = true,
	  .first_kernel = "6.2", .needs = "driver 535 or later and nvidia-drm.modeset=1" },
	{ "nouveau", REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .read_once = PANEL, .pci_vendor = 0x10de,
	  .hides_damaged = true },
	{ "vc4-drm", REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .names_buses = true, .read_once = PANEL },
	/* Newer kernels' bochs does read again, so an override is still tried. */
	CONSOLE("bochs-drm", .announce = ANNOUNCE_NEVER, .read_once = ALL_PORTS),
	CONSOLE("virtio-pci", .announce = ANNOUNCE_NEVER, .read_once = ALL_PORTS),
	CONSOLE("virtio_gpu", .announce = ANNOUNCE_NEVER, .read_once = ALL_PORTS),
	CONSOLE("cirrus", ), CONSOLE("cirrus-qemu", ), CONSOLE("qxl", ), CONSOLE("vmwgfx", ),
	CONSOLE("vboxvideo", ), CONSOLE("hyperv_drm", ),
	CONSOLE("ast", .names_buses = true), CONSOLE("mgag200", .names_buses = true),
	CONSOLE("hibmc-drm", .names_buses = true),
	FIRMWARE("simple-framebuffer"), FIRMWARE("efi-framebuffer"), FIRMWARE("vesa-framebuffer"),
	FIRMWARE("of-display"),
	{ NULL, REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .names_buses = true, .read_once = PANEL },
};
/* clang-format on */

const struct graphics_driver *graphics_driver_find(const char *name)
{
	const struct graphics_driver *driver = drivers;

	while (driver->name && strcmp(driver->name, name) != 0)
		driver++;
	return driver;
}

static bool needs_a_plug(const char *device)
{
	char class[16] = "", vendor[16] = "";

	attribute_read(class, sizeof(class) - 1, "%s/class", device);
	attribute_read(vendor, sizeof(vendor) - 1, "%s/vendor", device);
	for (const struct graphics_driver *d = drivers; d->name; d++)
		if (d->reread == REREAD_BY_PLUG && text_starts_with(class, "0x03") &&
		    strtoul(vendor, NULL, 16) == d->pci_vendor)
			return true;
	return false;
}

bool graphics_is_locked_out(void)
{
	char lockdown[64] = "";
	glob_t devices = { 0 };
	bool found = false;

	if (!attribute_read(lockdown, sizeof(lockdown) - 1, "/sys/kernel/security/lockdown") ||
	    strstr(lockdown, "[none]"))
		return false;
	glob("/sys/bus/pci/devices/*", 0, NULL, &devices);
	for (size_t i = 0; i < devices.gl_pathc; i++)
		found |= needs_a_plug(devices.gl_pathv[i]);
	globfree(&devices);
	return found;
}
