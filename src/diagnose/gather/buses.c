#include "diagnose/gather/buses.h"

#include "core/eeprom.h"
#include "core/read.h"
#include "override/override.h"
#include "target/pairing_match.h"
#include "target/target.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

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

/* A kernel's copy that agrees serves as a second read. Without one, the chip is read again. */
static enum status confirm(struct device *device, struct edid *edid, struct error *err)
{
	for (size_t at = 0; at < edid->size; at += EDID_BLOCK)
		if (eeprom_confirm(device, at, edid->bytes + at, EDID_BLOCK, err))
			return err->status;
	return STATUS_OK;
}

static enum chip_state state_after(const struct device *device, enum status status)
{
	if (device->disagreed || device->fades)
		return CHIP_UNSTABLE;
	if (!status || status == STATUS_INVALID)
		return CHIP_READ;
	if (device->asleep || device->failure == -I2C_BUS_OWNED || device->failure == -EOPNOTSUPP ||
	    status != STATUS_NO_DEVICE)
		return CHIP_UNSEEN;
	return device->saw_data ? CHIP_UNSTABLE : CHIP_SILENT;
}

static void note_read(struct evidence_of_chip *chip, struct device *device, enum status status)
{
	const bool came_through = !status || status == STATUS_INVALID;

	chip->state = state_after(device, status);
	chip->edid.size = came_through ? chip->edid.size : 0;
	chip->hides_nack = came_through && !device->saw_data && eeprom_hides_nack(device);
}

static void read_named_bus(struct connector_evidence *e)
{
	struct evidence_of_chip *chip = &e->chip;
	struct target target;

	if (open_chip(e, &target))
		return;

	enum status status = read_edid(&target.device, &chip->edid, &chip->why);

	if (!status && !e->overridden && !evidence_agrees(e))
		status = confirm(&target.device, &chip->edid, &chip->why);
	note_read(chip, &target.device, status);
	links_read_bus(e, &target);
	target_close(&target, &(struct error){ 0 });
}

static void *examine_chip(void *context)
{
	read_named_bus(context);
	links_read_dpcd(context);
	return NULL;
}

struct worker {
	pthread_t thread;
	bool runs;
};

/* Without a @worker or a thread, the work is done at once. */
static void start(struct worker *worker, void *(*work)(void *), void *context)
{
	if (worker && !pthread_create(&worker->thread, NULL, work, context))
		worker->runs = true;
	else
		work(context);
}

static void finish(const struct worker *worker)
{
	if (worker && worker->runs)
		pthread_join(worker->thread, NULL);
}

/* A bus that no connector names. */
struct candidate {
	struct worker worker;
	const struct pairing *pairing;
	struct pairing_bus *bus;
	struct evidence_of_chip chip;
};

static bool has_override(const struct pairing *pairing)
{
	for (size_t i = 0; i < pairing->socket_count; i++)
		if (pairing->sockets[i].overridden)
			return true;
	return false;
}

static void *examine_candidate(void *context)
{
	struct candidate *c = context;
	struct pairing_bus *bus = c->bus;
	struct target target;
	char name[16];

	snprintf(name, sizeof(name), "%u", bus->number);
	if (target_open(&target, name, &(struct target_options){ .dry_run = true }, &bus->why))
		return NULL;

	enum status status = read_edid(&target.device, &bus->edid, &bus->why);

	if (!status && !has_override(c->pairing) && !pairing_is_expected(c->pairing, bus))
		status = confirm(&target.device, &bus->edid, &bus->why);
	pairing_note_read(bus, &target.device, status);
	c->chip.edid = bus->edid;
	c->chip.why = bus->why;
	note_read(&c->chip, &target.device, status);
	target_close(&target, &(struct error){ 0 });
	return NULL;
}

static bool needs_pairing(const struct connector_evidence *e)
{
	return e->is_examined && pairing_suits(&e->connector);
}

/* The connectors from @first up to @end. Those of other cards are passed over. */
struct card_job {
	struct connector_evidence *first, *end;
};

