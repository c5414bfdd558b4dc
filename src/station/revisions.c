#include "station/revisions.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

/* The first schema with revisions. A reader may have an older one. */
#define FIRST_VERSION 3

static void take_text(void *text, const char *const *columns)
{
	snprintf(text, REVISION_SIZE, "%s", text_or(columns[0], ""));
}

static enum status add(const struct ledger *ledger, const struct revision *r, struct error *err)
{
	char when[24];

	return ledger_run(
		ledger,
		&(struct sql_query){ .text = "INSERT INTO revisions (number, job_product, "
					     "revision, templates_sha256, time)"
					     " SELECT coalesce(max(number), 0) + 1, $1, $2, $3, $4 "
					     "FROM revisions",
				     SQL_VALUES(r->product, r->name, r->templates_sha256,
						ledger_time(time(NULL), when)) },
		err);
}

enum status revisions_check(const struct ledger *ledger, const struct revision *r, bool adds,
			    struct error *err)
{
	char known[REVISION_SIZE] = "";
	const struct sql_query query = {
		.text = "SELECT templates_sha256 FROM revisions WHERE job_product = $1 AND "
			"revision = $2",
		SQL_VALUES(r->product, r->name),
		.row = take_text,
		.context = known,
	};

	if (!r->name || ledger->version < FIRST_VERSION)
		return STATUS_OK;
	if (ledger_run(ledger, &query, err))
		return err->status;
	if (!known[0])
		return adds ? add(ledger, r, err) : STATUS_OK;
	if (!strcmp(known, r->templates_sha256))
		return STATUS_OK;
	error_set(err, STATUS_REFUSED,
		  "the ledger has revision %s of %s with other templates; nothing changed", r->name,
		  r->product);
	return error_hint(
		err, "if a template or the order of the inputs has changed, give the job a new "
		     "revision; otherwise update this checkout");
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

	later[0] = '\0';
	return r->name && ledger->version >= FIRST_VERSION ? ledger_run(ledger, &query, err) :
							     STATUS_OK;
}
