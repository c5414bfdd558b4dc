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

/* The starts of the names of adapters that can lead to a monitor. */
static const char *const display_adapters[] = { "NVIDIA i2c adapter ", "nvkm-", "DPMST" };

/* nouveau gives an AUX channel its connector's name, and no parent. Older kernels do not. */
bool pairing_knows_adapter(const char *adapter)
{
	for (size_t i = 0; i < COUNT_OF(display_adapters); i++)
		if (text_starts_with(adapter, display_adapters[i]))
			return true;
	return connector_is_name(adapter);
}

bool pairing_suits(const struct connector *c)
{
	if (c->buses.count)
		return false;
	if (c->driver->names_buses)
		return c->port == PORT_MST;
	return c->port != PORT_VIRTUAL && c->port != PORT_OTHER;
}

struct listing {
	struct pairing *pairing;
	uint32_t card;
	bool has_aux_by_name, failed;
};

static bool has_socket_named(const struct pairing *p, const char *name)
{
	EACH_SOCKET (s, p)
		if (!strcmp(s->connector.name, name))
			return true;
	return false;
}

static bool is_candidate(const struct listing *listing, const struct bus_info *info)
{
	if (info->connector[0] || !pairing_knows_adapter(info->adapter))
		return false;
	if (connector_is_name(info->adapter))
		return has_socket_named(listing->pairing, info->adapter);
	return sysfs_bus_is_of_card(info->number, listing->card);
}

static void consider_bus(void *context, const struct bus_info *info)
{
	struct listing *listing = context;
	struct pairing *p = listing->pairing;

	if (!is_candidate(listing, info))
		return;

	struct pairing_bus *buses = reallocarray(p->buses, p->bus_count + 1, sizeof(*buses));

	listing->failed |= !buses;
	if (!buses)
		return;
	p->buses = buses;
	buses[p->bus_count] = (struct pairing_bus){ .number = info->number,
						    .instance = sysfs_bus_instance(info->number) };
	memcpy(buses[p->bus_count++].adapter, info->adapter, sizeof(info->adapter));
	listing->has_aux_by_name |= connector_is_name(info->adapter);
}

/* Drops nouveau's "-aux-" buses where each has a second name, or its monitor would answer twice. */
static void drop_second_names(struct pairing *p)
{
	size_t kept = 0;

	for (size_t i = 0; i < p->bus_count; i++)
		if (!strstr(p->buses[i].adapter, "-aux-"))
			p->buses[kept++] = p->buses[i];
	p->bus_count = kept;
}

void pairing_take_copy(struct pairing_socket *s)
{
	const size_t size = connector_edid(s->connector.full, s->copy.bytes, sizeof(s->copy.bytes));

	s->copy.size = size / EDID_BLOCK * EDID_BLOCK;
}

static void describe_socket(struct pairing_socket *s, const struct connector *c,
			    override_test *is_overridden)
{
	s->connector = *c;
	s->force = connector_force(c);
	if (s->force == FORCE_UNKNOWN) {
		const enum connector_force at_boot = connector_force_at_boot(c->name);

		if (at_boot != FORCE_NONE)
			s->force = at_boot;
	}
	s->overridden = is_overridden(c);
	pairing_take_copy(s);
	if (!mark_read(c->full, MARK_WRITTEN, &s->written, sizeof(s->written)))
		s->written = (struct pairing_write){ 0 };
}

void pairing_list(struct pairing *p, uint32_t card, override_test *is_overridden)
{
	struct listing listing = { .pairing = p, .card = card };
	size_t count;
	struct connector *all = connector_list(&count);

	*p = (struct pairing){ .sockets = calloc(count + 1, sizeof(*p->sockets)) };
	for (size_t i = 0; i < count && p->sockets; i++)
		if (all[i].card == card && pairing_suits(&all[i]))
			describe_socket(&p->sockets[p->socket_count++], &all[i], is_overridden);
	free(all);
	if (p->socket_count)
		sysfs_each_bus(consider_bus, &listing);
	if (listing.has_aux_by_name)
		drop_second_names(p);
	if (listing.failed)
		p->bus_count = 0;
}

void pairing_free(struct pairing *p)
{
	free(p->sockets);
	free(p->buses);
	*p = (struct pairing){ 0 };
}

const struct pairing_socket *pairing_find_socket(const struct pairing *p, const char *full,
						 struct error *err)
{
	/* An identical monitor may be on a bus that could not be read. */
	EACH_BUS (b, p) {
		if (b->answer == ANSWER_UNKNOWN) {
			*err = b->why;
			return NULL;
		}
	}
	EACH_SOCKET (s, p)
		if (p->bus_count && !strcmp(s->connector.full, full))
			return s;
	connector_refuse_unnamed_bus(full, err);
	return NULL;
}

bool pairing_is_out_of_date(const struct pairing *p)
{
	size_t monitors = 0, connected = 0;

	if (p->is_probed || !p->socket_count || !p->sockets->connector.driver->waits_for_probe)
		return false;
	EACH_BUS (b, p)
		monitors += pairing_is_monitor(b);
	EACH_SOCKET (s, p)
		connected += s->connector.connected;
	return monitors > 1 || connected > 1;
}

static enum bus_answer classify(const struct edid *edid, struct device *device, enum status status)
{
	if (status == STATUS_OK)
		return ANSWER_VALID;
	if (status == STATUS_INVALID && !device->saw_data && eeprom_hides_nack(device))
		return ANSWER_NONE;
	/* NVIDIA's adapters reach only 256 bytes, which is no damage. */
	if (status == STATUS_INVALID && edid->out_of_reach && !edid_is_damaged(edid))
		return ANSWER_VALID;
	if (status == STATUS_INVALID || device->saw_data)
		return contents_has_remains(edid->bytes, edid->size) ? ANSWER_DAMAGED :
								       ANSWER_OTHER;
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
