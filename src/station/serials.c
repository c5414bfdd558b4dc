#include "station/serials.h"

#include "base/text.h"

#include <stdio.h>

#define IN_RANGE "serial BETWEEN CAST($1 AS bigint) AND CAST($2 AS bigint)"
#define HAS_SERIAL "(serial = CAST($1 AS bigint) OR serial_text = $2)"

const char *serial_number_text(const struct serial *serial, char buffer[12])
{
	snprintf(buffer, 12, "%u", serial->number);
	return serial->numbered ? buffer : NULL;
}

static enum status ask(const struct ledger *ledger, struct sql_query query, int64_t *answer,
		       struct error *err)
{
	struct ledger_numbers numbers = { .value = { *answer }, .wanted = 1 };

	query.row = ledger_numbers;
	query.context = &numbers;

	const enum status status = ledger_run(ledger, &query, err);

	*answer = numbers.value[0];
	return status;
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
	if (ask(ledger, query, &next, err))
		return err->status;
	query.text = first_gap;
	if (next > last && ask(ledger, query, &next, err))
		return err->status;
	*number = (uint32_t)next;
	if (next <= last)
		return STATUS_OK;
	error_set(err, STATUS_REFUSED, "the range of serials %u-%u is exhausted; nothing changed",
		  first, last);
	return error_hint(err, "give --serials a new range");
}

enum status serials_claim(const struct ledger *ledger, const struct serial *serial,
			  const char *unit, bool again, struct error *err)
{
	char buffer[12];
	const char *number = serial_number_text(serial, buffer);
	const char *text = serial->text[0] ? serial->text : NULL;
	const struct sql_query taken = { .text = "SELECT count(*) FROM serials WHERE " HAS_SERIAL,
					 SQL_VALUES(number, text) };
	/* 5, 7 and 8 are the exit codes after which a chip holds its old bytes. */
	const struct sql_query elsewhere = {
		.text = "SELECT count(*) FROM attempts WHERE " HAS_SERIAL
			" AND coalesce(exit_code, 0) NOT IN (5, 7, 8) AND unit_sha256 <> $3",
		SQL_VALUES(number, text, unit)
	};
	/* One row each, since a scanned text may come back with a new number. */
	const struct sql_query insert = { .text = "INSERT INTO serials VALUES (CAST($1 AS bigint), "
						  "NULL), (NULL, $2) ON CONFLICT DO NOTHING",
					  SQL_VALUES(number, text) };
	int64_t holders = 0;

	if (ask(ledger, taken, &holders, err) ||
	    (holders && again && ask(ledger, elsewhere, &holders, err)))
		return err->status;
	if (holders)
		return error_set(err, STATUS_REFUSED,
				 "the serial %s is already given to another unit; nothing changed",
				 text ? text : buffer);
	return ledger_run(ledger, &insert, err);
}

struct recognition {
	struct serial *serial;
	bool *known;
};

static void take_serial(void *context, const char *const *columns)
{
	const struct recognition *r = context;

	*r->known = true;
	r->serial->numbered = columns[0] && text_to_u32(columns[0], UINT32_MAX, &r->serial->number);
	snprintf(r->serial->text, sizeof(r->serial->text), "%s", columns[1] ? columns[1] : "");
}

enum status serials_recognise(const struct ledger *ledger, const char *unit, struct serial *serial,
			      bool *known, struct error *err)
{
	const struct sql_query query = {
		.text = "SELECT serial, serial_text FROM attempts WHERE unit_sha256 = $1 AND "
			"result IN "
			"('pass', 'known') LIMIT 1",
		SQL_VALUES(unit),
		.row = take_serial,
		.context = &(struct recognition){ serial, known },
	};

	*known = false;
	return ledger_run(ledger, &query, err);
}
