/*
 * Each row of `attempts` has the chip's bytes before and after, and in unit_sha256 the hash of what
 * the chip was to hold. A chip is recognised by looking its own hash up in that column. A damaged
 * chip is found by the serial that is left in it, and then compared with the bytes of that serial's
 * passes. A unit's other inputs are found by its serial.
 *
 * Queries sort by "id + 0" so that the database uses the index of the serial or label, and does not
 * walk the primary key. ledger_attempts() supplies the columns that an older schema lacks.
 */
#include "station/history.h"

#include "base/text.h"
#include "edid/blocks/contents.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"
#include "station/result.h"
#include "station/stamp.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	SERIAL,
	TEXT,
	LABEL,
	RESULT,
	AFTER,
	EXIT_CODE,
	INPUT,
	TEMPLATE,
	BEFORE,
	UNIT,
	SCOPE,
	JOB_PRODUCT,
	REVISION,
	INPUT_NAME,
	PROTECTION,
};

#define AT_INPUT(n) "coalesce(input, 1) = CAST($" #n " AS integer)"

/* The unit failed, but its bytes were verified. */
#define ONLY_UNPROTECTED "reason IN ('writable', 'protection-unproven')"

#define PASSED_OR_WRITABLE "(" SQL_PASSED " OR protection = 'writable')"

/* Compares a column with value $n. Its index has only the first 200 characters. */
#define IS(column, n) \
	"(substr(" column ", 1, 200) = substr($" #n ", 1, 200) AND " column " = $" #n ")"

/* Runs @query, whose text is what follows WHERE, for the columns above. */
static enum status select_rows(const struct ledger *ledger, struct sql_query query,
			       struct error *err)
{
	char text[2048];

	snprintf(text, sizeof(text),
		 "SELECT serial, serial_text, label, result, bytes_after, exit_code, "
		 "coalesce(input, 1), "
		 "template_sha256, bytes_before, unit_sha256, coalesce(serial_scope, ''), "
		 "coalesce(job_product, ''), coalesce(revision, ''), coalesce(input_name, ''), "
		 "coalesce(protection, '') FROM %s WHERE %s",
		 ledger_attempts(ledger), query.text);
	query.text = text;
	return ledger_run(ledger, &query, err);
}

static void take_issued(void *context, const char *const *columns)
{
	struct issued *issued = context;
	const enum result result = result_from_name(columns[RESULT]);
	uint8_t start[EDID_VERSION];

	*issued = (struct issued){ .found = true,
				   .passed = result == RESULT_PASS || result == RESULT_KNOWN ||
					     result == RESULT_REISSUE };
	issued->serial.numbered =
		columns[SERIAL] && text_to_u32(columns[SERIAL], UINT32_MAX, &issued->serial.number);
	snprintf(issued->serial.text, sizeof(issued->serial.text), "%s",
		 text_or(columns[TEXT], ""));
	snprintf(issued->label, sizeof(issued->label), "%s", text_or(columns[LABEL], ""));
	snprintf(issued->template_sha256, sizeof(issued->template_sha256), "%s", columns[TEMPLATE]);
	snprintf(issued->serial.scope, sizeof(issued->serial.scope), "%s", columns[SCOPE]);
	snprintf(issued->job_product, sizeof(issued->job_product), "%s", columns[JOB_PRODUCT]);
	snprintf(issued->revision, sizeof(issued->revision), "%s", columns[REVISION]);
	snprintf(issued->input_name, sizeof(issued->input_name), "%s", columns[INPUT_NAME]);
	text_to_u32(columns[INPUT], UINT32_MAX, &issued->input);
	issued->has_bytes = columns[EXIT_CODE] && !strcmp(columns[EXIT_CODE], "0") &&
			    text_from_hex(columns[AFTER], start, sizeof(start)) == sizeof(start);
	if (!issued->has_bytes)
		return;
	serial_product(start, issued->product);
	issued->week = start[EDID_WEEK];
	issued->year = 1990U + start[EDID_YEAR];
}

