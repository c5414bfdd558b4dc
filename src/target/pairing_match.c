/*
 * A connector has the bus that holds the kernel's copy of its EDID. One whose copy is missing or
 * on no bus has the bus that is left over, if no other connector is left over too.
 */
#include "target/pairing.h"

#include "edid/blocks/identity.h"

#include <stdio.h>
#include <string.h>

#define EACH_SOCKET(s, p)                                     \
	for (const struct pairing_socket *(s) = (p)->sockets; \
	     (s) < (p)->sockets + (p)->socket_count; (s)++)
#define EACH_BUS(b, p) \
	for (const struct pairing_bus *(b) = (p)->buses; (b) < (p)->buses + (p)->bus_count; (b)++)

static bool answers(const struct pairing_bus *b)
{
	return b->answer != ANSWER_UNKNOWN && b->answer != ANSWER_NONE;
}

/* Whether the kernel's copy came from the monitor. */
static bool has_own_copy(const struct pairing_socket *s)
{
	return s->connector.connected && !s->overridden && s->copy.size &&
	       edid_has_header(s->copy.bytes) && !identity_is_stand_in(&s->copy);
}

static bool was_written(const struct pairing_socket *s, const struct pairing_bus *b)
{
	return s->written.instance && s->written.instance == b->instance && b->edid.size &&
	       !memcmp(s->written.base, b->edid.bytes, EDID_BLOCK);
}

/* Either side may end after 256 bytes of a longer EDID. */
static bool holds_copy(const struct pairing_socket *s, const struct pairing_bus *b)
{
	return b->edid.size && has_own_copy(s) &&
	       !memcmp(s->copy.bytes, b->edid.bytes, min_size(s->copy.size, b->edid.size));
}

/* Whether the bus shows the maker, product, serial and date of the connector's copy. */
static bool is_same_unit(const struct pairing_socket *s, const struct pairing_bus *b)
{
	return b->edid.size && has_own_copy(s) &&
	       !memcmp(s->copy.bytes + EDID_MAKER, b->edid.bytes + EDID_MAKER,
		       EDID_VERSION - EDID_MAKER);
}

/* Whether the bus could hold what has become of the connector's copy, by damage or by an edit. */
static bool may_stem_from(const struct pairing_socket *s, const struct pairing_bus *b)
{
	const uint8_t *copy = s->copy.bytes, *bytes = b->edid.bytes;
	size_t differ = 0;

	if (is_same_unit(s, b))
		return true;
	for (size_t i = EDID_MAKER; i < EDID_SERIAL; i++)
		differ += bytes[i] != copy[i] && bytes[i] != 0xff && bytes[i];
	/* A maker and product that are neither erased nor shifted must be the copy's. */
	return b->answer == ANSWER_DAMAGED && (!differ || !b->edid.size || !edid_has_header(bytes));
}

/* A write of ours settles both its connector and its bus, whatever the copies say. */
static bool fits(const struct pairing *p, const struct pairing_socket *s,
		 const struct pairing_bus *b)
{
	EACH_BUS (other, p)
		if (was_written(s, other))
			return other == b;
	EACH_SOCKET (other, p)
		if (was_written(other, b))
			return false;
	return holds_copy(s, b);
}

static size_t count_buses(const struct pairing *p, const struct pairing_socket *s)
{
	size_t count = 0;

	EACH_BUS (b, p)
		count += fits(p, s, b);
	return count;
}

static size_t count_sockets(const struct pairing *p, const struct pairing_bus *b)
{
	size_t count = 0;

	EACH_SOCKET (s, p)
		count += fits(p, s, b);
	return count;
}

/* Twins account for each other's buses, as long as there are as many of both. */
static bool bus_is_left(const struct pairing *p, const struct pairing_bus *b)
{
	EACH_SOCKET (s, p)
		if (fits(p, s, b))
			return count_sockets(p, b) < count_buses(p, s);
	return answers(b);
}

static bool socket_is_left(const struct pairing *p, const struct pairing_socket *s)
{
	EACH_BUS (b, p)
		if (fits(p, s, b))
			return count_buses(p, s) < count_sockets(p, b);
	/* One that names a bus, and has an EDID that is on none of ours, got it from its own. */
	return !s->connector.buses.count || !has_own_copy(s);
}

/* What the copies do not account for, apart from the connector in question. */
struct rest {
	const struct pairing_bus *bus; /* the last of them */
	size_t buses, monitors; /* the buses that answer, and those of them that are not foreign */
	size_t connected, disconnected;
	size_t masked; /* an override or a force hides which monitor is there */
};

static struct rest find_rest(const struct pairing *p, const struct pairing_socket *own)
{
	struct rest rest = { 0 };

	EACH_BUS (b, p) {
		if (!bus_is_left(p, b))
			continue;
		rest.bus = b;
		rest.buses++;
		rest.monitors += b->answer != ANSWER_FOREIGN;
	}
	EACH_SOCKET (s, p) {
		if (s == own || !socket_is_left(p, s))
			continue;
		if (s->force == FORCE_OFF || (s->connector.connected && s->overridden))
			rest.masked++;
		else if (s->connector.connected)
			rest.connected++;
		else
			rest.disconnected++;
	}
	return rest;
}

