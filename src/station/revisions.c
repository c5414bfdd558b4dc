/*
 * The table `revisions` has a row for each revision of a product, with the hash of its templates.
 * The order in which the rows were added is the order of the revisions. A unit's revision is that
 * of the last attempt that may have written its chip.
 */
#include "station/revisions.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

/* The first schema with revisions. A reader may have an older one. */
#define FIRST_VERSION 3

/*
 * A replaced revision has a second row, with this after its name and its successor in place of the
 * hash. No name has a tab, so older releases pass over that row, and the schema stays as it is.
 */
#define REPLACED "\treplaced"

static void take_text(void *text, const char *const *columns)
{
	snprintf(text, REVISION_SIZE, "%s", text_or(columns[0], ""));
}

static enum status find(const struct ledger *ledger, const char *product, const char *name,
			char known[REVISION_SIZE], struct error *err)
{
	const struct sql_query query = {
		.text = "SELECT templates_sha256 FROM revisions WHERE job_product = $1 AND "
			"revision = $2",
		SQL_VALUES(product, name),
		.row = take_text,
		.context = known,
	};

	known[0] = '\0';
	return ledger->version < FIRST_VERSION ? STATUS_OK : ledger_run(ledger, &query, err);
}

static enum status find_successor(const struct ledger *ledger, const char *product,
				  const char *name, char successor[REVISION_SIZE],
				  struct error *err)
{
	char key[2 * REVISION_SIZE];

	snprintf(key, sizeof(key), "%s" REPLACED, name);
	return find(ledger, product, key, successor, err);
}

static enum status add(const struct ledger *ledger, const char *product, const char *name,
		       const char *value, struct error *err)
{
	char when[24];

	return ledger_run(ledger,
			  &(struct sql_query){
				  .text = "INSERT INTO revisions (number, job_product, "
					  "revision, templates_sha256, time)"
					  " SELECT coalesce(max(number), 0) + 1, $1, $2, $3, $4 "
					  "FROM revisions",
				  SQL_VALUES(product, name, value, ledger_time(time(NULL), when)) },
			  err);
}

enum status revisions_check(const struct ledger *ledger, const struct revision *r, bool adds,
			    struct error *err)
{
	char known[REVISION_SIZE] = "";

	if (!r->name || ledger->version < FIRST_VERSION)
		return STATUS_OK;
	if (find(ledger, r->product, r->name, known, err))
		return err->status;
	if (!known[0])
		return adds ? add(ledger, r->product, r->name, r->templates_sha256, err) :
			      STATUS_OK;
	if (!strcmp(known, r->templates_sha256))
		return STATUS_OK;
	error_set_unchanged(err, STATUS_REFUSED,
			    "the ledger has revision %s of %s with other templates", r->name,
			    r->product);
	return error_hint(
		err, "if a template or the order of the inputs has changed, give the job a new "
		     "revision; otherwise update this checkout");
}

enum status revisions_note_replaced(const struct ledger *ledger, const struct revision *r,
				    struct error *err)
{
	char key[2 * REVISION_SIZE], successor[REVISION_SIZE];

	for (const char *const *name = r->replaces; name && *name; name++) {
		snprintf(key, sizeof(key), "%s" REPLACED, *name);
		if (find(ledger, r->product, key, successor, err) ||
		    (!successor[0] && add(ledger, r->product, key, r->name, err)))
			return err->status;
	}
	return STATUS_OK;
}

enum status revisions_check_replaced(const struct ledger *ledger, const struct revision *r,
				     struct error *err)
{
	char successor[REVISION_SIZE] = "";

	if (r->name && find_successor(ledger, r->product, r->name, successor, err))
		return err->status;
	if (!successor[0])
		return STATUS_OK;
	error_set_unchanged(err, STATUS_REFUSED, "revision %s of %s is replaced by %s", r->name,
			    r->product, successor);
	return error_hint(err,
			  "update this station's job; --downgrade gives that revision on purpose");
}

enum status revisions_find_later(const struct ledger *ledger, const struct revision *r,
				 const char *unit, const struct serial *serial,
				 char later[REVISION_SIZE], struct error *err)
{
	char number[12];
	const struct sql_query query = {
		.text = "SELECT theirs.revision FROM revisions theirs, revisions ours"
			" WHERE ours.job_product = $5 AND ours.revision = $6"
			" AND theirs.job_product = $5 AND theirs.number > ours.number"
			" AND theirs.revision = (SELECT revision FROM attempts WHERE (unit_sha256 "
			"= $4 OR " SQL_IS_UNIT
			") AND job_product = $5 AND unit_sha256 IS NOT NULL AND " SQL_REACHED_CHIP
			" ORDER BY id + 0 DESC LIMIT 1)",
		SQL_VALUES(SQL_UNIT(serial, number), unit, r->product, r->name),
		.row = take_text,
		.context = later,
	};
	char successor[REVISION_SIZE] = "";

	later[0] = '\0';
	if (!r->name || ledger->version < FIRST_VERSION)
		return STATUS_OK;
	if (ledger_run(ledger, &query, err) ||
	    (later[0] && find_successor(ledger, r->product, later, successor, err)))
		return err->status;
	/* A dry run has not stored the job's list of replaced revisions, so apply it here. */
	for (const char *const *name = r->replaces; name && *name; name++)
		if (!strcmp(*name, later))
			later[0] = '\0';
	if (successor[0])
		later[0] = '\0';
	return STATUS_OK;
}
