/* Deciding which bus a connector has, once each was read. It touches no device. */
#pragma once

#include "target/pairing.h"

enum pairing_result {
	PAIRING_FOUND,
	/* The kernel has no EDID for the connector, and no chip answers that could be its own. */
	PAIRING_SILENT,
	PAIRING_FAILED,
};

/*
 * Finds the index of the bus of the connector @full, or else says why not. A write needs more
 * evidence than a read.
 */
enum pairing_result pairing_match(const struct pairing *pairing, const char *full, bool writes,
				  size_t *index, struct error *err);

/* Gives @reason as the error, with a hint that lists the buses to choose from. */
enum pairing_result pairing_refuse(const struct pairing *pairing, const struct pairing_socket *own,
				   const char *reason, struct error *err);

/* Whether the kernel's copy came from the monitor. */
bool pairing_has_own_copy(const struct pairing_socket *socket);

/* How many buses hold that copy. */
size_t pairing_count_copies(const struct pairing *pairing, const struct pairing_socket *socket);

/* Whether the kernel's copy for some connector is what @bus holds. */
bool pairing_is_expected(const struct pairing *pairing, const struct pairing_bus *bus);

/* The one bus with a valid EDID that no connected connector accounts for, or NULL. */
const struct pairing_bus *pairing_find_stray(const struct pairing *pairing);

/* pairing_probe.c: updates the kernel's copies, where a driver does not do that at a plug. */

/*
 * Comes before pairing_match() for a write to the connector @full. It probes connected ones only
 * where pairing_is_out_of_date(), and then refuses if it cannot. A @dry_run only checks that it
 * could.
 */
enum status pairing_probe(struct pairing *pairing, const char *full, bool dry_run,
			  struct error *err);
