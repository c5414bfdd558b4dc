#include "walks/machines.h"

#include "diagnose/judge/driver_model.h"
#include "walks/draw.h"
#include "walks/monitors.h"

#include <math.h>
#include <string.h>

static void draw_bytes(struct link_registers *r, enum window window)
{
	r->known[window] = !one_in(12);
	for (size_t n = 0; n < window_places[window].size; n++)
		r->bytes[window][n] = (uint8_t)draw(256);
}

static void draw_dpcd(struct link_registers *r)
{
	static const uint8_t rates[] = { 0x06, 0x0a, 0x14, 0x1e }, lanes[] = { 1, 2, 4, 4 };
	static const uint8_t tmds_limits[] = { 0, 66, 120, 136, 240 };
	static const enum window windows[] = { DPCD_CAPS,     DPCD_MST,	   DPCD_DSC,   DPCD_PORT,
					       DPCD_SETTINGS, DPCD_DSC_ON, DPCD_LOCKS, DPCD_POWER };
	uint8_t *caps = r->bytes[DPCD_CAPS];

	for (size_t n = 0; n < COUNT_OF(windows); n++)
		draw_bytes(r, windows[n]);
	caps[0x00] = (uint8_t)(0x10 + draw(5));
	caps[0x01] = PICK(rates);
	caps[0x02] = PICK(lanes);
	caps[0x0e] = 0;
	r->bytes[DPCD_PORT][1] = PICK(tmds_limits);
	r->bytes[DPCD_SETTINGS][0] = (uint8_t)min_size(PICK(rates), caps[0x01]);
	r->bytes[DPCD_SETTINGS][1] = (uint8_t)min_size(PICK(lanes), caps[0x02]);
	r->bytes[DPCD_POWER][0] = one_in(8) ? 2 : 1;
	if (!one_in(5))
		memcpy(r->bytes[DPCD_LOCKS], (const uint8_t[]){ 0x77, 0x77, 0x01 }, 3);
}

static void draw_tmds(struct link_registers *r)
{
	static const uint8_t types[] = { 0x00, 0xa0, 0xa0, 0xa8 }, limits[] = { 0, 66, 120, 240 };

	if (one_in(2)) {
		draw_bytes(r, SCDC_SCRAMBLING);
		draw_bytes(r, SCDC_LOCKS);
		if (!one_in(4))
			r->bytes[SCDC_LOCKS][0] = 0x0f;
	}
	r->known[DUAL_MODE] = one_in(2);
	memcpy(r->bytes[DUAL_MODE], "DP-HDMI ADAPTOR\x04", 17);
	r->bytes[DUAL_MODE][0x10] = PICK(types);
	r->bytes[DUAL_MODE][0x1d] = PICK(limits);
}

static void draw_events(struct watched *w)
{
	w->ms = 5000;
	w->counted_errors = one_in(2);
	for (size_t max = draw(5); w->count < max; w->count++) {
		struct link_event *event = &w->events[w->count];

		event->kind = draw(EVENT_ERRORS + 1);
		event->at_ms = (uint32_t)(1000 * w->count) + draw(1000);
		event->lanes = 1 + draw(4);
		event->count = 1 + draw(3000);
	}
}

static void draw_damage(struct connector_evidence *e)
{
	static struct edid sound;
	struct edid *chip = &e->chip.edid;

	edid_copy(&sound, chip);
	if (one_in(4)) {
		memset(chip->bytes, 0xff, chip->size);
	} else {
		chip->bytes[draw(chip->size)]++;
		snprintf(e->damage.why, sizeof(e->damage.why), "a wrong checksum");
	}
	e->damage.refused_write = one_in(3);
	e->damage.has_donors = one_in(2);
	if (one_in(2)) {
		edid_copy(&e->damage.repaired, &sound);
		e->damage.proven = one_in(2);
	}
	if (one_in(3)) {
		edid_copy(&e->backup.edid, &sound);
		e->backup.is_own = one_in(2);
		e->backup.number = draw(3);
		snprintf(e->backup.stamp, sizeof(e->backup.stamp), "20260101T000000Z");
	}
	if (!one_in(3))
		e->copy.size = 0;
}

