#include "station/transact.h"

static enum status take_newest(const struct ledger *ledger, void *anchor, struct error *err)
{
	return anchor_take(ledger, 0, anchor, err);
}

enum status transact_anchor(struct order *order, struct error *err)
{
	if (ledger_follow_name(&order->ledger, err))
		return err->status;
	return ledger_persist(&order->ledger, take_newest, &order->anchor, err);
}

struct anchored {
	ledger_work *work;
	void *context;
	const int64_t *row;
	struct anchor last, next;
};

static enum status work_anchored(const struct ledger *ledger, void *context, struct error *err)
{
	struct anchored *a = context;

	a->next = a->last;
	if (anchor_check(ledger, &a->last, err) || a->work(ledger, a->context, err))
		return err->status;
	return a->row && *a->row ? anchor_take(ledger, *a->row, &a->next, err) : STATUS_OK;
}

static enum status transact(struct order *order, struct anchored *a, struct error *err)
{
	if (order->is_lost) {
		*err = order->loss;
		return err->status;
	}
	a->last = order->anchor;
	if (!ledger_follow_name(&order->ledger, err) &&
	    !ledger_transact(&order->ledger, work_anchored, a, err)) {
		order->anchor = a->next;
		return STATUS_OK;
	}
	if (err->kind != ERROR_LOST)
		return err->status;
	if (err->status != STATUS_REFUSED)
		ledger_refuse_lost("is no sound database any more", err);
	order->loss = *err;
	order->is_lost = true;
	return err->status;
}

enum status transact_run(struct order *order, ledger_work *work, void *context, const int64_t *row,
			 struct error *err)
{
	pthread_mutex_lock(&order->ledger_lock);

	const enum status status = transact(
		order, &(struct anchored){ .work = work, .context = context, .row = row }, err);

	/*
	 * Closing removes the -wal file, which would corrupt a ledger that is restored meanwhile.
	 */
	if (order->lets_go)
		ledger_close(&order->ledger);
	pthread_mutex_unlock(&order->ledger_lock);
	return status;
}
