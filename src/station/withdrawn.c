/*
 * Finds the serials that no longer count as shipped. It reads each attempt that may have changed a
 * chip, and each failed audit. A failed attempt withdraws its own serial. A row does not say which
 * unit its chip was before, so the old bytes are looked up, as when a station recognises a unit. If
 * they were another unit's, that serial is withdrawn too. In the end only the last withdrawal of
 * each serial is kept, and a later pass cancels it.
 */
#include "station/withdrawn.h"

#include "base/text.h"
#include "station/attempts.h"
#include "station/history.h"
#include "station/stamp.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PAGE_ROWS 500
#define PAGE_SPAN 50000
#define CACHED_OWNERS 256

/* Matches an audit that found a chip wrong, and not just a label, a job or a cable. */
#define FOUND_CHIPS_WRONG                                                                \
	"(result = 'audit-fail' AND reason IN ('different', 'invalid-edid', 'writable')" \
	" AND message NOT LIKE '%" NOT_A_TARGET_MESSAGE "')"

enum withdrawal_cause {
	CAUSE_SPOILED, /* an attempt under this serial failed, and left a chip changed */
	CAUSE_REPLACED, /* a chip with exactly its bytes was given another serial */
	CAUSE_MAYBE_REPLACED, /* likewise, but the chip was damaged or the write unverified */
	CAUSE_AUDITED, /* an audit found a chip wrong */
};

struct withdrawal {
	struct serial serial;
	enum withdrawal_cause cause;
	uint32_t input;
	int64_t id, unit; /* of the attempt, and of its unit's first row */
};

/* An attempt that may have changed its chip. */
struct change {
	struct withdrawal row;
	bool passed, verified, writable, audited;
	char wanted[SHA256_HEX_SIZE];
	char *before; /* in hex */
};

/*
 * The unit whose bytes a chip held. The last answer is kept, since preloaded chips are all alike.
 */
struct owner {
	char sha256[SHA256_HEX_SIZE];
	struct serial serial;
	uint32_t asked_input, input;
	bool found, exact;
};

struct search {
	struct withdrawn *withdrawn;
	int64_t last_id;
	struct change changes[PAGE_ROWS];
	size_t count;
	struct owner owners[CACHED_OWNERS];
};

enum {
	ID,
	UNIT,
	INPUT,
	SERIAL,
	TEXT,
	PASSED,
	VERIFIED,
	WANTED,
	BEFORE,
	SCOPE,
	WRITABLE,
	AUDITED,
};

static struct serial serial_of(const char *number, const char *text, const char *scope)
{
	struct serial serial = { 0 };

	serial.numbered = number && text_to_u32(number, UINT32_MAX, &serial.number);
	snprintf(serial.text, sizeof(serial.text), "%s", text_or(text, ""));
	snprintf(serial.scope, sizeof(serial.scope), "%s", text_or(scope, ""));
	return serial;
}

static void take_change(void *context, const char *const *columns)
{
	struct search *search = context;
	struct change *c = &search->changes[search->count++];

	c->row = (struct withdrawal){ .serial = serial_of(columns[SERIAL], columns[TEXT],
							  columns[SCOPE]),
				      .cause = CAUSE_SPOILED,
				      .id = strtoll(columns[ID], NULL, 10),
				      .unit = strtoll(columns[UNIT], NULL, 10) };
	text_to_u32(columns[INPUT], UINT32_MAX, &c->row.input);
	c->passed = columns[PASSED] != NULL;
	c->verified = columns[VERIFIED] != NULL;
	c->writable = columns[WRITABLE] != NULL;
	c->audited = columns[AUDITED] != NULL;
	snprintf(c->wanted, sizeof(c->wanted), "%s", columns[WANTED]);
	c->before = strdup(columns[BEFORE]);
}

static enum status add(struct withdrawn *w, const struct withdrawal *withdrawal, struct error *err)
{
	if (w->count == w->room) {
		const size_t room = 2 * w->room + 64;
		struct withdrawal *list = reallocarray(w->list, room, sizeof(*list));

		if (!list)
			return error_no_memory(err);
		w->list = list;
		w->room = room;
	}
	w->list[w->count++] = *withdrawal;
	return STATUS_OK;
}

/* @owner has the hash of @old and the input; this fills in the rest. */
static enum status find_owner(const struct ledger *ledger, struct search *search,
			      const struct edid *old, struct owner *owner, struct error *err)
{
	const uint32_t input = owner->asked_input;
	struct issued issued;
	uint8_t first = 0;

	text_from_hex(owner->sha256, &first, 1);

	struct owner *cached = &search->owners[(first + input) % CACHED_OWNERS];

	if (cached->asked_input == input && !strcmp(cached->sha256, owner->sha256)) {
		*owner = *cached;
		return STATUS_OK;
	}
	if (history_find_owner(ledger, old, owner->sha256, input, &issued, &owner->exact, err))
		return err->status;
	owner->found = issued.found;
	owner->serial = issued.serial;
	owner->input = issued.input;
	*cached = *owner;
	return STATUS_OK;
}

