/*
 * The row by which a station knows that its ledger is still the one that it has been writing to:
 * its own last, or before that the newest at its start. Call these inside a ledger_work.
 */
#pragma once

#include "base/sha256.h"
#include "station/ledger.h"

struct anchor {
	int64_t id; /* 0 while the ledger has no row */
	char digest[SHA256_HEX_SIZE]; /* of the columns that never change */
	bool is_finished;
};

/* Takes the row @id, or with 0 the newest. */
enum status anchor_take(const struct ledger *ledger, int64_t id, struct anchor *anchor,
			struct error *err);

/* ledger_refuse_lost() unless the ledger has that row, and as far finished as it was. */
enum status anchor_check(const struct ledger *ledger, const struct anchor *anchor,
			 struct error *err);
