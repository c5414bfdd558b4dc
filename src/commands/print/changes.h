/* The report of how two EDIDs differ. Its text has each change once, and its JSON every view. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

/* Reports the bytes that differ under @key, as data or as messages. Returns how many they are. */
size_t changes_show(struct cli *cli, const char *key, const struct edid *a, const struct edid *b,
		    bool as_data);

/* For diff: the fields as data, or the bytes if no field tells. Returns how many bytes differ. */
size_t changes_show_diff(struct cli *cli, const struct edid *a, const struct edid *b);

/* Tells which fields of @a are gone or different in @b, and reports them under @key. */
void changes_show_lost(struct cli *cli, const char *key, const struct edid *a,
		       const struct edid *b);

/* For an edit: the modes in the words of @summary, which it takes over, and all else by field. */
void changes_show_edit(struct cli *cli, const struct edid *a, const struct edid *b,
		       json_t *summary);
