#include "diagnose/judge/causes/replace.h"

#include "diagnose/judge/fix.h"
#include "diagnose/judge/trial.h"
#include "edid/blocks/identity.h"

#include <stdio.h>

bool replace_with_read(struct verdict *v, struct fault *fault)
{
	const struct connector_evidence *e = v->evidence;

	if (!evidence_has_good_read(e) || !trial_edid(v, fault, &e->chip.edid))
		return false;
	fix_add(fault, "%sddctool read ", fix_sudo(v));
	if (e->chip.is_stray)
		fix_add(fault, "/dev/i2c-%u", e->chip.stray_bus);
	else
		fix_add(fault, "%s", e->connector.full);
	fix_add(fault, " -o %s.bin && ", e->connector.name);
	return fix_override(v, fault, NULL, "The fix has Linux use one good read of the chip.");
}

static bool replace_with_copy(struct verdict *v, struct fault *fault)
{
	const struct connector_evidence *e = v->evidence;

	if (!evidence_has_good_copy(e) || evidence_copy_is_partial(e) ||
	    !trial_edid(v, fault, &e->copy))
		return false;
	fix_add(fault, "cat " CONNECTOR_SYSFS "/%s/edid >%s.bin && ", e->connector.full,
		e->connector.name);
	return fix_override(v, fault, NULL, "The fix keeps the EDID that the kernel read earlier.");
}

/* The shell finds the folder as ddctool does, so that the command names no user and no serial. */
static bool replace_with_backup(struct verdict *v, struct fault *fault)
{
	const struct connector_evidence *e = v->evidence;
	const struct evidence_of_backup *backup = &e->backup;
	char script[256], what[VERDICT_TEXT];
	struct identity id;

	if (!backup->edid.size || !trial_edid(v, fault, &backup->edid))
		return false;
	identity_read(&backup->edid, &id);
	snprintf(what, sizeof(what),
		 backup->is_own ? "The fix uses a backup of this monitor, %s %04X%s%s." :
				  "The fix uses a backup of the monitor %s %04X%s%s; if this is "
				  "another, see 'ddctool donors find'.",
		 id.maker, id.product, id.name[0] ? " " : "", id.name);
	snprintf(script, sizeof(script),
		 "ddctool convert "
		 "\"${XDG_STATE_HOME:-$HOME/.local/state}\"/ddctool/\"$1\"-*-%u.bin -o \"$2\"",
		 backup->number);
	fix_add(fault, "%ssh -c ", v->all->is_root ? fix_sudo(v) : "");
	fix_word(fault, script);
	fix_add(fault, " sh ");
	fix_word(fault, backup->stamp);
	fix_add(fault, " %s.bin && ", e->connector.name);
	return fix_override(v, fault, NULL, what);
}

bool replace_with_repair(struct verdict *v, struct fault *fault)
{
	const struct connector_evidence *e = v->evidence;
	const struct connector *c = &e->connector;

	if (!e->damage.repaired.size || !trial_edid(v, fault, &e->damage.repaired))
		return false;
	/* A guess exits with 3, so && cannot follow it. */
	if (e->damage.proven)
		fix_add(fault, "%sddctool repair %s -o %s.bin && ", fix_sudo(v), c->full, c->name);
	else
		fix_add(fault, "rm -f %s.bin; %sddctool repair %s --guess -o %s.bin; ", c->name,
			fix_sudo(v), c->full, c->name);
	return fix_override(
		v, fault, NULL,
		e->damage.proven ?
			"The fix has Linux use the repaired EDID, and leaves the chip as it is." :
			"The fix has Linux use the best guess, and leaves the chip as it is.");
}

/* Among several monitors, nothing tells which one the mode was meant for. */
static bool has_asked_mode(const struct verdict *v)
{
	size_t connected = 0;

	for (size_t n = 0; n < v->all->count; n++)
		connected += v->all->connectors[n].connector.connected;
	return v->mode && (v->all->named[0] || connected == 1);
}

/* A CRT for 15 or 25 kHz can be damaged by the line rate of 1024x768. */
static bool asks_for_slow_crt(const struct verdict *v)
{
	const struct mode *mode = &v->mode->mode;

	if (v->evidence->connector.port != PORT_VGA)
		return false;
	return mode->height < 400 || (mode_is_interlaced(mode) && mode->height <= 576);
}