enum status history_recognise(const struct ledger *ledger, const char *unit, uint32_t input,
			      bool several, struct issued *issued, struct error *err)
{
	char place[12];

	*issued = (struct issued){ 0 };
	snprintf(place, sizeof(place), "%u", input);
	return select_rows(
		ledger,
		(struct sql_query){ .text = several ?
						    "unit_sha256 = $1 ORDER BY " SQL_PASSED
						    " DESC, " AT_INPUT(2) " DESC, id DESC LIMIT 1" :
						    "unit_sha256 = $1 AND (" SQL_PASSED
						    " OR " ONLY_UNPROTECTED ") ORDER BY " SQL_PASSED
						    " DESC, " AT_INPUT(2) " DESC, id DESC LIMIT 1",
				    SQL_VALUES(unit, place),
				    .row = take_issued,
				    .context = issued },
		err);
}

struct likeness {
	const struct edid *old;
	size_t max; /* bytes that may differ */
	struct issued *issued;
	uint32_t input;
};

static void take_if_alike(void *context, const char *const *columns)
{
	struct likeness *l = context;
	uint8_t bytes[2 * EDID_BLOCK];
	const size_t size =
		text_from_hex(columns[AFTER], bytes, min_size(l->old->size, sizeof(bytes)));
	size_t differing = 0;

	for (size_t at = 0; at < size; at++)
		differing += bytes[at] != l->old->bytes[at];
	if (size < EDID_BLOCK || differing > l->max)
		return;
	/* Of two that are equally alike, the one of this input wins. */
	if (differing == l->max && l->issued->found && l->issued->input == l->input)
		return;
	take_issued(l->issued, columns);
	l->max = differing;
}

static enum status find_alike(const struct ledger *ledger, const struct serial *serial,
			      struct likeness *likeness, struct error *err)
{
	char number[12];

	return select_rows(
		ledger,
		(struct sql_query){ .text = SQL_HAS_SERIAL " AND " SQL_PASSED,
				    SQL_VALUES(serial_number_text(serial, number), serial->text),
				    .row = take_if_alike,
				    .context = likeness },
		err);
}

/* The serial number and text as they stand in a damaged chip. */
static struct serial serial_in(const struct edid *old)
{
	struct serial serial = { .numbered = true };
	struct identity id;

	identity_read(old, &id);
	serial.number = id.serial;
	for (size_t i = 0;
	     i < DESCRIPTOR_TEXT_MAX && id.serial_text[i] >= ' ' && id.serial_text[i] <= '~'; i++)
		serial.text[i] = id.serial_text[i];
	return serial;
}

enum status history_resemble(const struct ledger *ledger, const struct edid *old, const char *unit,
			     uint32_t input, struct issued *issued, struct error *err)
{
	/* Up to half of the bytes may differ, as after an erase, if the serial still matches. */
	struct likeness likeness = { old, min_size(old->size, 2 * EDID_BLOCK) / 2, issued, input };
	struct serial serial = serial_in(old);
	const uint32_t number = serial.number;
	int64_t unfinished = 0;

	*issued = (struct issued){ 0 };
	/* If the hash is known, the write only stopped before 7Fh. That is no damaged copy. */
	if (ledger_ask(ledger,
		       (struct sql_query){
			       .text = "SELECT count(*) FROM attempts WHERE unit_sha256 = $1",
			       SQL_VALUES(unit) },
		       &unfinished, err) ||
	    (!unfinished && find_alike(ledger, &serial, &likeness, err)))
		return err->status;
	/* If the wrong byte is in the serial number, the checksum gives its right value. */
	likeness.max = min_size(likeness.max, 1);
	for (uint32_t shift = 0; shift < 32 && !unfinished; shift += 8) {
		const uint8_t byte =
			(uint8_t)((number >> shift) + edid_checksum(old->bytes, EDID_BLOCK));

		serial.number = (number & ~(0xffU << shift)) | (uint32_t)byte << shift;
		if (find_alike(ledger, &serial, &likeness, err))
			return err->status;
	}
	return STATUS_OK;
}

enum status history_of_label(const struct ledger *ledger, const struct label *whole_label,
			     const struct serial *serial, struct issued *issued, struct error *err)
{
	const char *scan = whole_label->scan, *label = whole_label->whole,
		   *product = whole_label->product;
	char number[12], text[256];
	/* The last two are needed where a pattern has put a date around the label. */
	const char *const lookups[][2] = {
		{ "serial = CAST($1 AS bigint) AND (coalesce(serial_scope, "
		  "'') = $2 OR product = $3)",
		  serial_number_text(serial, number) },
		{ "serial_text = $1", serial->text },
		{ "serial_text = $1", scan },
		{ IS("label", 1) " AND serial_text <> ''", label },
		{ IS("scan", 1) " AND serial_text <> ''", scan }
	};

	*issued = (struct issued){ 0 };
	for (size_t n = 0; n < COUNT_OF(lookups) && !issued->found; n++) {
		snprintf(text, sizeof(text),
			 "%s ORDER BY " SQL_PASSED " DESC, coalesce(input, 1), id DESC LIMIT 1",
			 lookups[n][0]);
		if (select_rows(ledger,
				(struct sql_query){ .text = text,
						    .values = (const char *const[]){ lookups[n][1],
										     serial->scope,
										     product },
						    .count = n ? 1 : 3,
						    .row = take_issued,
						    .context = issued },
				err))
			return err->status;
	}
	return STATUS_OK;
}