/* NVIDIA's stand-in EDID has the maker NVD, no product, the year 1990, and only 640x480. */
static void make_stand_in(struct edid *edid)
{
	edid->size = EDID_BLOCK;
	memset(edid->bytes + EDID_MAKER, 0, EDID_BLOCK - EDID_MAKER);
	edid_put_number(edid->bytes + EDID_MAKER, 2, 0xc43a);
	edid->bytes[EDID_VERSION] = 1;
	edid->bytes[EDID_REVISION] = 4;
	edid->bytes[0x23] = 0x20;
	edid_block_seal(edid->bytes);
}

/* The chip and the kernel's copy, which mostly agree. */
static void draw_edids(struct connector_evidence *e)
{
	struct random_edit edit;

	monitors_draw(&e->chip.edid);
	for (uint32_t n = draw(3); n; n--)
		monitors_edit(&e->chip.edid, &edit);
	if (e->connector.connected && !one_in(10))
		edid_copy(&e->copy, &e->chip.edid);
	if (one_in(12))
		monitors_edit(&e->chip.edid, &edit);
	if (e->copy.size && one_in(32))
		make_stand_in(&e->copy);
	if (one_in(24))
		e->copy.size = min_size(e->copy.size, 2 * EDID_BLOCK);
	e->chip.state = one_in(5) ? draw(CHIP_READ) : CHIP_READ;
	e->chip.hides_nack = one_in(12);
	e->chip.read_only = one_in(8);
	if (e->chip.state == CHIP_READ) {
		if (one_in(8))
			draw_damage(e);
		return;
	}
	error_set(&e->chip.why, STATUS_NO_DEVICE, "the read failed");
	if (e->chip.state != CHIP_UNSTABLE || one_in(2))
		e->chip.edid.size = 0;
	if (one_in(2))
		e->copy.size = 0;
}

/* The driver mostly keeps to its known rules, and may have a limit of its own. */
static void draw_modes(struct connector_evidence *e)
{
	static const uint32_t limits_khz[] = { 0, 140000, 165000, 300000, 340000, 600000 };
	const uint32_t max_khz = one_in(2) ? PICK(limits_khz) : UINT32_MAX;
	const bool keeps_rules = !one_in(6);
	struct driver_view *driver = &e->driver;

	for (size_t n = 0; n < e->view.modes.count && n < DRIVER_MAX_MODES; n++) {
		const struct linux_mode *m = &e->view.modes.all[n];

		if (m->mode.clock_khz <= max_khz &&
		    !(keeps_rules && driver_model_refusal(e, m).rule))
			driver->modes[driver->count++] = (struct driver_mode){
				m->mode.width, m->mode.height, m->mode.clock_khz,
				(uint32_t)fmin(1e3 * mode_refresh_hz(&m->mode), UINT32_MAX),
				mode_is_interlaced(&m->mode)
			};
	}
	if (e->is_on && driver->count)
		driver->active = driver->modes[draw(driver->count)];
	driver->has_rates = !one_in(8);
	driver->has_vrr_property = !one_in(5);
	driver->vrr_capable = one_in(3);
	driver->link_failed = one_in(8);
}

static void draw_settings(struct connector_evidence *e)
{
	e->is_on = e->connector.connected && !one_in(4);
	e->is_asleep = !e->is_on && one_in(3);
	e->can_plug = !one_in(4);
	e->overridden = one_in(12);
	e->has_debug_edid = e->overridden && one_in(2);
	if (one_in(8)) {
		e->force = draw(FORCE_UNKNOWN + 1);
		e->force_at_boot = one_in(2) ? e->force : FORCE_NONE;
		e->meant_force = one_in(2) ? e->force : FORCE_NONE;
	}
	if (one_in(16)) {
		e->stored = one_in(2) ? KEPT_BY_UNIT : KEPT_IN_INITRAMFS;
		snprintf(e->stored_path, sizeof(e->stored_path), "/lib/firmware/edid/stored.bin");
	}
}

