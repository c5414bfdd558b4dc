/* The ledger's tables, and the steps from each version to the next. */
#pragma once

#include "station/ledger.h"

/* *@version is 0 for an empty database. STATUS_REFUSED for a newer ledger, or another database. */
enum status schema_version(const struct ledger *ledger, int64_t *version, struct error *err);

/*
 * Brings the schema to LEDGER_VERSION, inside a transaction. Its context is an int64_t, which gets
 * the old version.
 */
ledger_work schema_upgrade;
