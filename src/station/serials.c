#include "station/serials.h"

#include <stdio.h>
#include <string.h>

#define IN_RANGE "serial BETWEEN CAST($1 AS bigint) AND CAST($2 AS bigint)"

const char *serial_number_text(const struct serial *serial, char buffer[12])
{
	snprintf(buffer, 12, "%u", serial->number);
	return serial->numbered ? buffer : NULL;
}

const char *serial_name(const struct serial *serial, char buffer[12])
{
	return serial->text[0] ? serial->text : serial_number_text(serial, buffer);
}

bool serial_is_same(const struct serial *a, const struct serial *b)
{
	return a->numbered == b->numbered && (!a->numbered || a->number == b->number) &&
	       !strcmp(a->text, b->text);
}

const char *serial_product(const uint8_t *base, char product[PRODUCT_SIZE])
{
	const uint32_t maker = (uint32_t)base[EDID_MAKER] << 8 | base[EDID_MAKER + 1];

	snprintf(product, PRODUCT_SIZE, "%c%c%c%04X", '@' + (maker >> 10 & 31),
		 '@' + (maker >> 5 & 31), '@' + (maker & 31),
		 edid_number(base + EDID_PRODUCT, 2) & 0xffff);
	return product;
}

enum status serials_next(const struct ledger *ledger, uint32_t first, uint32_t last,
			 uint32_t *number, struct error *err)
{
	static const char after_highest[] =
		"SELECT serial + 1 FROM serials WHERE " IN_RANGE " ORDER BY serial DESC LIMIT 1";
	/* Scans and overlapping ranges leave gaps. Finding one reads the range, so they come last.
	 */
	static const char first_gap[] =
		"SELECT min(n) FROM (SELECT CAST($1 AS bigint) AS n UNION ALL"
		" SELECT serial + 1 FROM serials WHERE " IN_RANGE ") AS candidates"
		" WHERE NOT EXISTS (SELECT 1 FROM serials WHERE serial = n)";
	char from[12], to[12];
	struct sql_query query = { .text = after_highest, SQL_VALUES(from, to) };
	int64_t next = first;

	snprintf(from, sizeof(from), "%u", first);
	snprintf(to, sizeof(to), "%u", last);
	if (ledger_ask(ledger, query, &next, err))
		return err->status;
	query.text = first_gap;
	if (next > last && ledger_ask(ledger, query, &next, err))
		return err->status;
	*number = (uint32_t)next;
	if (next <= last)
		return STATUS_OK;
	error_set(err, STATUS_REFUSED, "the range of serials %u-%u is exhausted; nothing changed",
		  first, last);
	return error_hint(err, "give --serials a new range");
}

/* Whether another unit than the one whose contents hash to @unit may have @number or @text. */
static enum status check_free(const struct ledger *ledger, const char *number, const char *text,
			      const char *unit, bool again, struct error *err)
{
	const struct sql_query taken = {
		.text = "SELECT count(*) FROM serials WHERE " SQL_HAS_SERIAL,
		SQL_VALUES(number, text)
	};
	const struct sql_query elsewhere = {
		.text = "SELECT count(*) FROM attempts WHERE " SQL_HAS_SERIAL
			" AND " SQL_REACHED_CHIP " AND unit_sha256 <> $3",
		SQL_VALUES(number, text, unit)
	};
	int64_t holders = 0;

	if (ledger_ask(ledger, taken, &holders, err) ||
	    (holders && again && ledger_ask(ledger, elsewhere, &holders, err)))
		return err->status;
	return holders ? STATUS_REFUSED : STATUS_OK;
}

enum status serials_claim(const struct ledger *ledger, const struct serial *serial,
			  const char *unit, bool again, struct error *err)
{
	char buffer[12];
	const char *number = serial_number_text(serial, buffer);
	const char *text = serial->text[0] ? serial->text : NULL;
	/* One row each, since a scanned text may come back with a new number. */
	const struct sql_query insert = { .text = "INSERT INTO serials VALUES (CAST($1 AS bigint), "
						  "NULL), (NULL, $2) ON CONFLICT DO NOTHING",
					  SQL_VALUES(number, text) };
	enum status status = check_free(ledger, number, text, unit, again, err);

	if (status != STATUS_REFUSED)
		return status ? status : ledger_run(ledger, &insert, err);
	status = check_free(ledger, NULL, text, unit, again, err);
	if (status == STATUS_REFUSED)
		return error_set(err, status,
				 "the serial %s is already given to another unit; nothing changed",
				 text);
	if (status)
		return status;
	return error_set(err, STATUS_REFUSED,
			 "the serial number %s is already given to another unit%s; nothing changed",
			 buffer, text ? ", although its text is free" : "");
}
