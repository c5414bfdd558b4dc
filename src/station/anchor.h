/*
 * The anchor is a row that must stay in the ledger: the station's own last row, or before it has
 * one, the newest row at its start. If the row is gone, the ledger was replaced or rolled back.
 * Call these functions inside a ledger_work.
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

/* Fails with ledger_refuse_lost() if the row is gone, or was finished and no longer is. */
enum status anchor_check(const struct ledger *ledger, const struct anchor *anchor,
			 struct error *err);