/* @suffix follows the mode, as ",rb2". */
static bool try_asked_mode(struct verdict *v, struct fault *fault, const struct remedy *base,
			   const char *suffix)
{
	const struct connector_evidence *e = v->evidence;
	const bool has_rate = v->mode->exact || v->mode->hz > 0;
	struct remedy remedy = *base;

	/* With an HDMI block, a driver would not use both links of DVI. */
	if (e->connector.port == PORT_DVI)
		remedy_add(&remedy, "port", "dvi");
	/* Otherwise the EDID suits HDMI too, since there may be an adapter. */
	if (e->connector.port == PORT_DP && e->link.has_dpcd && !e->link.adapter.kind)
		remedy_add(&remedy, "port", "dp");
	remedy_add(&remedy, v->mode->only_420 ? "add-mode" : "prefer", "%s%s%s", v->all->mode,
		   has_rate ? "" : "@60", suffix);
	if (asks_for_slow_crt(v))
		remedy.effect = "Failing that, the fix offers only the mode that you asked for, "
				"since a faster one can damage a CRT.";
	else
		remedy_add(&remedy, "add-mode", "1024x768@60");
	return trial_remedy(v, fault, &remedy);
}

bool replace_with_asked_mode(struct verdict *v, struct fault *fault, const struct remedy *base)
{
	if (!has_asked_mode(v))
		return false;
	fault->must_offer_mode = true;

	bool has_fix = try_asked_mode(v, fault, base, "");

	/* A CRT needs its blanking. */
	if (!has_fix && !v->mode->exact && v->evidence->connector.port != PORT_VGA)
		has_fix = try_asked_mode(v, fault, base, ",rb2");
	if (!has_fix && !fault->cured)
		fault_say(fault, " No EDID was found that would get %.200s through here.",
			  v->all->mode);
	fault->must_offer_mode = false;
	fault->obstacle[0] = '\0';
	return has_fix;
}

static void replace_with_generic(struct verdict *v, struct fault *fault)
{
	struct remedy generic = { .creates = true,
				  .effect = "Failing that, the fix prefers the mode that you asked "
					    "for, and offers 1024x768 too." };

	fault_say(
		fault,
		" 'ddctool donors find MODEL' finds the EDID of a model by the name on its label.");
	if (v->evidence->connector.port == PORT_PANEL) {
		fault_no_fix(fault, "a built-in panel shows only its own timing, so a generic EDID "
				    "would leave it dark");
		return;
	}
	if (v->evidence->connector.port == PORT_VGA)
		remedy_add_typed(&generic, "--port vga");
	if (replace_with_asked_mode(v, fault, &generic))
		return;
	generic.effect = has_asked_mode(v) ?
				 "Failing that, the fix offers 1920x1080 and 1024x768." :
				 "Failing that, the fix offers 1920x1080 and 1024x768. For the "
				 "monitor's own mode, "
				 "run diagnose with this connector's name and --mode, as --mode "
				 "2560x1440@60.";
	remedy_add_typed(&generic, "--add-mode 1920x1080@60 --add-mode 1024x768@60");
	trial_remedy(v, fault, &generic);
}

/* The backup may be another monitor's. If it lacks the mode that was asked for, it is not used. */
static bool replace_with_any_backup(struct verdict *v, struct fault *fault)
{
	fault->must_offer_mode = has_asked_mode(v);

	const bool has_fix = replace_with_backup(v, fault);

	fault->must_offer_mode = false;
	return has_fix;
}

void replace_with_best(struct verdict *v, struct fault *fault)
{
	const struct connector_evidence *e = v->evidence;

	/* If the kernel's copy equals the good read, use it, and do not read the bad link again. */
	if (evidence_agrees(e) && replace_with_copy(v, fault))
		return;
	if (replace_with_read(v, fault) || replace_with_copy(v, fault))
		return;
	if (e->backup.is_own && replace_with_backup(v, fault))
		return;
	if (!replace_with_repair(v, fault) && !replace_with_any_backup(v, fault))
		replace_with_generic(v, fault);
}
