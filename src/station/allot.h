/* Which serial a unit gets: the one it has, the one on its label, or a new one. */
#pragma once

#include "station/order.h"

struct allotment {
	/* What is at hand. */
	const char *label, *scan; /* the scanner's line and the serial in it, or NULL */
	const struct edid *old[ORDER_MOST_INPUTS];

	struct serial serial;
	struct date date;
	uint32_t inputs[ORDER_MOST_INPUTS]; /* each chip's, as the ledger counts them */
	bool kept; /* a chip holds that serial already */
	bool known; /* and has passed with it */
	bool reissued;
	enum reason reason; /* of a refusal */
	bool halts; /* the range has failed, so the next unit would too */
};

/* Call inside a transaction. A new serial is claimed. */
enum status allot_serial(const struct ledger *ledger, const struct order *order,
			 struct allotment *allotment, struct error *err);
