#include "diagnose/evidence.h"

#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"
#include "edid/blocks/traits.h"
#include "edid/fields/named.h"

#include <stdlib.h>
#include <string.h>

#define MSO_MAX_OVERLAP 8 /* pixels */

const char *const event_names[EVENTS + 1] = {
	[EVENT_UNPLUGGED] = "unplugged",	   [EVENT_PLUGGED] = "plugged",
	[EVENT_OUTPUT_OFF] = "output-off",	   [EVENT_OUTPUT_ON] = "output-on",
	[EVENT_EDID_LOST] = "edid-lost",	   [EVENT_EDID_BACK] = "edid-back",
	[EVENT_EDID_CHANGED] = "edid-changed",	   [EVENT_LOCK_LOST] = "lock-lost",
	[EVENT_LOCK_BACK] = "lock-back",	   [EVENT_SCRAMBLING_LOST] = "scrambling-lost",
	[EVENT_RETRAINED] = "retrained",	   [EVENT_ERRORS] = "errors",
	[EVENT_SCRAMBLING_OFF] = "scrambling-off", [EVENT_REGISTERS_LOST] = "registers-lost",
	[EVENT_REGISTERS_BACK] = "registers-back",
};

struct evidence *evidence_new(size_t count)
{
	struct evidence *all = calloc(1, sizeof(*all) + count * sizeof(*all->connectors));

	if (all) {
		all->connectors = (struct connector_evidence *)(all + 1);
		all->count = count;
	}
	return all;
}

bool evidence_kernel_is_before(const struct evidence *all, const char *release)
{
	return strverscmp(all->kernel, release) < 0;
}

void evidence_parameter(const struct evidence *all, struct parameter *parameter)
{
	for (parameter->count = 0; parameter->count < all->entry_count; parameter->count++)
		parameter->entries[parameter->count] = all->entries[parameter->count].entry;
}

const struct entry_evidence *evidence_entry(const struct evidence *all,
					    const struct connector_evidence *e)
{
	struct parameter parameter;

	evidence_parameter(all, &parameter);

	const struct entry *entry = parameter_resolve(&parameter, e->connector.name);

	return entry_overrides(entry) ? &all->entries[entry - parameter.entries] : NULL;
}

/* If a timing equals a VIC that is listed for 4:2:0 only, the kernel treats it as that VIC. */
static void mark_only_420(void *context, const struct timing *timing)
{
	struct linux_modes *modes = context;

	for (struct linux_mode *m = modes->all; m < modes->all + modes->count; m++)
		m->only_420 |=
			timing->source == SOURCE_VIC_420 && mode_equals(&m->mode, &timing->mode);
}

static void drop_inferred(struct linux_modes *modes)
{
	size_t kept = 0;

	for (size_t n = 0; n < modes->count; n++)
		if (!modes->all[n].inferred)
			modes->all[kept++] = modes->all[n];
	modes->count = kept;
}

static bool offers_size(const struct driver_view *driver, uint32_t width, uint32_t height)
{
	for (const struct driver_mode *d = driver->modes; d < driver->modes + driver->count; d++)
		if (d->width == width && d->height == height)
			return true;
	return false;
}

/* Widens the modes of one segment to the whole panel, as intel_edp_mso_mode_fixup() does. */
static void join_segments(struct linux_modes *modes, uint32_t segments, uint32_t overlap)
{
	for (struct linux_mode *m = modes->all; m < modes->all + modes->count; m++) {
		if (m->mode.width <= overlap)
			continue;
		m->mode.width = (m->mode.width - overlap) * segments;
		m->mode.h_front *= (int32_t)segments;
		m->mode.h_sync *= (int32_t)segments;
		m->mode.h_back *= (int32_t)segments;
		m->mode.clock_khz *= segments;
		m->hz = linux_hz(&m->mode);
	}
}

/*
 * The EDID of a panel with Multi-SST Operation describes one of its 2 or 4 segments, and the driver
 * offers the whole. The width that it offers shows the number of segments and their overlap.
 */