static enum status note_change(const struct ledger *ledger, struct search *search,
			       const struct change *c, struct error *err)
{
	struct owner owner = { .asked_input = c->row.input };
	struct withdrawal other = c->row;
	struct edid old;

	if (!c->before)
		return error_no_memory(err);
	old.size = text_from_hex(c->before, old.bytes, sizeof(old.bytes));
	if (old.size >= EDID_BLOCK)
		stamp_unit_hash(&old, owner.sha256);
	const bool was_right = !strcmp(owner.sha256, c->wanted) &&
			       (c->verified || !edid_checksum(old.bytes, EDID_BLOCK));

	/* A chip that was right already is not written, however the attempt ends. */
	if (was_right && !c->writable && !c->audited)
		return STATUS_OK;
	if (!c->passed && !c->audited && add(search->withdrawn, &c->row, err))
		return err->status;
	if (old.size < EDID_BLOCK)
		return STATUS_OK;
	if (find_owner(ledger, search, &old, &owner, err))
		return err->status;
	if (!owner.found || (!c->audited && serial_is_same(&owner.serial, &c->row.serial)))
		return STATUS_OK;
	other.serial = owner.serial;
	other.input = owner.input;
	other.cause = owner.exact && c->verified ? CAUSE_REPLACED : CAUSE_MAYBE_REPLACED;
	if (c->audited)
		other.cause = CAUSE_AUDITED;
	return add(search->withdrawn, &other, err);
}

static enum status read_page(const struct ledger *ledger, void *context, struct error *err)
{
	struct search *search = context;
	const size_t known = search->withdrawn->count;
	const int64_t end = search->last_id + PAGE_SPAN;
	const char *writable = ledger->version < 3 ? "1 = 0" : "protection = 'writable'";
	const char *unit_and_input =
		ledger->version < 2 ? "id, 1" : "coalesce(first_id, id), coalesce(input, 1)";
	const char *scope = ledger->version < 3 ? "NULL" : "serial_scope";
	const char *audited = ledger->version < 3 ? "1 = 0" : FOUND_CHIPS_WRONG;
	char text[1536], from[24], to[24];

	snprintf(from, sizeof(from), "%lld", (long long)search->last_id);
	snprintf(to, sizeof(to), "%lld", (long long)end);
	/* Most rows are passes on an erased chip, which withdraw nothing. */
	snprintf(text, sizeof(text),
		 "SELECT id, %s, serial, serial_text, CASE WHEN " SQL_PASSED " THEN 1 END,"
		 " CASE WHEN exit_code = 0 THEN 1 END, coalesce(unit_sha256, ''),"
		 " coalesce(bytes_before, ''), %s, CASE WHEN %s THEN 1 END, CASE WHEN %s THEN 1 END"
		 " FROM attempts WHERE id > CAST($1 AS bigint) AND id <= CAST($2 AS bigint)"
		 " AND (%s OR (NOT (" SQL_PASSED " AND substr(bytes_before, 1, 64) = '%s')"
		 " AND unit_sha256 IS NOT NULL AND coalesce(exit_code, 0) NOT IN (4, 5, 7, 8)"
		 " AND (coalesce(bytes_after, '?') <> coalesce(bytes_before, '') OR %s)))"
		 " ORDER BY id LIMIT %d",
		 unit_and_input, scope, writable, audited, audited,
		 "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff", writable,
		 PAGE_ROWS);
	search->count = 0;

	const struct sql_query query = {
		.text = text, SQL_VALUES(from, to), .row = take_change, .context = search
	};
	enum status status = ledger_run(ledger, &query, err);

	for (size_t n = 0; n < search->count; n++) {
		if (!status)
			status = note_change(ledger, search, &search->changes[n], err);
		free(search->changes[n].before);
	}
	if (status)
		search->withdrawn->count = known;
	else if (search->count == PAGE_ROWS)
		search->last_id = search->changes[PAGE_ROWS - 1].row.id;
	else
		search->last_id = end;
	return status;
}

static int compare_numbers(int64_t a, int64_t b)
{
	return (a > b) - (a < b);
}

static int by_serial(const void *left, const void *right)
{
	const struct serial *a = &((const struct withdrawal *)left)->serial;
	const struct serial *b = &((const struct withdrawal *)right)->serial;

	if (a->numbered != b->numbered)
		return compare_numbers(a->numbered, b->numbered);
	if (a->number != b->number)
		return compare_numbers(a->number, b->number);
	return a->text[0] || b->text[0] ? strcmp(a->text, b->text) : strcmp(a->scope, b->scope);
}

