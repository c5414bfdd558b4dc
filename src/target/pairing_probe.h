/* Bringing the kernel's copies up to date, where a driver does not do that at a plug. */
#pragma once

#include "target/pairing.h"

/*
 * Comes before pairing_match() for a write to the connector @full. It probes connected ones only
 * where pairing_is_out_of_date(), and then refuses if it cannot. A @dry_run only checks that it
 * could.
 */
enum status pairing_probe(struct pairing *pairing, const char *full, bool dry_run,
			  struct error *err);
