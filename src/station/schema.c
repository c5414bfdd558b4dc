#include "station/schema.h"

#include <stdio.h>
#include <string.h>

#define VERSION_1                                                                                  \
	"CREATE TABLE ledger_schema (version integer NOT NULL);"                                   \
	"INSERT INTO ledger_schema VALUES (1);"                                                    \
	"CREATE TABLE serials (serial bigint UNIQUE, serial_text text UNIQUE);"                    \
	"CREATE TABLE attempts (id %s, time text NOT NULL, station text NOT NULL,"                 \
	" target text NOT NULL, chip text, serial bigint, serial_text text, result text NOT NULL," \
	" exit_code integer, duration_ms bigint, message text, template_sha256 text NOT NULL,"     \
	" unit_sha256 text, bytes_before text, bytes_after text);"                                 \
	"CREATE INDEX attempts_by_serial ON attempts (serial);"                                    \
	"CREATE INDEX attempts_by_text ON attempts (serial_text);"                                 \
	"CREATE INDEX attempts_by_unit ON attempts (unit_sha256)"

/* A migration only adds columns, so no row is rewritten and a running station can go on. */
#define TO_VERSION_2                                       \
	"ALTER TABLE attempts ADD COLUMN product text;"    \
	"ALTER TABLE attempts ADD COLUMN input integer;"   \
	"ALTER TABLE attempts ADD COLUMN first_id bigint;" \
	"ALTER TABLE attempts ADD COLUMN label text;"      \
	"ALTER TABLE attempts ADD COLUMN reissue integer;" \
	"UPDATE ledger_schema SET version = 2"

/* A label can be too long for an index, so only its start is in one. */
#define TO_VERSION_3                                                                               \
	"ALTER TABLE attempts ADD COLUMN reason text;"                                             \
	"ALTER TABLE attempts ADD COLUMN scan text;"                                               \
	"ALTER TABLE attempts ADD COLUMN after_hook text;"                                         \
	"ALTER TABLE attempts ADD COLUMN job_product text;"                                        \
	"ALTER TABLE attempts ADD COLUMN revision text;"                                           \
	"ALTER TABLE attempts ADD COLUMN fixture text;"                                            \
	"ALTER TABLE attempts ADD COLUMN input_name text;"                                         \
	"ALTER TABLE attempts ADD COLUMN operator text;"                                           \
	"ALTER TABLE attempts ADD COLUMN work_order text;"                                         \
	"ALTER TABLE attempts ADD COLUMN protection text;"                                         \
	"ALTER TABLE attempts ADD COLUMN serial_scope text;"                                       \
	"CREATE TABLE revisions (number bigint NOT NULL UNIQUE, job_product text NOT NULL,"        \
	" revision text NOT NULL, templates_sha256 text NOT NULL, time text NOT NULL,"             \
	" UNIQUE (job_product, revision));"                                                        \
	"CREATE INDEX attempts_by_label ON attempts (substr(label, 1, 200)) WHERE label IS NOT "   \
	"NULL;"                                                                                    \
	"CREATE INDEX attempts_by_scan ON attempts (substr(scan, 1, 200)) WHERE scan IS NOT NULL;" \
	"CREATE INDEX attempts_by_station ON attempts (station, time);"                            \
	"CREATE INDEX attempts_by_product ON attempts (product, serial);"                          \
	"UPDATE ledger_schema SET version = 3"

/* Building an index reads every row. */
#define MIGRATION_MS (5 * 60 * 1000)

enum status schema_version(const struct ledger *ledger, int64_t *version, struct error *err)
{
	struct ledger_numbers tables = { .wanted = 2 };

	*version = 0;
	if (ledger_run(ledger,
		       &(struct sql_query){ .text = ledger->driver->survey,
					    .row = ledger_numbers,
					    .context = &tables },
		       err))
		return err->status;
	if (!tables.value[0])
		return tables.value[1] ? error_set(err, STATUS_REFUSED,
						   "the ledger's file is some other database") :
					 STATUS_OK;
	if (ledger_ask(ledger,
		       (struct sql_query){ .text = "SELECT max(version) FROM ledger_schema" },
		       version, err))
		return err->status;
	if (*version >= 1 && *version <= LEDGER_VERSION)
		return STATUS_OK;
	error_set(err, STATUS_REFUSED,
		  "the ledger has schema version %lld, and this ddctool knows %d",
		  (long long)*version, LEDGER_VERSION);
	return error_hint(err, "a newer ddctool made it: upgrade this station");
}

enum status schema_upgrade(const struct ledger *ledger, void *found, struct error *err)
{
	char text[sizeof(VERSION_1) + 64];
	int64_t version;

	/* Another station may have migrated the ledger meanwhile. */
	if (schema_version(ledger, &version, err))
		return err->status;
	if (version == LEDGER_VERSION)
		return STATUS_OK;
	*(int64_t *)found = version;
	snprintf(text, sizeof(text), VERSION_1, ledger->driver->id_type);
	if (!version && ledger_run(ledger, &(struct sql_query){ .text = text }, err))
		return err->status;

	struct ledger slow = *ledger;

	if (version)
		slow.place.deadline_ms = MIGRATION_MS;
	if (!ledger_run(ledger, &(struct sql_query){ .text = ledger->driver->migrate }, err) &&
	    (version >= 2 ||
	     !ledger_run(ledger, &(struct sql_query){ .text = TO_VERSION_2 }, err)) &&
	    !ledger_run(&slow, &(struct sql_query){ .text = TO_VERSION_3 }, err))
		return STATUS_OK;
	/* Each further try would stall the running stations again. */
	return err->kind == ERROR_LOCKED ? error_reword(err, STATUS_NO_DEVICE, "%s", err->cause) :
					   err->status;
}
