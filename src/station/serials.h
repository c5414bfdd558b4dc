/* The serials that a ledger has given out. Call these inside ledger_transact(). */
#pragma once

#include "base/sha256.h"
#include "edid/descriptor.h"
#include "station/ledger.h"

struct serial {
	bool numbered;
	uint32_t number;
	char text[DESCRIPTOR_TEXT_MAX + 1]; /* "" for none */
};

/* The number for a query: NULL if there is none. */
const char *serial_number_text(const struct serial *serial, char buffer[12]);

/* The next free number from @first to @last. STATUS_REFUSED if there is none. */
enum status serials_next(const struct ledger *ledger, uint32_t first, uint32_t last,
			 uint32_t *number, struct error *err);

/*
 * Claims @serial for the unit whose contents hash to @unit. STATUS_REFUSED if another unit may
 * have it. With @again, it is free once more if every attempt with it left its chip as it was.
 */
enum status serials_claim(const struct ledger *ledger, const struct serial *serial,
			  const char *unit, bool again, struct error *err);

/* Sets *@known and @serial if contents that hash to @unit have passed. */
enum status serials_recognise(const struct ledger *ledger, const char *unit, struct serial *serial,
			      bool *known, struct error *err);
