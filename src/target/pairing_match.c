/*
 * A connector has the bus that holds the kernel's copy of its EDID. Failing that, it has the one
 * bus with an EDID that is left over. A blank or foreign bus is never taken for a monitor in that
 * way, since a card may have other chips at 0x50.
 */
#include "target/pairing_match.h"

#include "base/text.h"
#include "edid/blocks/identity.h"

#include <string.h>

bool pairing_has_own_copy(const struct pairing_socket *s)
{
	if (!s->connector.connected || s->overridden || !s->copy.size)
		return false;
	return edid_has_header(s->copy.bytes) && !identity_is_stand_in(&s->copy);
}

/* Either side may end after 256 bytes of a longer EDID. */
static bool holds_copy(const struct pairing_socket *s, const struct pairing_bus *b)
{
	return b->edid.size && pairing_has_own_copy(s) &&
	       !memcmp(s->copy.bytes, b->edid.bytes, min_size(s->copy.size, b->edid.size));
}

size_t pairing_count_copies(const struct pairing *p, const struct pairing_socket *s)
{
	size_t count = 0;

	EACH_BUS (b, p)
		count += holds_copy(s, b);
	return count;
}

/* Whether the bus has the connector's name, or still holds what ddctool wrote through it. */
static bool is_tied(const struct pairing *p, const struct pairing_socket *s,
		    const struct pairing_bus *b)
{
	if (!strcmp(b->adapter, s->connector.name))
		return b->answer != ANSWER_NONE;
	if (!b->edid.size || !b->instance || s->written.instance != b->instance)
		return false;
	return !memcmp(s->written.base, b->edid.bytes, EDID_BLOCK) &&
	       (holds_copy(s, b) || !pairing_count_copies(p, s));
}

/* A bus that is_tied() to a connector belongs to that one alone, whatever the copies say. */
static bool fits(const struct pairing *p, const struct pairing_socket *s,
		 const struct pairing_bus *b)
{
	EACH_BUS (other, p)
		if (is_tied(p, s, other))
			return other == b;
	EACH_SOCKET (other, p)
		if (is_tied(p, other, b))
			return false;
	return holds_copy(s, b);
}

static size_t count_sockets(const struct pairing *p, const struct pairing_bus *b)
{
	size_t count = 0;

	EACH_SOCKET (s, p)
		count += fits(p, s, b);
	return count;
}

static bool is_left(const struct pairing *p, const struct pairing_bus *b)
{
	return pairing_is_monitor(b) && !count_sockets(p, b);
}

/* Whether the bus shows the maker, product, serial and date of the connector's copy. */
static bool is_same_unit(const struct pairing_socket *s, const struct pairing_bus *b)
{
	return !memcmp(s->copy.bytes + EDID_MAKER, b->edid.bytes + EDID_MAKER,
		       EDID_VERSION - EDID_MAKER);
}

/* Whether the bus could hold what has become of the connector's copy, by damage or by an edit. */
static bool may_stem_from(const struct pairing_socket *s, const struct pairing_bus *b)
{
	const uint8_t *copy = s->copy.bytes, *bytes = b->edid.bytes;

	if (b->answer == ANSWER_VALID)
		return is_same_unit(s, b);
	/* A maker and product that are neither erased nor shifted must be the copy's. */
	for (size_t i = EDID_MAKER; i < EDID_SERIAL && edid_has_header(bytes); i++)
		if (bytes[i] != copy[i] && bytes[i] != 0xff && bytes[i])
			return false;
	return true;
}

/* Counts of the card's buses and connectors, made for one connector. */
struct census {
	const struct pairing_bus *fit, *left; /* the last of each */
	size_t fits, lefts, monitors; /* buses that match it, match none, and have an EDID */
	size_t others, spare; /* the other connectors that may have a monitor, and the rest */
	bool has_masked; /* an override or a force hides which monitor another has */
	bool has_changed; /* a bus that is left may be this monitor's, changed since the copy */
	bool has_same_unit; /* that bus also has this monitor's serial */
};

static struct census take_census(const struct pairing *p, const struct pairing_socket *own)
{
	const bool has_copy = own && pairing_has_own_copy(own);
	struct census n = { 0 };

	EACH_BUS (b, p) {
		n.monitors += pairing_is_monitor(b);
		if (own && fits(p, own, b)) {
			n.fit = b;
			n.fits++;
		} else if (is_left(p, b)) {
			n.left = b;
			n.lefts++;
			n.has_changed |= has_copy && may_stem_from(own, b);
			n.has_same_unit |= has_copy && is_same_unit(own, b);
		}
	}
	EACH_SOCKET (s, p) {
		const bool is_present = s->connector.connected || s->connector.is_unprobed;

		if (s == own)
			continue;
		n.others += is_present || s->force == FORCE_OFF;
		n.spare += !is_present && s->force != FORCE_OFF;
		n.has_masked |= s->force == FORCE_OFF || (is_present && s->overridden);
	}
	return n;
}

