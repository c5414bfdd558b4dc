/* The modes that the EDID lists and the driver offers, and the clock that they need. */
#pragma once

#include "diagnose/evidence.h"
#include "edid/modes/request.h"

/* The slowest mode that Linux lists for @request, preferring the exact rate; or NULL. */
const struct linux_mode *offered_find_listed(const struct connector_evidence *evidence,
					     const struct request *request);

/* Whether the driver offers the mode. If its rates are unknown, the count of that size decides. */
bool offered_has_request(const struct connector_evidence *evidence, const struct request *request);
bool offered_has_mode(const struct connector_evidence *evidence, const struct mode *mode);

/* Whether the sink is driven as HDMI or DVI: on an HDMI port, or behind an adapter. */
bool offered_is_hdmi_sink(const struct connector_evidence *evidence);

/* Whether 4:2:0 can halve the clock of @mode here. */
bool offered_can_be_420(const struct connector_evidence *evidence, const struct linux_mode *mode);
bool offered_is_only_420(const struct connector_evidence *evidence, const struct driver_mode *mode);

/* The clock that a mode needs at least, which is half its own where it can be 4:2:0. */
uint32_t offered_needed_khz(const struct connector_evidence *evidence,
			    const struct linux_mode *mode);
uint32_t offered_min_khz(const struct connector_evidence *evidence, const struct driver_mode *mode);

/* The highest such clock that the driver offers. */
uint32_t offered_fastest_khz(const struct connector_evidence *evidence);
