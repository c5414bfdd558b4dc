/* Opens a ledger by its name, and creates or migrates it where needed. */
#pragma once

#include "station/ledger.h"

/* For a writer, an older schema is migrated. A newer one is refused untouched. */
enum status ledger_open(struct ledger *ledger, struct error *err);

/* Whether @where is neither a URL nor what might have been meant for one. */
bool ledger_is_path(const char *where);