enum pairing_result pairing_refuse(const struct pairing *p, const struct pairing_socket *own,
				   const char *reason, struct error *err)
{
	const bool is_found = pairing_count_copies(p, own);
	const bool may_be_swapped = is_found && pairing_is_out_of_date(p);
	char list[256] = "";
	bool has_other_chip = false;

	EACH_BUS (b, p) {
		const bool is_anothers = count_sockets(p, b) && !fits(p, own, b) && !may_be_swapped;

		if (b->answer == ANSWER_NONE || is_anothers || (is_found && !pairing_is_monitor(b)))
			continue;
		text_append(list, sizeof(list), "%s/dev/i2c-%u%s", list[0] ? ", " : "", b->number,
			    pairing_is_monitor(b) ? "" : " (no EDID)");
		has_other_chip |= !pairing_is_monitor(b);
	}
	error_set(err, STATUS_NO_DEVICE,
		  "the driver does not say which bus this connector has, and %s", reason);
	error_hint(err, "check the cable, and that the monitor has power");
	if (list[0])
		error_hint(err,
			   "name the bus itself. It may be %s; the right one stops answering "
			   "'ddctool probe' when you unplug this monitor%s",
			   list,
			   has_other_chip ? ". A chip with no EDID may be the card's own" : "");
	return PAIRING_FAILED;
}

/* Why the bus that holds the connector's copy may still be another monitor's, or NULL. */
static const char *doubt_copy(const struct pairing *p, const struct census *n, bool writes)
{
	if (n->fits > 1 || count_sockets(p, n->fit) > 1)
		return "another monitor on the card has the same EDID";
	if (writes ? n->has_changed : n->has_same_unit)
		return "a second bus could be this monitor's, with a chip that has changed";
	if (writes && n->has_masked)
		return "a write could reach a twin on a connector that is overridden or forced off";
	if (writes && n->monitors > n->others + 1)
		return "a write could reach a monitor that answers on a disconnected connector";
	return NULL;
}

/* Why the bus that is left over may not be this monitor's, or NULL. */
static const char *doubt_left(const struct pairing_socket *own, const struct census *n, bool writes)
{
	const struct connector *c = &own->connector;

	if (n->lefts > 1 || n->monitors > n->others + 1)
		return "more than one of the card's buses could be this monitor's";
	if (n->monitors <= n->others || (n->spare && (!c->connected || force_is_on(own->force))))
		return "the monitor that answers could be on another connector";
	if (n->spare && pairing_has_own_copy(own) && !n->has_changed)
		return "the monitor that answers is not the one that the kernel read here";
	if (writes && n->others)
		return "with another monitor connected, only the kernel's copy can tell them apart";
	/* Only damage explains why the kernel has not got these bytes from a connected monitor. */
	if (writes && n->spare && (n->left->answer == ANSWER_VALID || c->driver->hides_damaged))
		return "a write could reach a monitor that answers on a disconnected connector";
	return NULL;
}

static enum pairing_result refuse_unfound(const struct pairing *p, const struct pairing_socket *own,
					  const struct census *n, struct error *err)
{
	/* A driver may reach a monitor that its I2C adapters do not. */
	bool is_silent = n->monitors <= n->others && !pairing_has_own_copy(own) &&
			 !(own->connector.connected && own->overridden);

	EACH_BUS (b, p)
		is_silent &= b->answer != ANSWER_OTHER;
	pairing_refuse(p, own, "no bus of the card has an EDID that is this monitor's alone", err);
	if (own->connector.driver->waits_for_probe && own->connector.port == PORT_DP)
		error_hint(err, "%s. With this driver, no bus reaches a monitor behind an MST hub",
			   err->hint);
	return is_silent ? PAIRING_SILENT : PAIRING_FAILED;
}

enum pairing_result pairing_match(const struct pairing *p, const char *full, bool writes,
				  size_t *index, struct error *err)
{
	const struct pairing_socket *own = pairing_find_socket(p, full, err);

	if (!own)
		return PAIRING_FAILED;

	const struct census n = take_census(p, own);
	const char *doubt = NULL;

	if (!n.fit && !n.left)
		return refuse_unfound(p, own, &n, err);
	if (!n.fit)
		doubt = doubt_left(own, &n, writes);
	else if (!is_tied(p, own, n.fit))
		doubt = doubt_copy(p, &n, writes);
	*index = (size_t)((n.fit ? n.fit : n.left) - p->buses);
	return doubt ? pairing_refuse(p, own, doubt, err) : PAIRING_FOUND;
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
	const struct census n = take_census(p, NULL);

	return n.lefts == 1 && n.monitors > n.others && n.left->answer == ANSWER_VALID ? n.left :
											 NULL;
}
