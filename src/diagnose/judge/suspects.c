#include "diagnose/judge/suspects.h"

bool suspects_include_cable(const struct connector_evidence *e)
{
	const enum connector_force force = e->force == FORCE_UNKNOWN ? e->force_at_boot : e->force;
	const bool answers = e->chip.state == CHIP_READ || e->chip.state == CHIP_UNSTABLE;

	if (evidence_is_built_in(e))
		return false;
	return !force_is_on(force) || answers || e->link.has_dpcd;
}

const char *suspects_of_limit(const struct connector_evidence *e)
{
	if (!suspects_include_cable(e))
		return "the driver or the graphics card";
	if (e->connector.port == PORT_MST)
		return "the driver, the graphics card, the cable or the dock";
	return "the driver, the graphics card, the cable or an adapter";
}

const char *suspects_of_signal(const struct connector_evidence *e)
{
	if (e->connector.port == PORT_PANEL)
		return "the driver, the panel or its connection";
	if (!suspects_include_cable(e))
		return "the driver, or that there is no monitor";
	return "the driver, the monitor, the cable, an adapter or a switch";
}
