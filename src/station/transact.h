/* The transactions of a run. Each first checks that the ledger has not been replaced. */
#pragma once

#include "station/order.h"

/* Takes the first anchor in the open ledger. */
enum status transact_anchor(struct order *order, struct error *err);

/*
 * ledger_transact() on the ledger that the fixtures share, if that still has the anchor. The row
 * *@row, if @work leaves one, is the next anchor.
 */
enum status transact_run(struct order *order, ledger_work *work, void *context, const int64_t *row,
			 struct error *err);
