#include "target/pairing_probe.h"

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

enum status pairing_probe(struct pairing *p, const char *full, bool dry_run, struct error *err)
{
	if (!pairing_is_out_of_date(p))
		return STATUS_OK;

	const struct pairing_socket *own = pairing_find_socket(p, full, err);
	size_t valid = 0, expected = 0;

	if (!own)
		return err->status;
	/* No probe tells twins apart. */
	if (pairing_count_copies(p, own) > 1)
		return STATUS_OK;
	if (find_obstacle(own)) {
		pairing_refuse(p, own, find_obstacle(own), err);
		return err->status;
	}
	EACH_BUS (b, p) {
		valid += b->answer == ANSWER_VALID;
		expected += b->answer == ANSWER_VALID && pairing_is_expected(p, b);
	}
	for (struct pairing_socket *s = p->sockets; !dry_run && s < p->sockets + p->socket_count;
	     s++) {
		/*
		 * A copy that no bus holds may be the last good one of a damaged chip, and a probe
		 * would drop it. With a new monitor on some bus, it is only out of date.
		 */
		const bool is_last_copy =
			pairing_has_own_copy(s) && !pairing_count_copies(p, s) && valid == expected;

		if (find_obstacle(s) || is_last_copy)
			continue;
		if (connector_probe(&s->connector, FORCE_NONE, err))
			return err->status;
		pairing_take_copy(s);
	}
	p->is_probed = !dry_run;
	return STATUS_OK;
}
