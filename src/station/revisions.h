/*
 * The revisions of each product that a ledger has seen, in their order. Call inside a ledger_work.
 */
#pragma once

#include "station/serials.h"

#define REVISION_SIZE 256

/* What a job says of its product. */
struct revision {
	const char *product, *name; /* each may be NULL */
	const char *const *replaces; /* the names of revisions, up to a NULL; may be NULL */
	char templates_sha256[SHA256_HEX_SIZE];
};

/*
 * STATUS_REFUSED if the ledger has that name for other templates. With @adds, it stores a new name.
 */
enum status revisions_check(const struct ledger *ledger, const struct revision *revision, bool adds,
			    struct error *err);

/* Stores which revisions @revision replaces. */
enum status revisions_note_replaced(const struct ledger *ledger, const struct revision *revision,
				    struct error *err);

/* STATUS_REFUSED if some job has replaced @revision. */
enum status revisions_check_replaced(const struct ledger *ledger, const struct revision *revision,
				     struct error *err);

/*
 * Whether the chip that hashes to @unit, or else the unit with @serial, was last written with a
 * revision that came after @revision, and that nothing replaces. If so, @later has its name, and
 * otherwise "".
 */
enum status revisions_find_later(const struct ledger *ledger, const struct revision *revision,
				 const char *unit, const struct serial *serial,
				 char later[REVISION_SIZE], struct error *err);
