/* What the attempts in a ledger say of a chip, a serial or a label. Call inside a ledger_work. */
#pragma once

#include "core/refusal.h"
#include "station/revisions.h"

/* What the ledger has on a serial that was given. */
struct issued {
	bool found, passed;
	struct serial serial;
	char label[LABEL_SIZE], template_sha256[SHA256_HEX_SIZE];
	char job_product[REVISION_SIZE], revision[REVISION_SIZE],
		input_name[REVISION_SIZE]; /* "" without a job */
	uint32_t input; /* from 1 */
	bool has_bytes; /* it was written, so @product, @week and @year are known */
	char product[PRODUCT_SIZE];
	uint32_t week, year;
};

/*
 * Finds a pass whose contents hash to @unit. If units have @several inputs, any attempt counts,
 * since one chip may have been written before another failed. Where inputs have the same contents,
 * a row of @input is preferred.
 */
enum status history_recognise(const struct ledger *ledger, const char *unit, uint32_t input,
			      bool several, struct issued *issued, struct error *err);

/* Finds the passed chip of which the invalid @old, which hashes to @unit, is a damaged copy. */
enum status history_resemble(const struct ledger *ledger, const struct edid *old, const char *unit,
			     uint32_t input, struct issued *issued, struct error *err);

/* A label, and the part of it that --label picked. That part is unique within one product. */
struct label {
	const char *whole, *scan, *product;
};

/*
 * Finds the attempt that used a label: by @serial, by the scanned part, or by the whole label. It
 * prefers a pass, then the first input, then the latest row.
 */
enum status history_of_label(const struct ledger *ledger, const struct label *whole_label,
			     const struct serial *serial, struct issued *issued, struct error *err);

/*
 * Finds another unit that may carry @label: not the one whose chip hashes to @unit, nor one that
 * this chip was before it got a new serial.
 */
enum status history_other_bearer(const struct ledger *ledger, const struct label *label,
				 const char *unit, struct issued *issued, struct error *err);

/* Finds the unfinished attempt that left the serial of the damaged @old on that @input. */
enum status history_of_remnant(const struct ledger *ledger, const struct edid *old, uint32_t input,
			       struct issued *issued, struct error *err);

/* Whether some chip has been seen to hold @serial as that @input. */
enum status history_input_is_taken(const struct ledger *ledger, const struct serial *serial,
				   uint32_t input, bool *taken, struct error *err);

/*
 * The last pass of that @input of @serial. @bytes->size is 0 if there is none. If a later check
 * found the chip writable, @issued is that attempt, which is found but not passed.
 */
enum status history_last_passed(const struct ledger *ledger, const struct serial *serial,
				uint32_t input, struct issued *issued, struct edid *bytes,
				struct error *err);

/*
 * The result of the last protection check on that @input of @serial. A reissue discards earlier
 * checks.
 */
enum status history_last_check(const struct ledger *ledger, const struct serial *serial,
			       uint32_t input, enum refusal *found, struct error *err);

/*
 * Finds the unit whose chip holds @chip, which hashes to @unit: exactly, which sets *@exact; or
 * damaged; or altered, with the unit's product, serial and date.
 */
enum status history_find_owner(const struct ledger *ledger, const struct edid *chip,
			       const char *unit, uint32_t input, struct issued *issued, bool *exact,
			       struct error *err);

/* What last passed for @serial on an input of that @name. */
enum status history_input_named(const struct ledger *ledger, const struct serial *serial,
				const char *name, struct issued *issued, struct error *err);
