/* The serials whose pass no longer holds, since their chips were changed or failed an audit. */
#pragma once

#include "station/serials.h"

struct withdrawal;

/* Start at zero. */
struct withdrawn {
	struct withdrawal *list;
	size_t count, room;
};

/* Reads the attempts up to the id @highest. Free @withdrawn also after a failure. */
enum status withdrawn_find(struct ledger *ledger, int64_t highest, struct withdrawn *withdrawn,
			   struct error *err);

/* Whether an attempt after the row @id withdrew the serial of that row's three columns. */
bool withdrawn_since(const struct withdrawn *withdrawn, const char *number, const char *text,
		     const char *scope, int64_t id);

void withdrawn_free(struct withdrawn *withdrawn);
