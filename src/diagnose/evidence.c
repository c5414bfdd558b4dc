#include "diagnose/evidence.h"

#include "core/eeprom.h"
#include "core/read.h"
#include "override/override.h"
#include "target/target.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

bool evidence_is_built_in(const struct connector_evidence *e)
{
	const enum port port = e->connector.port;

	return port == PORT_PANEL || port == PORT_VIRTUAL || port == PORT_OTHER;
}

/* An older kernel stops at the count in the base block, and some adapters reach only 256 bytes. */
bool evidence_agrees(const struct connector_evidence *e)
{
	const struct edid *chip = &e->chip.edid, *copy = &e->copy;

	return copy->size && chip->size &&
	       !memcmp(chip->bytes, copy->bytes, min_size(chip->size, copy->size));
}

static enum status open_chip(struct connector_evidence *e, struct target *target)
{
	const struct bus_list *buses = &e->connector.buses;
	struct bus_info info;

	if (!buses->count)
		return error_set(&e->chip.why, STATUS_NO_DEVICE,
				 "the driver does not say which bus this connector has");
	for (size_t n = 0; n < buses->count; n++) {
		sysfs_describe_bus(buses->numbers[n], &info);
		if (info.role != BUS_ANY)
			return error_set(&e->chip.why, STATUS_REFUSED,
					 "its bus, '%s', is not a monitor's", info.adapter);
	}
	return target_open(target, e->connector.full, &(struct target_options){ .dry_run = true },
			   &e->chip.why);
}

static void read_chip(struct connector_evidence *e, struct device *device)
{
	struct evidence_of_chip *chip = &e->chip;
	enum status status = read_edid(device, &chip->edid, &chip->why);

	/* The kernel's copy serves as a second read. Where it differs, the chip is read again. */
	for (size_t at = 0;
	     !status && !e->overridden && !evidence_agrees(e) && at < chip->edid.size;
	     at += EDID_BLOCK)
		if (eeprom_confirm(device, at, chip->edid.bytes + at, EDID_BLOCK, &chip->why)) {
			status = chip->why.status;
			break;
		}

	const bool came_through = !status || status == STATUS_INVALID;

	chip->state = device->disagreed || device->fades ? CHIP_UNSTABLE :
		      came_through			 ? CHIP_READ :
		      device->asleep || device->failure == -I2C_BUS_OWNED ||
				      device->failure == -EOPNOTSUPP || status != STATUS_NO_DEVICE ?
				     CHIP_UNSEEN :
		      device->saw_data ? CHIP_UNSTABLE :
					 CHIP_SILENT;
	chip->edid.size = came_through ? chip->edid.size : 0;
	chip->hides_nack = came_through && !device->saw_data && eeprom_hides_nack(device);
}

static void *look_at_chip(void *context)
{
	struct connector_evidence *e = context;
	struct target target;

	if (!open_chip(e, &target)) {
		read_chip(e, &target.device);
		target_close(&target, &(struct error){ 0 });
	}
	return NULL;
}

static bool is_overridden(const struct connector *c)
{
	static struct parameter parameter;
	const struct entry *entry = override_read(&parameter, &(struct error){ 0 }) ?
					    NULL :
					    parameter_resolve(&parameter, c->name);

	return connector_has_debug_edid(c) ||
	       (entry_overrides(entry) && override_shows_file(c, entry->file));
}

/* The first connector that is looked at and has the same bus as @e. */
static const struct connector_evidence *first_on_bus(const struct connector_evidence *all,
						     const struct connector_evidence *e)
{
	const struct bus_list *buses = &e->connector.buses;

	while (all < e && !(all->looks && buses->count == 1 && all->connector.buses.count == 1 &&
			    all->connector.buses.numbers[0] == buses->numbers[0]))
		all++;
	return all;
}

void evidence_gather(struct connector_evidence *all, size_t count)
{
	const enum linux_series series = override_kernel_is_before("6.2") ? LINUX_6_1 : LINUX_6_12;
	struct worker {
		pthread_t thread;
		bool runs;
	} *workers = calloc(count + 1, sizeof(*workers));

	for (struct connector_evidence *e = all; e < all + count; e++) {
		if (!e->looks)
			continue;
		e->copy.size =
			connector_edid(e->connector.full, e->copy.bytes, sizeof(e->copy.bytes)) /
			EDID_BLOCK * EDID_BLOCK;
		e->overridden = is_overridden(&e->connector);
		if (first_on_bus(all, e) != e)
			continue;
		if (workers && !pthread_create(&workers[e - all].thread, NULL, look_at_chip, e))
			workers[e - all].runs = true;
		else
			look_at_chip(e);
	}
	for (struct connector_evidence *e = all; e < all + count; e++) {
		if (e->looks && e->connector.connected)
			driver_read(&e->connector, &e->driver);
		if (e->copy.size)
			linux_view_read(&e->copy, series, &e->view);
	}
	for (size_t n = 0; n < count; n++) {
		if (workers && workers[n].runs)
			pthread_join(workers[n].thread, NULL);
		if (all[n].looks && first_on_bus(all, &all[n]) != &all[n])
			all[n].chip = first_on_bus(all, &all[n])->chip;
	}
	free(workers);
}
