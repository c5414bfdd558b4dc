/* The report of how two EDIDs differ. Its text has each change once, and its JSON every view. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

/* Reports the bytes that differ under @key, as data or as messages. Returns how many they are. */
size_t changes_show(struct cli *cli, const char *key, const struct edid *a, const struct edid *b,
		    bool as_data);

/* For diff: the fields as data, or the bytes if no field tells. Returns how many bytes differ. */
size_t changes_show_diff(struct cli *cli, const struct edid *a, const struct edid *b);

/* Tells what of @a is gone or different in @b, and reports those fields under @key. */
void changes_show_lost(struct cli *cli, const char *key, const struct edid *a,
		       const struct edid *b);

/* For an edit: what the user gets and loses in words, and then all else by field. */
void changes_show_edit(struct cli *cli, const struct edid *a, const struct edid *b);
