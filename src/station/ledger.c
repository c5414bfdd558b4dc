#include "station/ledger.h"

#include "transport/clock.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define PAUSE_NS (250 * MS)

enum status ledger_run(const struct ledger *ledger, const struct sql_query *query,
		       struct error *err)
{
	return ledger->driver->run(ledger->sql, &ledger->place, query, err) ?
		       error_prefix(err, "the ledger") :
		       STATUS_OK;
}

static enum status execute(const struct ledger *ledger, const char *text, struct error *err)
{
	return ledger_run(ledger, &(struct sql_query){ .text = text }, err);
}

void ledger_numbers(void *context, const char *const *columns)
{
	struct ledger_numbers *numbers = context;

	for (size_t i = 0; i < numbers->wanted; i++)
		if (columns[i])
			numbers->value[i] = strtoll(columns[i], NULL, 10);
}

enum status ledger_ask(const struct ledger *ledger, struct sql_query query, int64_t *answer,
		       struct error *err)
{
	struct ledger_numbers numbers = { .value = { *answer }, .wanted = 1 };

	query.row = ledger_numbers;
	query.context = &numbers;

	const enum status status = ledger_run(ledger, &query, err);

	*answer = numbers.value[0];
	return status;
}

enum status ledger_refuse_lost(const char *what, struct error *err)
{
	error_set_kind(err, ERROR_LOST, STATUS_REFUSED,
		       "the ledger %s: it was removed, replaced or rolled back, so a serial could "
		       "be given twice",
		       what);
	return error_hint(
		err,
		"stop all stations on this ledger, and see A RESTORED LEDGER in ddctool-ledger(1)");
}

enum status ledger_follow_name(struct ledger *ledger, struct error *err)
{
	struct stat st;

	if (ledger_is_url(ledger->place.where))
		return STATUS_OK;
	if (stat(ledger->place.where, &st))
		return errno == ENOENT ?
			       ledger_refuse_lost("has no file any more", err) :
			       error_set(err, STATUS_NO_DEVICE, "cannot find the ledger: %m");
	if (ledger->inode && (st.st_ino != ledger->inode || st.st_dev != ledger->device))
		ledger_close(ledger);
	ledger->inode = st.st_ino;
	ledger->device = st.st_dev;
	return STATUS_OK;
}

enum status ledger_connect(struct ledger *ledger, struct error *err)
{
	if (ledger->driver->open(&ledger->sql, &ledger->place, err))
		error_prefix(err, "cannot open the ledger");
	else if (!ledger->place.writes || !ledger->version ||
		 !execute(ledger, ledger->driver->tune, err))
		return STATUS_OK;
	ledger_close(ledger);
	return err->status;
}

void ledger_close(struct ledger *ledger)
{
	if (ledger->sql)
		ledger->driver->close(ledger->sql);
	ledger->sql = NULL;
}

enum status ledger_persist(struct ledger *ledger, ledger_work *work, void *context,
			   struct error *err)
{
	const uint64_t began = clock_now(clock_host());
	/* The time limit runs from the start of an outage, not from each fixture's turn. */
	const bool queued = ledger->last_failure && began - ledger->last_failure < PAUSE_NS;

	ledger->down_since = queued ? ledger->down_since : began;
	for (uint32_t tries = 1;; tries++) {
		const enum status status = !ledger->sql && ledger_connect(ledger, err) ?
						   err->status :
						   work(ledger, context, err);

		ledger->last_failure = status == STATUS_RETRY ? clock_now(clock_host()) : 0;
		if (status != STATUS_RETRY)
			return status;
		ledger_close(ledger);
		if ((tries > 1 || queued) &&
		    ledger->last_failure - ledger->down_since >= ledger->patience_s * SECOND)
			return error_reword(err, STATUS_NO_DEVICE, "%s", err->cause);
		if (tries == 2 && ledger->notice)
			ledger->notice("note: the ledger cannot be reached; trying again");
		if (tries > 1)
			clock_sleep(clock_host(), PAUSE_NS);
	}
}

struct transaction {
	ledger_work *work;
	void *context;
	bool unsettled; /* the transaction may still be open */
};

static enum status transact_once(const struct ledger *ledger, void *context, struct error *err)
{
	struct transaction *t = context;

	if (!execute(ledger, ledger->driver->begin, err) && !t->work(ledger, t->context, err) &&
	    !execute(ledger, "COMMIT", err))
		return STATUS_OK;
	t->unsettled =
		err->status != STATUS_RETRY && execute(ledger, "ROLLBACK", &(struct error){ 0 });
	return err->status;
}

enum status ledger_transact(struct ledger *ledger, ledger_work *work, void *context,
			    struct error *err)
{
	struct transaction t = { work, context, false };
	const enum status status = ledger_persist(ledger, transact_once, &t, err);

	if (t.unsettled)
		ledger_close(ledger);
	return status;
}

#define SINCE_VERSION_3                                                                          \
	"'' AS input_name, '' AS scan, '' AS reason, '' AS serial_scope, '' AS job_product, '' " \
	"AS revision, '' AS "                                                                    \
	"protection"

const char *ledger_attempts(const struct ledger *ledger)
{
	if (ledger->version == 1)
		return "(SELECT *, '' AS label, 1 AS input, CAST(NULL AS text) AS "
		       "product, " SINCE_VERSION_3 " FROM attempts) AS attempts";
	return ledger->version == 2 ? "(SELECT *, " SINCE_VERSION_3 " FROM attempts) AS attempts" :
				      "attempts";
}

const char *ledger_time(time_t when, char text[24])
{
	struct tm tm;

	strftime(text, 24, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&when, &tm));
	return text;
}
