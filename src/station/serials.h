/* The serials that a ledger has given out. Call these inside a ledger_work. */
#pragma once

#include "base/sha256.h"
#include "edid/blocks/descriptor.h"
#include "station/ledger.h"

#define PRODUCT_SIZE 8
#define LABEL_SIZE 1024
#define ORDER_MAX_INPUTS 8

struct serial {
	bool numbered;
	uint32_t number;
	char text[DESCRIPTOR_TEXT_MAX + 1]; /* "" for none */
	char scope[PRODUCT_SIZE]; /* the product for which its number was counted, or "" for all */
};

/* The number for a query: NULL if there is none. */
const char *serial_number_text(const struct serial *serial, char buffer[12]);

/* The serial's text, or else its number. */
const char *serial_name(const struct serial *serial, char buffer[12]);
bool serial_is_same(const struct serial *a, const struct serial *b);

#define SQL_HAS_SERIAL "(serial = CAST($1 AS bigint) OR serial_text = $2)"
/* Matches the rows of one unit. Unlike SQL_HAS_SERIAL, it tells products' numbers apart. */
#define SQL_IS_UNIT \
	"((serial = CAST($1 AS bigint) AND coalesce(serial_scope, '') = $3) OR serial_text = $2)"
/* The values $1 to $3 of SQL_IS_UNIT. */
#define SQL_UNIT(serial, buffer) serial_number_text(serial, buffer), (serial)->text, (serial)->scope
#define SQL_PASSED "result IN ('pass', 'known', 'reissue')"
/*
 * Matches an attempt that may have left its bytes on the chip. Exit 4, 5, 7 and 8 leave the old
 * ones.
 */
#define SQL_REACHED_CHIP \
	"coalesce(exit_code, 0) NOT IN (4, 5, 7, 8) AND coalesce(reason, '') <> 'not-saved'"

/* The maker and the product code of the base block @base, as DDC2026. Returns @product. */
const char *serial_product(const uint8_t *base, char product[PRODUCT_SIZE]);

/* The product codes among which a number must be new. With none, it must be new to the ledger. */
struct numbering {
	const char *products[ORDER_MAX_INPUTS];
};

/* A walk through a range's free numbers: those after the highest, and then the gaps. */
struct serial_walk {
	uint32_t first, last;
	/* Start these at zero. */
	int64_t next;
	bool has_begun, is_in_gaps;
};

/* The walk's next number. STATUS_REFUSED if there is none. */
enum status serials_next(const struct ledger *ledger, const struct numbering *numbering,
			 struct serial_walk *walk, uint32_t *number, struct error *err);

/* Whether a unit got the serial text @text with a label. */
enum status serials_text_was_scanned(const struct ledger *ledger, const char *text, bool *scanned,
				     struct error *err);

/*
 * STATUS_REFUSED if another unit than the one whose contents hash to @unit may have @serial.
 * With @again, it is free once more if every attempt with it left its chip as it was.
 */
enum status serials_check(const struct ledger *ledger, const struct numbering *numbering,
			  const struct serial *serial, const char *unit, bool again,
			  struct error *err);

/*
 * Marks @serial as given. A number that counts for one product is marked too, so that a station
 * without --serials-per-product avoids it.
 */
enum status serials_claim(const struct ledger *ledger, const struct serial *serial,
			  struct error *err);