static void read_paired_link(struct connector_evidence *e, uint32_t bus)
{
	struct target target;
	char name[16];

	snprintf(name, sizeof(name), "%u", bus);
	if (connector_is_displayport(&e->connector) ||
	    target_open(&target, name, &(struct target_options){ .dry_run = true },
			&(struct error){ 0 }))
		return;
	links_read_bus(e, &target);
	target_close(&target, &(struct error){ 0 });
}

static void take_stray(struct connector_evidence *e, const struct pairing *pairing)
{
	const struct pairing_bus *stray = pairing_find_stray(pairing);

	if (e->connector.connected || !stray)
		return;
	e->chip.is_stray = true;
	e->chip.stray_bus = stray->number;
	e->chip.edid = stray->edid;
}

static void take_pair(struct connector_evidence *e, const struct pairing *pairing,
		      const struct candidate *candidates)
{
	size_t index = 0;

	switch (pairing_match(pairing, e->connector.full, false, &index, &e->chip.why)) {
	case PAIRING_FOUND:
		e->chip = candidates[index].chip;
		e->chip.read_only = pairing_match(pairing, e->connector.full, true, &index,
						  &(struct error){ 0 }) != PAIRING_FOUND;
		read_paired_link(e, pairing->buses[index].number);
		break;
	case PAIRING_SILENT:
		e->chip.state = CHIP_SILENT;
		break;
	case PAIRING_FAILED:
		e->chip.state = CHIP_UNSEEN;
		take_stray(e, pairing);
		break;
	}
}

static void *examine_card(void *context)
{
	const struct card_job *job = context;
	const uint32_t card = job->first->connector.card;
	struct pairing pairing;

	pairing_list(&pairing, card, override_hides);

	struct candidate *candidates = calloc(pairing.bus_count + 1, sizeof(*candidates));

	for (size_t i = 0; candidates && i < pairing.bus_count; i++) {
		candidates[i].pairing = &pairing;
		candidates[i].bus = &pairing.buses[i];
		start(&candidates[i].worker, examine_candidate, &candidates[i]);
	}
	for (size_t i = 0; candidates && i < pairing.bus_count; i++)
		finish(&candidates[i].worker);
	for (struct connector_evidence *e = job->first; e < job->end; e++) {
		if (!needs_pairing(e) || e->connector.card != card)
			continue;
		if (candidates)
			take_pair(e, &pairing, candidates);
		else
			error_no_memory(&e->chip.why);
		links_read_dpcd(e);
	}
	free(candidates);
	pairing_free(&pairing);
	return NULL;
}

static bool is_first_to_pair(const struct connector_evidence *all,
			     const struct connector_evidence *e)
{
	while (!needs_pairing(all) || all->connector.card != e->connector.card)
		all++;
	return all == e;
}

static bool is_same_single_bus(const struct bus_list *a, const struct bus_list *b)
{
	return a->count == 1 && b->count == 1 && a->numbers[0] == b->numbers[0];
}

/* The first connector that is examined and has the same bus as @e. */
static const struct connector_evidence *first_on_bus(const struct connector_evidence *all,
						     const struct connector_evidence *e)
{
	const struct bus_list *buses = &e->connector.buses;

	while (all < e && !(all->is_examined && is_same_single_bus(&all->connector.buses, buses)))
		all++;
	return all;
}

void buses_read(struct connector_evidence *all, size_t count)
{
	struct job {
		struct worker worker;
		struct card_job card;
	} *jobs = calloc(count + 1, sizeof(*jobs));

	for (size_t n = 0; n < count; n++) {
		struct connector_evidence *e = &all[n];
		struct worker *worker = jobs ? &jobs[n].worker : NULL;
		struct card_job spare, *card = jobs ? &jobs[n].card : &spare;

		*card = (struct card_job){ e, all + count };
		if (needs_pairing(e) && is_first_to_pair(all, e))
			start(worker, examine_card, card);
		else if (e->is_examined && !needs_pairing(e) && first_on_bus(all, e) == e)
			start(worker, examine_chip, e);
	}
	for (size_t n = 0; n < count; n++) {
		finish(jobs ? &jobs[n].worker : NULL);
		if (all[n].is_examined && first_on_bus(all, &all[n]) != &all[n])
			all[n].chip = first_on_bus(all, &all[n])->chip;
	}
	free(jobs);
}
