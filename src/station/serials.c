#include "station/serials.h"

#include "base/text.h"
#include "edid/identity.h"

#include <stdio.h>
#include <string.h>

#define IN_RANGE "serial BETWEEN CAST($1 AS bigint) AND CAST($2 AS bigint)"
#define HAS_SERIAL "(serial = CAST($1 AS bigint) OR serial_text = $2)"

const char *serial_number_text(const struct serial *serial, char buffer[12])
{
	snprintf(buffer, 12, "%u", serial->number);
	return serial->numbered ? buffer : NULL;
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

enum status serials_claim(const struct ledger *ledger, const struct serial *serial,
			  const char *unit, bool again, struct error *err)
{
	char buffer[12];
	const char *number = serial_number_text(serial, buffer);
	const char *text = serial->text[0] ? serial->text : NULL;
	const struct sql_query taken = { .text = "SELECT count(*) FROM serials WHERE " HAS_SERIAL,
					 SQL_VALUES(number, text) };
	/* 4, 5, 7 and 8 are the exit codes after which a chip holds its old bytes. */
	const struct sql_query elsewhere = {
		.text = "SELECT count(*) FROM attempts WHERE " HAS_SERIAL
			" AND coalesce(exit_code, 0) NOT IN (4, 5, 7, 8) AND unit_sha256 <> $3",
		SQL_VALUES(number, text, unit)
	};
	/* One row each, since a scanned text may come back with a new number. */
	const struct sql_query insert = { .text = "INSERT INTO serials VALUES (CAST($1 AS bigint), "
						  "NULL), (NULL, $2) ON CONFLICT DO NOTHING",
					  SQL_VALUES(number, text) };
	int64_t holders = 0;

	if (ledger_ask(ledger, taken, &holders, err) ||
	    (holders && again && ledger_ask(ledger, elsewhere, &holders, err)))
		return err->status;
	if (holders)
		return error_set(err, STATUS_REFUSED,
				 "the serial %s is already given to another unit; nothing changed",
				 text ? text : buffer);
	return ledger_run(ledger, &insert, err);
}

#define ISSUED \
	"SELECT serial, serial_text, label, result, bytes_after, exit_code FROM attempts WHERE "
#define PASSED "result IN ('pass', 'known', 'reissue')"

static void take_issued(void *context, const char *const *columns)
{
	struct issued *issued = context;
	uint8_t start[EDID_VERSION];

	*issued = (struct issued){ .found = true,
				   .passed = strcmp(columns[3], "fail") != 0 &&
					     strcmp(columns[3], "interrupted") != 0 };
	issued->serial.numbered =
		columns[0] && text_to_u32(columns[0], UINT32_MAX, &issued->serial.number);
	snprintf(issued->serial.text, sizeof(issued->serial.text), "%s",
		 columns[1] ? columns[1] : "");
	snprintf(issued->label, sizeof(issued->label), "%s", columns[2] ? columns[2] : "");
	issued->has_bytes = columns[5] && !strcmp(columns[5], "0") &&
			    text_from_hex(columns[4], start, sizeof(start)) == sizeof(start);
	if (!issued->has_bytes)
		return;
	serial_product(start, issued->product);
	issued->week = start[EDID_WEEK];
	issued->year = 1990U + start[EDID_YEAR];
}

enum status serials_recognise(const struct ledger *ledger, const char *unit, bool several,
			      struct issued *issued, struct error *err)
{
	const struct sql_query query = {
		.text = several ? ISSUED "unit_sha256 = $1 ORDER BY " PASSED
					 " DESC, id DESC LIMIT 1" :
				  ISSUED "unit_sha256 = $1 AND " PASSED " LIMIT 1",
		SQL_VALUES(unit),
		.row = take_issued,
		.context = issued,
	};

	*issued = (struct issued){ 0 };
	return ledger_run(ledger, &query, err);
}

struct likeness {
	const struct edid *old;
	size_t most; /* bytes that may differ */
	struct issued *issued;
};

static void take_if_alike(void *context, const char *const *columns)
{
	const struct likeness *l = context;
	uint8_t bytes[2 * EDID_BLOCK];
	const size_t size = text_from_hex(columns[4], bytes, min_size(l->old->size, sizeof(bytes)));
	size_t differing = 0;

	for (size_t at = 0; at < size; at++)
		differing += bytes[at] != l->old->bytes[at];
	if (size >= EDID_BLOCK && differing <= l->most)
		take_issued(l->issued, columns);
}

static enum status find_alike(const struct ledger *ledger, const struct serial *serial,
			      struct likeness *likeness, struct error *err)
{
	char number[12];

	return ledger_run(
		ledger,
		&(struct sql_query){ .text = ISSUED HAS_SERIAL " AND " PASSED,
				     SQL_VALUES(serial_number_text(serial, number), serial->text),
				     .row = take_if_alike,
				     .context = likeness },
		err);
}

enum status serials_resemble(const struct ledger *ledger, const struct edid *old, const char *unit,
			     struct issued *issued, struct error *err)
{
	/* Half of a unit may be erased; its serial and the rest still tell. */
	struct likeness likeness = { old, min_size(old->size, 2 * EDID_BLOCK) / 2, issued };
	struct serial serial = { .numbered = true };
	struct identity id;
	int64_t unfinished = 0;

	*issued = (struct issued){ 0 };
	identity_read(old, &id);
	serial.number = id.serial;
	for (size_t i = 0;
	     i < DESCRIPTOR_TEXT_MAX && id.serial_text[i] >= ' ' && id.serial_text[i] <= '~'; i++)
		serial.text[i] = id.serial_text[i];
	/* A write that was cut off before 7Fh is no passed unit, whatever its checksum suggests. */
	if (ledger_ask(ledger,
		       (struct sql_query){
			       .text = "SELECT count(*) FROM attempts WHERE unit_sha256 = $1",
			       SQL_VALUES(unit) },
		       &unfinished, err) ||
	    (!unfinished && find_alike(ledger, &serial, &likeness, err)))
		return err->status;
	/* If the number itself has the wrong byte, the checksum tells what that was. */
	likeness.most = 1;
	for (uint32_t shift = 0; shift < 32 && !unfinished; shift += 8) {
		const uint8_t byte =
			(uint8_t)((id.serial >> shift) + edid_checksum(old->bytes, EDID_BLOCK));

		serial.number = (id.serial & ~(0xffU << shift)) | (uint32_t)byte << shift;
		if (find_alike(ledger, &serial, &likeness, err))
			return err->status;
	}
	return STATUS_OK;
}

enum status serials_of_label(const struct ledger *ledger, const char *label,
			     const struct serial *serial, struct issued *issued, struct error *err)
{
	char number[12], text[256];
	/* The last has no index, and is needed only where a pattern has put a date around the
	 * label. */
	const char *const ways[][2] = { { "serial = CAST($1 AS bigint)",
					  serial_number_text(serial, number) },
					{ "serial_text = $1", serial->text },
					{ "serial_text = $1", label },
					{ "label = $1 AND serial_text <> ''", label } };

	*issued = (struct issued){ 0 };
	for (size_t n = 0; n < COUNT_OF(ways) && !issued->found; n++) {
		snprintf(text, sizeof(text),
			 ISSUED "%s ORDER BY " PASSED " DESC, coalesce(input, 1), id DESC LIMIT 1",
			 ways[n][0]);
		if (ledger_run(ledger,
			       &(struct sql_query){ .text = text,
						    SQL_VALUES(ways[n][1]),
						    .row = take_issued,
						    .context = issued },
			       err))
			return err->status;
	}
	return STATUS_OK;
}
