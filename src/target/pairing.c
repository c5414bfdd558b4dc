#include "target/pairing.h"

#include "base/text.h"
#include "core/eeprom.h"
#include "edid/blocks/contents.h"
#include "edid/blocks/inspect.h"
#include "target/mark.h"
#include "transport/sysfs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/*
 * The adapters that can lead to a monitor. nouveau's nvkm-*-aux-* are left out: each is a second
 * name for an AUX channel that its connector names.
 */
static const struct {
	const char *prefix, *part;
	bool hides_damaged;
} display_adapters[] = {
	{ "NVIDIA i2c adapter ", "", false },
	{ "nvkm-", "-bus-", true },
	{ "DPMST", "", false },
};

/* With a passive adapter, a connector that names only its AUX bus is on one of the others. */
static bool may_be_on_unnamed_bus(const struct connector *c)
{
	if (c->driver->names_buses)
		return c->port == PORT_MST;
	return c->port != PORT_VIRTUAL && c->port != PORT_OTHER &&
	       c->buses.count == (size_t)c->buses.has_aux;
}

bool pairing_suits(const struct connector *c)
{
	return !c->buses.count && may_be_on_unnamed_bus(c);
}

struct listing {
	struct pairing *pairing;
	uint32_t card;
	bool failed;
};

static void add_bus(struct listing *listing, uint32_t number)
{
	struct pairing *p = listing->pairing;
	struct pairing_bus *buses = reallocarray(p->buses, p->bus_count + 1, sizeof(*buses));

	listing->failed |= !buses;
	if (!buses)
		return;
	p->buses = buses;
	buses[p->bus_count++] =
		(struct pairing_bus){ .number = number, .instance = sysfs_bus_instance(number) };
}

static void consider_bus(void *context, const struct bus_info *info)
{
	struct listing *listing = context;

	for (size_t i = 0; i < COUNT_OF(display_adapters); i++) {
		if (info->connector[0] ||
		    !text_starts_with(info->adapter, display_adapters[i].prefix) ||
		    !strstr(info->adapter, display_adapters[i].part) ||
		    !sysfs_bus_is_of_card(info->number, listing->card))
			continue;
		listing->pairing->hides_damaged |= display_adapters[i].hides_damaged;
		add_bus(listing, info->number);
	}
}

static void describe_socket(struct pairing_socket *s, const struct connector *c,
			    override_test *is_overridden)
{
	s->connector = *c;
	s->force = connector_force(c);
	if (s->force == FORCE_UNKNOWN)
		s->force = connector_force_at_boot(c->name);
	s->overridden = is_overridden(c);
	s->copy.size = connector_edid(c->full, s->copy.bytes, sizeof(s->copy.bytes)) / EDID_BLOCK *
		       EDID_BLOCK;
	if (!mark_read(c->full, MARK_WRITTEN, &s->written, sizeof(s->written)))
		s->written = (struct pairing_write){ 0 };
}

void pairing_list(struct pairing *p, uint32_t card, override_test *is_overridden)
{
	struct listing listing = { p, card, false };
	size_t count;
	struct connector *all = connector_list(&count);

	*p = (struct pairing){ .sockets = calloc(count + 1, sizeof(*p->sockets)) };
	for (size_t i = 0; i < count && p->sockets; i++)
		if (all[i].card == card && may_be_on_unnamed_bus(&all[i]))
			describe_socket(&p->sockets[p->socket_count++], &all[i], is_overridden);
	free(all);
	if (p->socket_count)
		sysfs_each_bus(consider_bus, &listing);
	if (listing.failed)
		p->bus_count = 0;
}

void pairing_free(struct pairing *p)
{
	free(p->sockets);
	free(p->buses);
	*p = (struct pairing){ 0 };
}

static enum bus_answer classify(const struct edid *edid, struct device *device, enum status status)
{
	if (status == STATUS_OK)
		return ANSWER_VALID;
	if (status == STATUS_INVALID) {
		const enum contents contents = contents_classify(edid->bytes, edid->size);

		if (!device->saw_data && eeprom_hides_nack(device))
			return ANSWER_NONE;
		if (contents == CONTENTS_SPD || contents == CONTENTS_FOREIGN)
			return ANSWER_FOREIGN;
		/* NVIDIA's adapters reach only 256 bytes, which is no damage. */
		return edid->out_of_reach && !edid_is_damaged(edid) ? ANSWER_VALID : ANSWER_DAMAGED;
	}
	if (device->saw_data)
		return ANSWER_DAMAGED;
	if (status != STATUS_NO_DEVICE || device->asleep || device->failure == -I2C_BUS_OWNED ||
	    device->failure == -EOPNOTSUPP)
		return ANSWER_UNKNOWN;
	return ANSWER_NONE;
}

void pairing_note_read(struct pairing_bus *bus, struct device *device, enum status status)
{
	bus->answer = classify(&bus->edid, device, status);
	if (status != STATUS_OK && status != STATUS_INVALID)
		bus->edid.size = 0;
}

void pairing_remember(const char *full, uint32_t bus, const struct edid *written)
{
	struct pairing_write record = { .instance = sysfs_bus_instance(bus) };

	memcpy(record.base, written->bytes, EDID_BLOCK);
	mark_write(full, MARK_WRITTEN, &record, sizeof(record));
}
