
#include "target/pairing_match.h"

/* Why a probe is ruled out, or NULL. It would clear a force, and an override hides its result. */
static const char *find_obstacle(const struct pairing_socket *s)
{
	if (!connector_may_probe(&s->connector))
		return "with several monitors it must probe them first, which needs root";
	if (s->force == FORCE_UNKNOWN)
		return "with several monitors it must probe them first. That would clear a force, "
		       "and only debugfs can tell that there is none";
	if (s->force != FORCE_NONE || s->overridden)
		return "with several monitors it must probe them first, but this connector is "
		       "forced or overridden";
	return NULL;
}

static enum status probe_socket(struct pairing_socket *s, struct error *err)
{
	if (find_obstacle(s))
		return STATUS_OK;
	if (connector_probe(&s->connector, FORCE_NONE, err))
		return err->status;
	pairing_take_copy(s);
	return STATUS_OK;
}

/* An empty connector has no copy to lose, and may have got a monitor since the last probe. */
static enum status probe_empty(struct pairing *p, struct error *err)
{
	for (struct pairing_socket *s = p->sockets; s < p->sockets + p->socket_count; s++)
		if (!s->connector.connected && probe_socket(s, err))
			return err->status;
	return STATUS_OK;
}

/*
 * A copy that no bus holds may be the last good one of a damaged chip, and a probe would drop it.
 * With a new monitor on some bus, it is only out of date.
 */
static enum status probe_connected(struct pairing *p, struct error *err)
{
	bool has_new_monitor = false;

	EACH_BUS (b, p)
		has_new_monitor |= b->answer == ANSWER_VALID && !pairing_is_expected(p, b);
	for (struct pairing_socket *s = p->sockets; s < p->sockets + p->socket_count; s++) {
		const bool is_last_copy =
			pairing_has_own_copy(s) && !pairing_count_copies(p, s) && !has_new_monitor;

		if (s->connector.connected && !is_last_copy && probe_socket(s, err))
			return err->status;
	}
	p->is_probed = true;
	return STATUS_OK;
}

enum status pairing_probe(struct pairing *p, const char *full, bool dry_run, struct error *err)
{
	const struct pairing_socket *own = pairing_find_socket(p, full, err);

	if (!own)
		return err->status;
	/* A probe cannot tell identical monitors apart. */
	if (!own->connector.driver->waits_for_probe || pairing_count_copies(p, own) > 1)
		return STATUS_OK;
	if (!dry_run && probe_empty(p, err))
		return err->status;
	if (!pairing_is_out_of_date(p))
		return STATUS_OK;
	if (!find_obstacle(own))
		return dry_run ? STATUS_OK : probe_connected(p, err);
	pairing_refuse(p, own, find_obstacle(own), err);
	return err->status;
}
