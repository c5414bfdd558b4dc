/* The serials that a ledger has given out. Call these inside a ledger_work. */
#pragma once

#include "base/sha256.h"
#include "edid/blocks/descriptor.h"
#include "station/ledger.h"

struct serial {
	bool numbered;
	uint32_t number;
	char text[DESCRIPTOR_TEXT_MAX + 1]; /* "" for none */
};

/* The number for a query: NULL if there is none. */
const char *serial_number_text(const struct serial *serial, char buffer[12]);

/* Its text, or else its number. */
const char *serial_name(const struct serial *serial, char buffer[12]);
bool serial_is_same(const struct serial *a, const struct serial *b);

#define SQL_HAS_SERIAL "(serial = CAST($1 AS bigint) OR serial_text = $2)"
#define SQL_PASSED "result IN ('pass', 'known', 'reissue')"
/* The attempt may have left its bytes on the chip. After exit 4, 5, 7 and 8 that has its old ones.
 */
#define SQL_REACHED_CHIP \
	"coalesce(exit_code, 0) NOT IN (4, 5, 7, 8) AND coalesce(reason, '') <> 'not-saved'"
#define PRODUCT_SIZE 8
#define LABEL_SIZE 1024

/* The maker and the product code of the base block @base, as DDC2026. Returns @product. */
const char *serial_product(const uint8_t *base, char product[PRODUCT_SIZE]);

/* The next free number from @first to @last. STATUS_REFUSED if there is none. */
enum status serials_next(const struct ledger *ledger, uint32_t first, uint32_t last,
			 uint32_t *number, struct error *err);

/*
 * Claims @serial for the unit whose contents hash to @unit. STATUS_REFUSED if another unit may
 * have it. With @again, it is free once more if every attempt with it left its chip as it was.
 */
enum status serials_claim(const struct ledger *ledger, const struct serial *serial,
			  const char *unit, bool again, struct error *err);