/* The hint lists the buses to choose from. */
static enum pairing_result refuse(const struct pairing *p, const struct pairing_socket *own,
				  const char *reason, struct error *err)
{
	char list[256] = "";

	EACH_BUS (b, p) {
		const size_t length = strlen(list);

		if (fits(p, own, b) || bus_is_left(p, b))
			snprintf(list + length, sizeof(list) - length, "%s/dev/i2c-%u",
				 length ? ", " : "", b->number);
	}
	error_set(err, STATUS_NO_DEVICE,
		  "the driver does not say which bus this connector has, and %s", reason);
	if (list[0])
		error_hint(err,
			   "name the bus itself. It may be %s; the right one stops answering "
			   "'ddctool probe' when you unplug this monitor",
			   list);
	else
		error_hint(err, "check the cable, and that the monitor has power");
	return PAIRING_FAILED;
}

/* Why the one bus that holds the connector's copy may still be another monitor's, or NULL. */
static const char *doubt_copy(const struct pairing *p, const struct pairing_socket *own,
			      const struct rest *rest, bool writes)
{
	/* This chip may have gone bad since the kernel read it, and the sound one be its twin's. */
	EACH_BUS (b, p)
		if (bus_is_left(p, b) && (writes ? may_stem_from(own, b) : is_same_unit(own, b)))
			return "a second bus could be this monitor's, with a chip that has changed";
	/* The copy may be out of date, and fit a twin that the kernel does not show. */
	if (writes && rest->masked)
		return "a write could reach a twin on a connector that is overridden or forced off";
	if (writes && rest->monitors > rest->connected)
		return "a write could reach a monitor that answers on a disconnected connector";
	return NULL;
}

/* The same for the bus that is left over. */
static const char *doubt_rest(const struct pairing *p, const struct pairing_socket *own,
			      const struct rest *rest, bool writes)
{
	const bool senses_monitor = own->connector.connected && !force_is_on(own->force);

	if (rest->buses > 1)
		return "more than one of the card's buses could be this monitor's";
	if (rest->connected || rest->masked || (rest->disconnected && !senses_monitor))
		return "the monitor that answers could be on another connector";
	if (rest->disconnected && has_own_copy(own) && !may_stem_from(own, rest->bus))
		return "the monitor that answers is not the one that the kernel read here";
	EACH_SOCKET (s, p)
		if (writes && s != own && is_same_unit(s, rest->bus))
			return "a write could reach a twin whose chip has changed";
	if (writes && rest->bus->answer == ANSWER_FOREIGN)
		return "what answers on the card's buses does not look like a monitor";
	/*
	 * This monitor may be silent while another answers without a hotplug signal. Only damage
	 * explains why the kernel has not got these bytes from a connected monitor.
	 */
	if (writes && rest->disconnected &&
	    (rest->bus->answer != ANSWER_DAMAGED || p->hides_damaged))
		return "a write could reach a monitor that answers on a disconnected connector";
	return NULL;
}

static enum pairing_result match_socket(const struct pairing *p, const struct pairing_socket *own,
					bool writes, size_t *index, struct error *err)
{
	const struct rest rest = find_rest(p, own);
	const struct pairing_bus *found = NULL;
	const char *doubt = NULL;

	EACH_BUS (b, p)
		if (fits(p, own, b))
			found = b;
	if (!found && !rest.bus) {
		refuse(p, own, "no bus of the card answers for this monitor", err);
		/* A driver may reach a monitor that its I2C adapters do not. */
		return own->connector.connected && (has_own_copy(own) || own->overridden) ?
			       PAIRING_FAILED :
			       PAIRING_SILENT;
	}
	if (!found) {
		found = rest.bus;
		doubt = doubt_rest(p, own, &rest, writes);
	} else if (count_buses(p, own) > 1 || count_sockets(p, found) > 1) {
		doubt = "another monitor on the card has the same EDID";
	} else if (!was_written(own, found)) {
		doubt = doubt_copy(p, own, &rest, writes);
	}
	if (doubt)
		return refuse(p, own, doubt, err);
	*index = (size_t)(found - p->buses);
	return PAIRING_FOUND;
}

bool pairing_is_expected(const struct pairing *p, const struct pairing_bus *bus)
{
	EACH_SOCKET (s, p)
		if (holds_copy(s, bus))
			return true;
	return false;
}

const struct pairing_bus *pairing_find_stray(const struct pairing *p)
{
	const struct rest rest = find_rest(p, NULL);

	if (rest.buses != 1 || rest.connected || rest.masked || rest.bus->answer != ANSWER_VALID)
		return NULL;
	return rest.bus;
}

enum pairing_result pairing_match(const struct pairing *p, const char *full, bool writes,
				  size_t *index, struct error *err)
{
	/* A twin may be on a bus that was not read. */
	EACH_BUS (b, p) {
		if (b->answer == ANSWER_UNKNOWN) {
			*err = b->why;
			return PAIRING_FAILED;
		}
	}
	EACH_SOCKET (s, p)
		if (p->bus_count && !strcmp(s->connector.full, full))
			return match_socket(p, s, writes, index, err);
	error_set(err, STATUS_NO_DEVICE, "the driver does not say which bus this connector has");
	error_hint(err,
		   "'ddctool list' shows the buses. 'ddctool convert %s' gives the kernel's copy, "
		   "and 'ddctool override set %s FILE' replaces it",
		   full, full);
	return PAIRING_FAILED;
}
