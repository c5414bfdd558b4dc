/*
 * The fastest clock that each part lets through: the monitor, an adapter, the link and the driver.
 */
#pragma once

#include "diagnose/evidence.h"

enum rule {
	RULE_NONE,
	RULE_INTERLACED,
	RULE_ODD_TIMING,
	RULE_PANEL_SIZE, /* a built-in panel has one size */
	RULE_NO_420,
	RULE_ADAPTER_NO_420,
	RULE_NO_HDMI_BLOCK, /* drivers hold such a sink to the speed of DVI */
	RULE_EDID_LIMIT,
	RULE_ADAPTER_LIMIT,
	RULE_LINK_LIMIT, /* the fastest link that the DisplayPort receiver offers */
	RULE_TRAINED_LIMIT, /* the link in use, where no faster one can be trained */
	RULE_DRIVER_LIMIT,
	RULE_PORT_LIMIT, /* of VGA or DVI */
	RULES,
};

struct refusal {
	enum rule rule;
	uint32_t max_khz; /* for a limit: the pixel clock that gets through */
	uint32_t bits; /* of a pixel, at that clock */
};

static inline bool clock_limits_is_of_lanes(struct refusal limit)
{
	return limit.rule == RULE_LINK_LIMIT || limit.rule == RULE_TRAINED_LIMIT;
}

#define CLOCK_LIMITS 5

/*
 * Lists the limits that @mode exceeds, and counts them. A mode that @is_new to the EDID must keep
 * to the EDID's limit on any driver.
 */
size_t clock_limits_find_broken(const struct connector_evidence *evidence,
				const struct linux_mode *mode, bool is_new,
				struct refusal broken[CLOCK_LIMITS]);

/* The lowest limit that @mode exceeds, or RULE_NONE. */
struct refusal clock_limits_lowest_broken(const struct connector_evidence *evidence,
					  const struct linux_mode *mode, bool is_new);

/* The pixel clock that the adapter carries at 24 bits, or 0 if it is unknown. */
uint32_t clock_limits_adapter_khz(const struct connector_evidence *evidence);