static int by_serial_input_and_id(const void *left, const void *right)
{
	const struct withdrawal *a = left, *b = right;
	const int order = by_serial(a, b);

	if (order)
		return order;
	if (a->input != b->input)
		return compare_numbers(a->input, b->input);
	return compare_numbers(a->id, b->id);
}

struct interval {
	const struct withdrawal *from, *to;
	int64_t reissues;
};

static enum status count_reissues(const struct ledger *ledger, void *context, struct error *err)
{
	struct interval *between = context;
	const struct serial *serial = &between->from->serial;
	char number[12], from[24], to[24];

	snprintf(from, sizeof(from), "%lld", (long long)between->from->id);
	snprintf(to, sizeof(to), "%lld", (long long)between->to->id);
	return ledger_ask(
		ledger,
		(struct sql_query){
			.text = "SELECT count(*) FROM attempts WHERE " SQL_HAS_SERIAL
				" AND result = 'reissue'"
				" AND id + 0 BETWEEN CAST($3 AS bigint) AND CAST($4 AS bigint)",
			SQL_VALUES(serial_number_text(serial, number), serial->text, from, to) },
		&between->reissues, err);
}

struct audit_search {
	const struct serial *serial;
	int64_t last_pass;
};

static enum status find_passed_audit(const struct ledger *ledger, void *context, struct error *err)
{
	struct audit_search *search = context;
	char number[12];

	return ledger_ask(
		ledger,
		(struct sql_query){ .text = "SELECT max(id + 0) FROM attempts WHERE " SQL_IS_UNIT
					    " AND result = 'audit-pass'",
				    SQL_VALUES(SQL_UNIT(search->serial, number)) },
		&search->last_pass, err);
}

/*
 * Finds the id of the last of one serial's withdrawals that counts, or 0. A unit can lose its
 * serial only once, unless it is reissued. So if two units lost the same serial, they were chips
 * that came preloaded with a copy, and the real unit keeps its serial.
 */
static enum status find_last(struct ledger *ledger, const struct withdrawal *first,
			     const struct withdrawal *end, int64_t *last, struct error *err)
{
	const struct withdrawal *previous = NULL;
	bool copied = false;

	for (const struct withdrawal *w = first; w < end && !copied; w++) {
		struct interval between = { previous, w, 0 };

		if (w->cause != CAUSE_REPLACED)
			continue;
		if (previous && previous->input == w->input && previous->unit != w->unit) {
			if (ledger_persist(ledger, count_reissues, &between, err))
				return err->status;
			copied = !between.reissues;
		}
		previous = w;
	}
	*last = 0;
	for (const struct withdrawal *w = first; w < end; w++) {
		struct audit_search audit = { &w->serial, 0 };
		const bool is_certain = w->cause == CAUSE_SPOILED || w->cause == CAUSE_AUDITED;

		if (w->cause == CAUSE_AUDITED &&
		    ledger_persist(ledger, find_passed_audit, &audit, err))
			return err->status;
		if ((!copied || is_certain) && w->id > *last && w->id > audit.last_pass)
			*last = w->id;
	}
	return STATUS_OK;
}

/* Leaves one withdrawal for each serial, sorted by serial. */
static enum status condense(struct ledger *ledger, struct withdrawn *w, struct error *err)
{
	size_t kept = 0;

	qsort(w->list, w->count, sizeof(*w->list), by_serial_input_and_id);
	for (size_t first = 0, end = 0; first < w->count; first = end) {
		int64_t last = 0;

		while (end < w->count && !by_serial(&w->list[first], &w->list[end]))
			end++;
		if (find_last(ledger, &w->list[first], &w->list[end], &last, err))
			return err->status;
		w->list[kept] = w->list[first];
		w->list[kept++].id = last;
	}
	w->count = kept;
	return STATUS_OK;
}

enum status withdrawn_find(struct ledger *ledger, int64_t highest, struct withdrawn *withdrawn,
			   struct error *err)
{
	struct search *search = calloc(1, sizeof(*search));
	enum status status = STATUS_OK;

	if (!search)
		return error_no_memory(err);
	search->withdrawn = withdrawn;
	while (!status && search->last_id < highest)
		status = ledger_persist(ledger, read_page, search, err);
	free(search);
	return status || !withdrawn->count ? status : condense(ledger, withdrawn, err);
}

bool withdrawn_since(const struct withdrawn *withdrawn, const char *number, const char *text,
		     const char *scope, int64_t id)
{
	if (!withdrawn->count)
		return false;

	const struct withdrawal key = { .serial = serial_of(number, text, scope) };
	const struct withdrawal *found =
		bsearch(&key, withdrawn->list, withdrawn->count, sizeof(key), by_serial);

	return found && found->id > id;
}

void withdrawn_free(struct withdrawn *withdrawn)
{
	free(withdrawn->list);
	*withdrawn = (struct withdrawn){ 0 };
}
