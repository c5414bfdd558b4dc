#include "transport/graphics.h"

#include "base/text.h"
#include "transport/attribute.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#define ALL_PORTS UINT32_MAX
#define PANEL PORTS(PORT_PANEL)
#define DP PORTS(PORT_DP)
#define HDMI PORTS(PORT_HDMI)
#define MST PORTS(PORT_MST)

static const char no_frl[] = "It has no fixed rate link (HDMI 2.1) on this port.",
		  amdgpu_frl[] = "It has no fixed rate link (HDMI 2.1) before Linux 7.2, and then "
				 "only with bit 0x400 set in amdgpu.dcfeaturemask.",
		  pi_3[] = "A Raspberry Pi before the 4 goes no faster.",
		  pi_4[] = "A Raspberry Pi 4 goes faster only with hdmi_enable_4kp60=1 in "
			   "config.txt, on the port HDMI0.";

/* clang-format off */
#define VC4(...) { "vc4-drm", REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .names_buses = true, .read_once = PANEL, \
		   .ignores = IGNORES_NO_HDMI_BLOCK, __VA_ARGS__ }
#define CONSOLE(name, ...) { name, REREAD_BY_PROBE, .is_console = true, __VA_ARGS__ }
#define FIRMWARE(name) { name, REREAD_BY_PROBE, ANNOUNCE_NEVER, .is_firmware = true, .names_buses = true, \
			 .read_once = ALL_PORTS }

static const struct graphics_driver drivers[] = {
	/* Forcing it off drops the kernel's copy, and no probe brings that back. */
	{ "amdgpu", REREAD_BY_PLUG, ANNOUNCE_BY_PLUG, .pins_copy = true, .drops_to_6_bits = true, .names_buses = true,
	  .read_once = PANEL | MST, .vrr = PANEL | DP | HDMI, .hdmi_vrr = HDMI_VRR_FREESYNC,
	  .ignores = IGNORES_SINK_LIMIT,
	  .pci_vendor = 0x1002, .refuses = REFUSES_INTERLACED, .hdmi_limit = { 600, amdgpu_frl } },
	{ "i915", REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .names_buses = true,
	  .read_once = PANEL, .vrr = PANEL | DP, .pci_vendor = 0x8086, .drops_to_6_bits = true,
	  .hdmi_limit = { 600, no_frl } },
	{ "xe", REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .names_buses = true,
	  .read_once = PANEL, .vrr = PANEL | DP, .pci_vendor = 0x8086, .drops_to_6_bits = true,
	  .hdmi_limit = { 600, no_frl } },
	{ "nvidia", REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .vrr = PANEL | DP | HDMI,
	  .hdmi_vrr = HDMI_VRR_FORUM, .keeps_plug_edid = DP, .pci_vendor = 0x10de, .waits_for_probe = true,
	  .refuses = REFUSES_INTERLACED, .ignores = IGNORES_SINK_LIMIT | IGNORES_INFERRED_MODES | IGNORES_DP_RANGE,
	  .first_kernel = "6.2", .needs = "driver 535 or later and nvidia-drm.modeset=1" },
	{ "nouveau", REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .read_once = PANEL, .pci_vendor = 0x10de,
	  .hides_damaged = true, .drops_to_6_bits = true, .refuses = REFUSES_420, .hdmi_limit = { 600, no_frl } },
	VC4(.soc = "brcm,bcm283", .refuses = REFUSES_420, .hdmi_limit = { 162, pi_3 }),
	VC4(.soc = "brcm,bcm2712", .refuses = REFUSES_420, .hdmi_limit = { 600, no_frl }),
	VC4(.refuses = REFUSES_ODD_TIMINGS | REFUSES_420, .hdmi_limit = { 340, pi_4 }),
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
	{ NULL, REREAD_BY_PROBE, ANNOUNCE_BY_FORCE, .names_buses = true,
	  .read_once = PANEL, .vrr = ALL_PORTS },
};
/* clang-format on */

const struct graphics_driver *graphics_driver_on(const char *name, const char *soc)
{
	const struct graphics_driver *driver = drivers;

	while (driver->name && (strcmp(driver->name, name) != 0 ||
				(driver->soc && !text_starts_with(soc, driver->soc))))
		driver++;
	return driver;
}

const struct graphics_driver *graphics_driver_find(const char *name)
{
	return graphics_driver_on(name, "");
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
