/*
 * The table `serials` has every number and text that was ever given out, under unique keys. The
 * next number is the one after the highest in the range, which an index finds at once. Gaps are
 * searched only when the range has run out. Where each product counts its own numbers, the same
 * queries go to `attempts`, since only that table has the product.
 */
#include "station/serials.h"

#include <stdio.h>
#include <string.h>

#define LAST " ORDER BY serial DESC LIMIT 1"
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
	if (a->numbered != b->numbered || strcmp(a->text, b->text) != 0)
		return false;
	if (a->numbered && a->number != b->number)
		return false;
	return a->text[0] || !strcmp(a->scope, b->scope);
}

const char *serial_product(const uint8_t *base, char product[PRODUCT_SIZE])
{
	const uint32_t maker = (uint32_t)base[EDID_MAKER] << 8 | base[EDID_MAKER + 1];

	snprintf(product, PRODUCT_SIZE, "%c%c%c%04X", '@' + (maker >> 10 & 31),
		 '@' + (maker >> 5 & 31), '@' + (maker & 31),
		 edid_number(base + EDID_PRODUCT, 2) & 0xffff);
	return product;
}

#define PRODUCTS(numbering)                                                                   \
	(numbering)->products[0], (numbering)->products[1], (numbering)->products[2],         \
		(numbering)->products[3], (numbering)->products[4], (numbering)->products[5], \
		(numbering)->products[6], (numbering)->products[7]
/*
 * Matches a row of one of the PRODUCTS(), which must be the query's values $3 to $10. A row of
 * schema 1 names no product, and so matches always.
 */
#define OF_PRODUCTS "(product IS NULL OR product IN ($3, $4, $5, $6, $7, $8, $9, $10))"

/* ledger_ask(), where @attempts in the text stands for ledger_attempts(). */
static enum status ask(const struct ledger *ledger, struct sql_query query, int64_t *answer,
		       struct error *err)
{
	char text[2048] = "";
	const char *rest = query.text;

	for (const char *at; (at = strstr(rest, "@attempts")); rest = at + strlen("@attempts"))
		snprintf(strchr(text, 0), sizeof(text) - strlen(text), "%.*s%s", (int)(at - rest),
			 rest, ledger_attempts(ledger));
	snprintf(strchr(text, 0), sizeof(text) - strlen(text), "%s", rest);
	query.text = text;
	return ledger_ask(ledger, query, answer, err);
}

/* One query for each product, so that each can use the index. */
static enum status after_highest(const struct ledger *ledger, const struct numbering *numbering,
				 const char *from, const char *to, int64_t *next, struct error *err)
{
#define HIGHEST(table, condition) "SELECT serial + 1 FROM " table " WHERE " IN_RANGE condition LAST
	const char *text = numbering->products[0] ? HIGHEST("@attempts", " AND product IS NULL") :
						    HIGHEST("serials", "");

	if (ask(ledger, (struct sql_query){ .text = text, SQL_VALUES(from, to) }, next, err))
		return err->status;
	for (size_t n = 0; n < ORDER_MAX_INPUTS && numbering->products[n]; n++) {
		const struct sql_query query = { .text = HIGHEST("@attempts", " AND product = $3"),
						 SQL_VALUES(from, to, numbering->products[n]) };
		int64_t own = 0;

		if (ask(ledger, query, &own, err))
			return err->status;
		*next = own > *next ? own : *next;
	}
	return STATUS_OK;
}

/* Finds the lowest free number. That reads the whole range, so gaps are used last. */
static enum status first_gap(const struct ledger *ledger, const struct numbering *numbering,
			     const char *from, const char *to, int64_t *next, struct error *err)
{
#define GAP(table, condition)                                                           \
	"SELECT min(n) FROM (SELECT CAST($1 AS bigint) AS n UNION ALL"                  \
	" SELECT serial + 1 FROM " table " WHERE " IN_RANGE condition ") AS candidates" \
	" WHERE NOT EXISTS (SELECT 1 FROM " table " WHERE serial = n" condition ")"
	const struct sql_query of_all = { .text = GAP("serials", ""), SQL_VALUES(from, to) };
	const struct sql_query own = { .text = GAP("@attempts", " AND " OF_PRODUCTS),
				       SQL_VALUES(from, to, PRODUCTS(numbering)) };

	return ask(ledger, numbering->products[0] ? own : of_all, next, err);
}

enum status serials_next(const struct ledger *ledger, const struct numbering *numbering,
			 struct serial_walk *walk, uint32_t *number, struct error *err)
{
	char from[24], to[12];

