/* Lists of the bytes in which two EDIDs differ. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

/* Reports the changes from @a to @b under @key, as data or as messages. Returns how many bytes. */
size_t changes_show(struct cli *cli, const char *key, const struct edid *a, const struct edid *b,
		    bool as_data);
