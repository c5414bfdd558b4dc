/* What a driver makes of an EDID: which modes it refuses and why, and where it finds VRR. */
#pragma once

#include "diagnose/judge/clock_limits.h"
#include "diagnose/offered_modes.h"
#include "edid/blocks/traits.h"

/* The rule that @mode breaks on this connector, with the EDID that the kernel has. */
struct refusal driver_model_refusal(const struct connector_evidence *evidence,
				    const struct linux_mode *mode);

/* The same for a mode that is to be added, which must keep to the EDID's limit on any driver. */
struct refusal driver_model_refusal_of_new(const struct connector_evidence *evidence,
					   const struct linux_mode *mode);

/*
 * The clock of the slowest mode that is faster than all that are offered, and breaks no rule. It
 * shows a limit that no register states. UINT32_MAX if there is none. With @with_420, a mode counts
 * at half its clock where it could be sent so.
 */
uint32_t driver_model_unexplained_khz(const struct connector_evidence *evidence, bool with_420);

/* Fills in what the driver of @before would offer with the EDID of @after. */
void driver_model_predict(const struct connector_evidence *before,
			  struct connector_evidence *after);

/* Drivers treat a range of 10 Hz or less as a fixed rate. */
static inline bool driver_model_is_variable(uint32_t min_hz, uint32_t max_hz)
{
	return min_hz && max_hz > min_hz + 10;
}

/* Whether the EDID states variable refresh where this driver looks for it. */
bool driver_model_finds_vrr(const struct connector_evidence *evidence);
