#include "diagnose/judge/causes/judges.h"

#include "diagnose/judge/causes/replace.h"
#include "diagnose/judge/fix.h"
#include "diagnose/judge/suspects.h"
#include "diagnose/judge/trial.h"

void judge_forced_off(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const struct connector *c = &e->connector;

	if (e->force == FORCE_UNKNOWN && !c->connected)
		texts_add(&v->unchecked,
			  "whether the connector is forced off: that needs root and debugfs");
	if (e->force != FORCE_OFF || e->force_at_boot == FORCE_OFF)
		return;

	struct fault *fault = verdict_fault(v, "The connector is forced off, so the kernel ignores "
					       "any monitor on it. Something wrote 'off' to "
					       "its status, and did not undo that.");

	if (c->driver->reread == REREAD_BY_PLUG && !e->can_plug) {
		fault_say(fault,
			  " The force has dropped the kernel's copy of the EDID: after the "
			  "command, %s to bring that back.",
			  c->port == PORT_PANEL ? "reboot" : "replug the monitor");
		fix_add(fault, "echo detect | %stee " CONNECTOR_SYSFS "/%s/status", fix_sudo(v),
			c->full);
		return;
	}
	fix_add_hotplug(v, fault);
}

static bool has_connected(const struct evidence *all)
{
	for (size_t n = 0; n < all->count; n++)
		if (all->connectors[n].connector.connected)
			return true;
	return false;
}

/* Some connectors, such as a TV output, stay unknown after a probe. */
void judge_not_probed(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	const bool answers = e->chip.state == CHIP_READ || e->chip.state == CHIP_UNSTABLE;

	if (!e->connector.is_unprobed)
		return;
	if (!answers && !v->all->named[0] && has_connected(v->all)) {
		texts_add(&v->unchecked, "whether a monitor is here: the kernel does not know");
		return;
	}

	struct fault *fault =
		verdict_fault(v,
			      "The kernel does not know whether a monitor is here%s. That is so "
			      "until a desktop or a console has the driver probe it.",
			      answers ? ", though a chip answers" : "");

	fault->certain = answers;
	fix_add_hotplug(v, fault);
}

void judge_no_monitor(struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;
	struct remedy display = {
		.creates = true, .effect = "If you want a virtual display here, the fix makes one."
	};

	if (e->connector.connected || e->connector.is_unprobed)
		return;
	if (v->count && v->faults[v->count - 1].cause != CAUSE_OVERRIDE)
		return;

	struct fault *fault = verdict_fault(v, "The kernel finds no monitor on this connector.");

	if (e->force_at_boot == FORCE_OFF && (e->force == FORCE_OFF || e->force == FORCE_UNKNOWN)) {
		fault_no_fix(fault,
			     "the kernel's command line turns it off, so remove video=%s:d there",
			     e->connector.name);
		return;
	}
	if (e->connector.port == PORT_PANEL || suspects_include_cable(e))
		fault_say(fault, " If one is plugged in, the cause may be %s.",
			  suspects_of_signal(e));
	if (e->connector.driver->hides_damaged && e->chip.state == CHIP_UNSEEN) {
		fault->certain = false;
		fault_say(fault,
			  " This driver says the same of a monitor with a blank or damaged chip.");
	}
	if (replace_with_asked_mode(v, fault, &display))
		return;
	remedy_add_typed(&display, "--add-mode 1920x1080@60");
	trial_remedy(v, fault, &display);
}