static void draw_connector(const struct evidence *all, struct connector_evidence *e,
			   const char *driver)
{
	static const char *const names[] = { "HDMI-A", "HDMI-A", "HDMI-A", "DP",    "DP",
					     "DP",     "eDP",	 "VGA",	   "DVI-I", "Virtual" };
	struct connector *c = &e->connector;

	snprintf(c->name, sizeof(c->name), "%s-%d", PICK(names), (int)(e - all->connectors) + 1);
	snprintf(c->full, sizeof(c->full), "card0-%.16s", c->name);
	snprintf(c->driver_name, sizeof(c->driver_name), "%s", driver);
	c->port = connector_port(c->name);
	if (c->port == PORT_DP && one_in(6))
		c->port = PORT_MST;
	c->connected = !one_in(10);
	c->buses.count = !one_in(6);
	c->buses.numbers[0] = draw(2);
	e->is_examined = !all->named[0] || one_in(2);
	draw_settings(e);
	draw_edids(e);
	e->registers.is_passive = c->port == PORT_DP && one_in(6);
	if (!one_in(4)) {
		if (connector_is_displayport(c) && !e->registers.is_passive)
			draw_dpcd(&e->registers);
		else
			draw_tmds(&e->registers);
	}
	if (one_in(8))
		draw_events(&e->watched);
	evidence_view(all, e);
	draw_modes(e);
}

static void draw_entry(const struct evidence *all, struct entry_evidence *e)
{
	static const char *const names[] = {
		"HDMI-1", "HDMI1", "DP-9", "DisplayPort-0", "DP", "eDP"
	};
	static const char *const files[] = { "edid/own.bin", PARAMETER_OURS "DP-1.bin" };

	e->entry.named = !one_in(6);
	if (e->entry.named && one_in(2))
		PICK_TEXT(e->entry.name, names);
	else if (e->entry.named)
		snprintf(e->entry.name, sizeof(e->entry.name), "%s",
			 all->connectors->connector.name);

	const char *file = PICK(files);

	snprintf(e->entry.file, sizeof(e->entry.file), "%s", file);
	snprintf(e->path, sizeof(e->path), "/lib/firmware/%s", file);
	if (one_in(3))
		snprintf(e->problem, sizeof(e->problem), "there is no such file");
	e->on_command_line = one_in(2);
	e->missing_in_initramfs = one_in(3);
}

static void draw_pin(const struct connector_evidence *e, struct sound_pin *pin)
{
	pin->vendor = one_in(3) ? draw(2) : e->connector.driver->pci_vendor;
	pin->valid = one_in(2);
	pin->monitor = edid_number(e->copy.bytes + EDID_MAKER, 4) + one_in(4);
	pin->formats = draw(3);
}

/* Draws the mode for --mode: one that the EDID lists, or any other. */
static void draw_question(struct evidence *all)
{
	const struct linux_modes *listed = &all->connectors->view.modes;

	if (!listed->count || one_in(2)) {
		snprintf(all->mode, sizeof(all->mode), "%s", monitors_draw_mode());
		return;
	}

	const struct linux_mode *m = &listed->all[draw(min_size(listed->count, 8))];
	const int length =
		snprintf(all->mode, sizeof(all->mode), "%ux%u", m->mode.width, m->mode.height);

	if (!one_in(4))
		snprintf(all->mode + length, sizeof(all->mode) - (size_t)length, "@%u", m->hz);
}

struct evidence *machines_draw(void)
{
	static const char *const drivers[] = { "amdgpu",  "amdgpu",  "i915",	"i915", "nvidia",
					       "nouveau", "vc4-drm", "vc4-drm", "ast",	"" };
	static const char *const kernels[] = { "5.15", "6.1", "6.12", "7.2" };
	static const char *const socs[] = { "", "brcm,bcm2837", "brcm,bcm2711", "brcm,bcm2712" };
	const char *driver = PICK(drivers);
	struct evidence *all = evidence_new(one_in(5) ? 2 : 1);

	if (!all)
		return NULL;
	PICK_TEXT(all->kernel, kernels);
	PICK_TEXT(all->soc, socs);
	all->is_root = !one_in(6);
	all->needs_sudo = !all->is_root || one_in(2);
	all->can_ask = one_in(2);
	all->lacks_i2c_dev = one_in(16);
	all->has_parameter = !one_in(12);
	draw_connector(all, all->connectors, driver);
	if (one_in(2))
		snprintf(all->named, sizeof(all->named), "%s", all->connectors->connector.full);
	if (all->count > 1)
		draw_connector(all, all->connectors + 1, driver);
	if (!one_in(3))
		draw_question(all);
	while (all->entry_count < 2 && one_in(6))
		draw_entry(all, &all->entries[all->entry_count++]);
	while (all->pin_count < 2 && !one_in(3))
		draw_pin(all->connectors, &all->pins[all->pin_count++]);
	return all;
}