#define MAX_BEARERS 64

/*
 * The state of two passes over a label's attempts, newest first. The first pass collects the
 * serials that this chip has had, and the second finds a serial that it never had.
 */
struct bearers {
	char wanted[SHA256_HEX_SIZE]; /* the contents of our own chip, going back in time */
	struct serial own[MAX_BEARERS];
	size_t count;
	struct issued *other;
};

static bool is_own(const struct bearers *b, const struct serial *serial)
{
	for (size_t n = 0; n < b->count; n++)
		if (serial_is_same(&b->own[n], serial))
			return true;
	return false;
}

static void hash_of_hex(const char *hex, char hash[SHA256_HEX_SIZE])
{
	struct edid edid;

	edid.size = text_from_hex(hex, edid.bytes, sizeof(edid.bytes));
	hash[0] = '\0';
	if (edid.size >= EDID_BLOCK)
		stamp_unit_hash(&edid, hash);
}

static void follow_own_chip(void *context, const char *const *columns)
{
	struct bearers *b = context;
	struct issued row;

	take_issued(&row, columns);
	if (strcmp(columns[UNIT], b->wanted) != 0)
		return;
	hash_of_hex(columns[BEFORE], b->wanted);
	if (!is_own(b, &row.serial) && b->count < MAX_BEARERS)
		b->own[b->count++] = row.serial;
}

static void take_if_other(void *context, const char *const *columns)
{
	struct bearers *b = context;
	struct issued row;

	take_issued(&row, columns);
	if (!is_own(b, &row.serial) && !b->other->passed)
		*b->other = row;
}

enum status history_other_bearer(const struct ledger *ledger, const struct label *label,
				 const char *unit, struct issued *issued, struct error *err)
{
	struct bearers bearers = { .other = issued };
	char *whole = text_to_utf8(label->whole), *scan = text_to_utf8(label->scan);
	struct sql_query query = {
		.text = "(" IS("label", 1) " OR (" IS(
			"scan", 2) " AND product = $3)) AND "
				   "unit_sha256 IS NOT NULL AND " SQL_REACHED_CHIP
				   " ORDER BY id + 0 DESC",
		SQL_VALUES(whole, scan, label->product),
		.row = follow_own_chip,
		.context = &bearers,
	};

	*issued = (struct issued){ 0 };
	snprintf(bearers.wanted, sizeof(bearers.wanted), "%s", unit);

	enum status status = select_rows(ledger, query, err);

	query.row = take_if_other;
	if (!status)
		status = select_rows(ledger, query, err);
	free(whole);
	free(scan);
	return status;
}

enum status history_of_remnant(const struct ledger *ledger, const struct edid *old, uint32_t input,
			       struct issued *issued, struct error *err)
{
	const struct serial serial = serial_in(old);
	char number[12], place[12];

	*issued = (struct issued){ 0 };
	snprintf(place, sizeof(place), "%u", input);
	return select_rows(ledger,
			   (struct sql_query){ .text = SQL_HAS_SERIAL " AND " AT_INPUT(
						       3) " AND coalesce(exit_code, 9) = 9",
					       SQL_VALUES(serial_number_text(&serial, number),
							  serial.text, place),
					       .row = take_issued,
					       .context = issued },
			   err);
}

static void note_holder(void *taken, const char *const *columns)
{
	char before[SHA256_HEX_SIZE], after[SHA256_HEX_SIZE];

	hash_of_hex(columns[BEFORE], before);
	hash_of_hex(columns[AFTER], after);
	const bool passed = columns[EXIT_CODE] && !strcmp(columns[EXIT_CODE], "0");
	const bool may_be_on_chip =
		columns[UNIT] && (!strcmp(columns[UNIT], before) || !strcmp(columns[UNIT], after));

	*(bool *)taken |= passed || may_be_on_chip;
}