	snprintf(from, sizeof(from), "%u", walk->first);
	snprintf(to, sizeof(to), "%u", walk->last);
	if (!walk->has_begun) {
		walk->next = walk->first;
		if (after_highest(ledger, numbering, from, to, &walk->next, err))
			return err->status;
	}
	walk->has_begun = true;
	if (walk->next > walk->last && !walk->is_in_gaps) {
		walk->is_in_gaps = true;
		walk->next = walk->first;
	}
	snprintf(from, sizeof(from), "%lld", (long long)walk->next);
	if (walk->is_in_gaps)
		walk->next = (int64_t)walk->last + 1;
	if (walk->is_in_gaps && first_gap(ledger, numbering, from, to, &walk->next, err))
		return err->status;
	*number = (uint32_t)walk->next;
	if (walk->next++ <= walk->last)
		return STATUS_OK;
	error_set_unchanged(err, STATUS_REFUSED, "the range of serials %u-%u is exhausted",
			    walk->first, walk->last);
	return error_hint(err, "give --serials a new range");
}

enum status serials_text_was_scanned(const struct ledger *ledger, const char *text, bool *scanned,
				     struct error *err)
{
	const struct sql_query query = { .text = "SELECT count(*) FROM @attempts WHERE serial_text "
						 "= $1 AND coalesce(label, '') <> ''",
					 SQL_VALUES(text) };
	int64_t count = 0;
	const enum status status = ask(ledger, query, &count, err);

	*scanned = count;
	return status;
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
		.text = "SELECT count(*) FROM @attempts WHERE " SQL_HAS_SERIAL
			" AND " SQL_REACHED_CHIP " AND unit_sha256 <> $3",
		SQL_VALUES(number, text, unit)
	};
	int64_t holders = 0;

	if (ask(ledger, taken, &holders, err) ||
	    (holders && again && ask(ledger, elsewhere, &holders, err)))
		return err->status;
	return holders ? STATUS_REFUSED : STATUS_OK;
}

/* Like check_free(), but only for @number, and only among the products of @numbering. */
static enum status check_free_among(const struct ledger *ledger, const struct numbering *numbering,
				    const char *number, const char *unit, bool again,
				    struct error *err)
{
	const struct sql_query query = {
		.text = "SELECT count(*) FROM @attempts WHERE serial = CAST($1 AS bigint) "
			"AND " OF_PRODUCTS " AND (CAST($2 AS text) IS NULL OR (" SQL_REACHED_CHIP
			" AND unit_sha256 <> $2))",
		SQL_VALUES(number, again ? unit : NULL, PRODUCTS(numbering))
	};
	int64_t holders = 0;

	if (ask(ledger, query, &holders, err))
		return err->status;
	return holders ? STATUS_REFUSED : STATUS_OK;
}

enum status serials_check(const struct ledger *ledger, const struct numbering *numbering,
			  const struct serial *serial, const char *unit, bool again,
			  struct error *err)
{
	char buffer[12];
	const char *number = serial_number_text(serial, buffer);
	const char *text = serial->text[0] ? serial->text : NULL;
	const bool is_own = numbering->products[0];
	enum status status = check_free(ledger, is_own ? NULL : number, text, unit, again, err);

	if (!status && is_own)
		status = check_free_among(ledger, numbering, number, unit, again, err);
	if (status != STATUS_REFUSED)
		return status;
	status = check_free(ledger, NULL, text, unit, again, err);
	if (status == STATUS_REFUSED) {
		error_set_unchanged(err, status, "the serial %s is already given to another unit",
				    text);
		return is_own ? error_hint(
					err,
					"serial texts are unique among all products, so give each "
					"product a pattern of its own") :
				status;
	}
	if (status)
		return status;
	return error_set_unchanged(err, STATUS_REFUSED,
				   "the serial number %s is already given to another unit%s",
				   buffer, text ? ", although its text is free" : "");
}

enum status serials_claim(const struct ledger *ledger, const struct serial *serial,
			  struct error *err)
{
	char buffer[12];
	/*
	 * The number and the text get a row each, since a scanned text may come back with a new
	 * number.
	 */
	const struct sql_query insert = { .text = "INSERT INTO serials VALUES (CAST($1 AS bigint), "
						  "NULL), (NULL, $2) ON CONFLICT DO NOTHING",
					  SQL_VALUES(serial_number_text(serial, buffer),
						     serial->text[0] ? serial->text : NULL) };

	return ledger_run(ledger, &insert, err);
}
