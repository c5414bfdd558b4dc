/* Which serial a unit gets: the one it has, the one on its label, or a new one. */
#pragma once

#include "station/order.h"

struct allotment {
	/* Set by the caller. */
	const char *label, *scan; /* the scanner's line and the serial in it, or NULL */
	const struct edid *old[ORDER_MAX_INPUTS];

	struct serial serial;
	struct date date;
	uint32_t inputs[ORDER_MAX_INPUTS]; /* each chip's input number in the ledger */
	bool kept; /* a chip holds that serial already */
	bool known; /* the unit has passed with that serial */
	bool reissued;
	enum reason reason; /* of a refusal */
	bool halts; /* the next unit would fail for the same reason */
};

/* Call inside a transaction. A new serial is claimed. */
enum status allot_serial(const struct ledger *ledger, const struct order *order,
			 struct allotment *allotment, struct error *err);
