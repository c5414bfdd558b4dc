#include "station/anchor.h"

#include "station/result.h"
#include "station/schema.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SELECT_ROW                                                                             \
	"SELECT id, result, time || ' ' || station || ' ' || target || ' ' || template_sha256" \
	" || ' ' || coalesce(unit_sha256, '') FROM attempts "

static void take_row(void *context, const char *const *columns)
{
	struct anchor *anchor = context;

	anchor->id = strtoll(columns[0], NULL, 10);
	anchor->is_finished = result_from_name(columns[1]) != RESULT_INTERRUPTED;
	sha256_hex((const uint8_t *)columns[2], strlen(columns[2]), anchor->digest);
}

enum status anchor_take(const struct ledger *ledger, int64_t id, struct anchor *anchor,
			struct error *err)
{
	char number[24];
	struct sql_query query = { .text = SELECT_ROW "WHERE id = CAST($1 AS bigint)",
				   SQL_VALUES(number),
				   .row = take_row,
				   .context = anchor };

	snprintf(number, sizeof(number), "%lld", (long long)id);
	if (!id) {
		query.text = SELECT_ROW "ORDER BY id DESC LIMIT 1";
		query.count = 0;
	}
	*anchor = (struct anchor){ 0 };
	return ledger_run(ledger, &query, err);
}

enum status anchor_check(const struct ledger *ledger, const struct anchor *anchor,
			 struct error *err)
{
	struct anchor found;
	int64_t version;

	if (schema_version(ledger, &version, err) && version <= LEDGER_VERSION)
		return err->status == STATUS_REFUSED ?
			       ledger_refuse_lost("is another database", err) :
			       err->status;
	if (version < ledger->version)
		return ledger_refuse_lost(version ? "has an older schema" : "has lost its tables",
					  err);
	if (!anchor->id)
		return STATUS_OK;
	if (anchor_take(ledger, anchor->id, &found, err))
		return err->status;
	if (!strcmp(found.digest, anchor->digest) && found.is_finished >= anchor->is_finished)
		return STATUS_OK;
	return ledger_refuse_lost("no longer has this station's last row", err);
}
