#include "video/driver_rules.h"

#include "base/text.h"

#include <string.h>

#define PANEL PORTS(PORT_PANEL)
#define DP PORTS(PORT_DP)
#define HDMI PORTS(PORT_HDMI)

static const char no_frl[] = "It has no fixed rate link (HDMI 2.1) on this port.",
		  amdgpu_frl[] = "It has no fixed rate link (HDMI 2.1) before Linux 7.2, and then "
				 "only with bit 0x400 set in amdgpu.dcfeaturemask.",
		  pi_3[] = "A Raspberry Pi before the 4 goes no faster.",
		  pi_4[] = "A Raspberry Pi 4 goes faster only with hdmi_enable_4kp60=1 in "
			   "config.txt, on the port HDMI0.";

/* clang-format off */
#define INTEL(name) { name, .vrr = PANEL | DP, .drops_to_6_bits = true, .has_mso = true, \
		      .hdmi_limit = { .mhz = 600, .reason = no_frl } }
#define VC4(...) { "vc4-drm", .ignores = IGNORES_NO_HDMI_BLOCK, .needs_front_speakers = true, __VA_ARGS__ }

static const struct driver_rules rows[] = {
	{ "amdgpu", .vrr = PANEL | DP | HDMI, .hdmi_vrr = HDMI_VRR_FREESYNC, .drops_to_6_bits = true,
	  .refuses = REFUSES_INTERLACED, .ignores = IGNORES_SINK_LIMIT, .hdmi_limit = { .mhz = 600, .reason = amdgpu_frl } },
	INTEL("i915"),
	INTEL("xe"),
	{ "nvidia", .vrr = PANEL | DP | HDMI, .hdmi_vrr = HDMI_VRR_FORUM, .refuses = REFUSES_INTERLACED,
	  .ignores = IGNORES_SINK_LIMIT | IGNORES_INFERRED_MODES | IGNORES_DP_RANGE },
	{ "nouveau", .drops_to_6_bits = true, .refuses = REFUSES_420, .hdmi_limit = { .mhz = 600, .reason = no_frl } },
	VC4(.soc = "brcm,bcm283", .refuses = REFUSES_420, .hdmi_limit = { .mhz = 162, .reason = pi_3 }),
	VC4(.soc = "brcm,bcm2712", .refuses = REFUSES_420, .hdmi_limit = { .mhz = 600, .reason = no_frl }),
	VC4(.refuses = REFUSES_ODD_TIMINGS | REFUSES_420,
	    .hdmi_limit = { .mhz = 340, .reason = pi_4, .config_txt_lifts = true }),
	{ NULL, .vrr = ALL_PORTS },
};
/* clang-format on */

static bool is_for(const struct driver_rules *row, const char *name, const char *soc)
{
	if (strcmp(row->name, name) != 0)
		return false;
	return !row->soc || text_starts_with(soc, row->soc);
}

const struct driver_rules *driver_rules_find(const char *name, const char *soc)
{
	const struct driver_rules *row = rows;

	while (row->name && !is_for(row, name, soc))
		row++;
	return row;
}