enum status history_input_is_taken(const struct ledger *ledger, const struct serial *serial,
				   uint32_t input, bool *taken, struct error *err)
{
	char number[12], place[12];

	*taken = false;
	snprintf(place, sizeof(place), "%u", input);
	return select_rows(ledger,
			   (struct sql_query){ .text = SQL_IS_UNIT " AND " AT_INPUT(4),
					       SQL_VALUES(SQL_UNIT(serial, number), place),
					       .row = note_holder,
					       .context = taken },
			   err);
}

struct passed {
	struct issued *issued;
	struct edid *bytes;
};

static void take_passed(void *context, const char *const *columns)
{
	const struct passed *p = context;

	take_issued(p->issued, columns);
	p->bytes->size = text_from_hex(columns[AFTER], p->bytes->bytes, EDID_MAX_SIZE) /
			 EDID_BLOCK * EDID_BLOCK;
}

enum status history_last_passed(const struct ledger *ledger, const struct serial *serial,
				uint32_t input, struct issued *issued, struct edid *bytes,
				struct error *err)
{
	char number[12], place[12];

	*issued = (struct issued){ 0 };
	bytes->size = 0;
	snprintf(place, sizeof(place), "%u", input);
	return select_rows(ledger,
			   (struct sql_query){ .text = SQL_IS_UNIT
					       " AND " AT_INPUT(4) " AND " PASSED_OR_WRITABLE
								   " ORDER BY id + 0 DESC LIMIT 1",
					       SQL_VALUES(SQL_UNIT(serial, number), place),
					       .row = take_passed,
					       .context = &(struct passed){ issued, bytes } },
			   err);
}

static void take_protection(void *found, const char *const *columns)
{
	for (enum refusal r = REFUSAL_PROTECTED; r <= REFUSAL_UNPROVEN; r++)
		if (!strcmp(columns[PROTECTION], refusal_name(r)))
			*(enum refusal *)found = r;
}

enum status history_last_check(const struct ledger *ledger, const struct serial *serial,
			       uint32_t input, enum refusal *found, struct error *err)
{
	char number[12], place[12];

	*found = REFUSAL_UNCHECKED;
	snprintf(place, sizeof(place), "%u", input);
	return select_rows(
		ledger,
		(struct sql_query){ .text = SQL_IS_UNIT " AND " AT_INPUT(
					    4) " AND (protection <> '' OR result = 'reissue')"
					       " ORDER BY id + 0 DESC LIMIT 1",
				    SQL_VALUES(SQL_UNIT(serial, number), place),
				    .row = take_protection,
				    .context = found },
		err);
}

static bool has_identity_of(const struct edid *chip, const struct issued *issued)
{
	const struct serial serial = serial_in(chip);
	char product[PRODUCT_SIZE];

	if (strcmp(serial_product(chip->bytes, product), issued->product) != 0)
		return false;
	if (chip->bytes[EDID_WEEK] != issued->week ||
	    1990U + chip->bytes[EDID_YEAR] != issued->year)
		return false;
	return serial.number == issued->serial.number && !strcmp(serial.text, issued->serial.text);
}

enum status history_find_owner(const struct ledger *ledger, const struct edid *chip,
			       const char *unit, uint32_t input, struct issued *issued, bool *exact,
			       struct error *err)
{
	if (history_recognise(ledger, unit, input, false, issued, err))
		return err->status;
	*exact = issued->found;
	if (*exact || contents_classify(chip->bytes, chip->size) != CONTENTS_EDID)
		return STATUS_OK;
	if (history_resemble(ledger, chip, unit, input, issued, err))
		return err->status;
	issued->found &= edid_is_damaged(chip) || has_identity_of(chip, issued);
	return STATUS_OK;
}

enum status history_input_named(const struct ledger *ledger, const struct serial *serial,
				const char *name, struct issued *issued, struct error *err)
{
	char number[12];

	*issued = (struct issued){ 0 };
	return select_rows(ledger,
			   (struct sql_query){ .text = SQL_IS_UNIT
					       " AND input_name = $4 AND " SQL_PASSED
					       " ORDER BY id + 0 DESC LIMIT 1",
					       SQL_VALUES(SQL_UNIT(serial, number), name),
					       .row = take_issued,
					       .context = issued },
			   err);
}