static void view_whole_panel(struct connector_evidence *e)
{
	struct linux_modes *modes = &e->view.modes;
	const uint32_t width = modes->all->mode.width, height = modes->all->mode.height;

	if (!modes->count || width <= MSO_MAX_OVERLAP)
		return;
	if (offers_size(&e->driver, width, height))
		return;
	for (uint32_t segments = 2; segments <= 4; segments *= 2) {
		for (uint32_t overlap = 0; overlap <= MSO_MAX_OVERLAP; overlap++) {
			if (offers_size(&e->driver, (width - overlap) * segments, height)) {
				join_segments(modes, segments, overlap);
				return;
			}
		}
	}
}

static void decode_link(struct connector_evidence *e)
{
	struct link_adapter *adapter = &e->link.adapter;

	link_decode(&e->registers, &e->link);
	if (adapter->is_dual_mode_port && evidence_is_displayport_edid(e)) {
		struct link_adapter hub = { .kind = ADAPTER_BRANCH };

		memcpy(hub.name, adapter->name, sizeof(hub.name));
		*adapter = hub;
	}
}

void evidence_view(const struct evidence *all, struct connector_evidence *e)
{
	e->connector.driver = graphics_driver_find(e->connector.driver_name);
	e->rules = driver_rules_find(e->connector.driver_name, all->soc);
	decode_link(e);
	/* Linux takes nothing from an EDID whose block 0 has a wrong checksum. */
	if (!e->copy.size || !edid_block_sums(e->copy.bytes))
		return;
	linux_view_read(&e->copy, evidence_kernel_is_before(all, "6.2") ? LINUX_6_1 : LINUX_6_12,
			&e->view);
	if (linux_reads_link(&e->copy))
		timing_each(&e->copy, mark_only_420, &e->view.modes);
	if (e->rules->ignores & IGNORES_INFERRED_MODES)
		drop_inferred(&e->view.modes);
	if (e->rules->has_mso && e->connector.port == PORT_PANEL)
		view_whole_panel(e);
}

bool evidence_read_traits(const struct connector_evidence *e, struct traits *traits)
{
	if (!e->copy.size || !linux_reads_link(&e->copy))
		return false;
	traits_read(&e->copy, traits);
	return true;
}

bool evidence_is_built_in(const struct connector_evidence *e)
{
	const enum port port = e->connector.port;

	if (port == PORT_PANEL || port == PORT_VIRTUAL || port == PORT_OTHER)
		return true;
	return e->connector.driver->is_console || e->connector.driver->is_firmware;
}

/* An older kernel stops at the count in the base block, and some adapters reach only 256 bytes. */
bool evidence_agrees(const struct connector_evidence *e)
{
	const struct edid *chip = &e->chip.edid, *copy = &e->copy;

	if (!copy->size || !chip->size)
		return false;
	if (copy->size < edid_size_by_base(copy->bytes) && copy->size < chip->size)
		return false;
	return !memcmp(chip->bytes, copy->bytes, min_size(chip->size, copy->size));
}

bool evidence_is_displayport_edid(const struct connector_evidence *e)
{
	const struct item base = named_block(&e->copy, 0);

	return e->copy.size && named_is(&e->copy, &base, "interface", "displayport");
}

bool evidence_is_valid(const struct edid *edid)
{
	return edid->size && !edid_validate(edid, &(struct error){ 0 });
}

bool evidence_copy_is_partial(const struct connector_evidence *e)
{
	struct edid known;

	if (e->copy.size != edid_size_by_base(e->copy.bytes))
		return false;
	edid_copy(&known, &e->copy);
	known.out_of_reach = true;
	return edid_unknown_size(&known) && !edid_is_damaged(&known);
}

bool evidence_has_good_copy(const struct connector_evidence *e)
{
	return (evidence_is_valid(&e->copy) || evidence_copy_is_partial(e)) &&
	       !identity_is_stand_in(&e->copy);
}

bool evidence_has_good_read(const struct connector_evidence *e)
{
	return !e->damage.why[0] && evidence_is_valid(&e->chip.edid);
}
