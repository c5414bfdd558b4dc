#include "diagnose/judge/fix.h"

#include "base/text.h"
#include "transport/hotplug.h"

#include <string.h>

const char *fix_sudo(const struct verdict *v)
{
	return v->all->needs_sudo ? "sudo " : "";
}

const char *fix_yes(const struct verdict *v)
{
	return v->all->can_ask ? "" : " --yes";
}

void fix_word(struct fault *fault, const char *word)
{
	const size_t used = strlen(fault->fix);
	FILE *out = fmemopen(fault->fix + used, sizeof(fault->fix) - used, "w");

	if (out) {
		text_put_shell_word(out, word);
		fclose(out);
	}
	fault->fix[sizeof(fault->fix) - 1] = '\0';
}

static bool needs_replug(const struct connector_evidence *e)
{
	return e->connector.driver->reread == REREAD_BY_PLUG && !e->can_plug;
}

/* A driver that reads only at a plug gives up on a silent chip, unless the connector is forced. */
static bool needs_force(const struct connector_evidence *e)
{
	return !e->connector.connected ||
	       (e->chip.state == CHIP_SILENT && e->connector.driver->reread == REREAD_BY_PLUG &&
		!e->overridden);
}

/* On a terminal, 'override set' asks for the replug itself. */
bool fix_needs_boot(const struct verdict *v)
{
	const struct connector_evidence *e = v->evidence;

	/* If it has no EDID to keep, such a driver turns a forced connector off. */
	if (needs_force(e) && e->connector.driver->pins_copy && !e->copy.size &&
	    evidence_kernel_is_before(v->all, "6.2"))
		return true;
	return connector_is_read_once(&e->connector) || (needs_replug(e) && !v->all->can_ask);
}

bool fix_override(const struct verdict *v, struct fault *fault, const char *path,
		  const char *effect)
{
	const struct connector_evidence *e = v->evidence;
	const struct connector *c = &e->connector;
	const bool needs_boot = fix_needs_boot(v);

	if (!v->all->has_parameter)
		return fault_no_fix(fault, "this kernel cannot override an EDID");
	if (c->driver->is_firmware)
		return fault_no_fix(fault,
				    "without a graphics driver, no EDID changes the picture");
	if (c->driver->first_kernel && evidence_kernel_is_before(v->all, c->driver->first_kernel))
		return fault_no_fix(fault, "%s takes another EDID only from Linux %s on, with %s",
				    c->driver->name, c->driver->first_kernel, c->driver->needs);
	if (e->has_debug_edid)
		fix_add(fault, "printf reset | %stee " CONNECTOR_DEBUGFS "/edid_override && ",
			fix_sudo(v), c->card, c->name);

	const size_t start = strlen(fault->fix);

	fix_add(fault, "%sddctool override set %s ", fix_sudo(v), c->full);
	if (path)
		fix_word(fault, path);
	else
		fix_add(fault, "%s.bin", c->name);
	if (needs_force(e))
		fix_add(fault, " --force-on");
	if (needs_boot)
		fix_add(fault, " --next-boot");
	fix_add(fault, "%s", fix_yes(v));
	if (!needs_boot)
		snprintf(fault->keep, sizeof(fault->keep), "%s --persist", fault->fix + start);
	snprintf(fault->undo, sizeof(fault->undo), "%sddctool override clear %s", fix_sudo(v),
		 c->full);
	if (effect)
		fault_say(fault, " %s", effect);
	if (needs_boot)
		fault_say(fault, " The driver takes an EDID only at boot: do the steps that the "
				 "command prints, and reboot. The override then stays for good.");
	return true;
}

/* What the user must do for the driver to read the chip again, or NULL if a command can do it. */
static const char *reread_by_hand(const struct connector_evidence *e)
{
	const struct connector *c = &e->connector;

	if (connector_is_read_once(c))
		return c->port == PORT_MST ?
			       "replug the hub, since the driver reads the EDID only once" :
			       "reboot, since the driver reads the EDID only once";
	if (needs_replug(e))
		return "replug the monitor: with debugfs closed, the driver reads an EDID only "
		       "then";
	if (c->driver->keeps_plug_edid & PORTS(c->port))
		return "replug the monitor, since the driver reads the chip only then";
	return NULL;
}

void fix_end_write(const struct verdict *v, struct fault *fault)
{
	const char *by_hand = reread_by_hand(v->evidence);

	fix_add(fault, "%s%s", by_hand ? "" : " --reload", fix_yes(v));
	if (by_hand)
		fault_say(fault, " After the command, %s.", by_hand);
}

static enum connector_force force_to_leave(const struct connector_evidence *e)
{
	return force_is_on(e->meant_force) ? e->meant_force : FORCE_NONE;
}

void fix_add_hotplug(const struct verdict *v, struct fault *fault)
{
	char command[HOTPLUG_COMMAND_SIZE];

	hotplug_command(&v->evidence->connector, force_to_leave(v->evidence), fix_sudo(v), command);
	fix_add(fault, "%s", command);
}

void fix_add_reload(const struct verdict *v, struct fault *fault)
{
	const struct connector *c = &v->evidence->connector;
	char command[HOTPLUG_COMMAND_SIZE];

	hotplug_announcing_command(c, force_to_leave(v->evidence), fix_sudo(v), command);
	fix_add(fault, "%s", command);
	if (c->driver->announce == ANNOUNCE_NEVER)
		fault_say(fault, " After the command, log in again for the desktop to follow.");
	else
		fault_say(fault, " The fix takes the screen away for a second, so that the desktop "
				 "follows.");
}

bool fix_probe(const struct verdict *v, struct fault *fault)
{
	const struct connector_evidence *e = v->evidence;
	const struct connector *c = &e->connector;

	if (connector_is_read_once(c) && c->port != PORT_MST) {
		fault_say(fault, " This driver reads the EDID only at boot.");
		fix_add(fault, "%sreboot", fix_sudo(v));
		return true;
	}
	if (reread_by_hand(e))
		return fault_no_fix(fault, "you must %s", reread_by_hand(e));
	fix_add_reload(v, fault);
	return true;
}
