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

#define PRODUCT_SIZE 8
#define LABEL_SIZE 128

/* The maker and the product code of the base block @base, as DDC2026. Returns @product. */
const char *serial_product(const uint8_t *base, char product[PRODUCT_SIZE]);

/* What the ledger has on a serial that was given. */
struct issued {
	bool found, passed;
	struct serial serial;
	char label[LABEL_SIZE];
	bool has_bytes; /* it was written: the next three are known */
	char product[PRODUCT_SIZE];
	uint32_t week, year;
};

/* The next free number from @first to @last. STATUS_REFUSED if there is none. */
enum status serials_next(const struct ledger *ledger, uint32_t first, uint32_t last,
			 uint32_t *number, struct error *err);

/*
 * Claims @serial for the unit whose contents hash to @unit. STATUS_REFUSED if another unit may
 * have it. With @again, it is free once more if every attempt with it left its chip as it was.
 */
enum status serials_claim(const struct ledger *ledger, const struct serial *serial,
			  const char *unit, bool again, struct error *err);

/* Finds contents that hash to @unit and have passed, or were written to one chip of several. */
enum status serials_recognise(const struct ledger *ledger, const char *unit, bool several,
			      struct issued *issued, struct error *err);

/* Finds the passed unit of which the invalid contents @old, which hash to @unit, are a damaged
 * copy. */
enum status serials_resemble(const struct ledger *ledger, const struct edid *old, const char *unit,
			     struct issued *issued, struct error *err);

/* Finds the latest use of @label, on a first input: as the number or text of @serial, as a text, or
 * as it was scanned. */
enum status serials_of_label(const struct ledger *ledger, const char *label,
			     const struct serial *serial, struct issued *issued, struct error *err);
