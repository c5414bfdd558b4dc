/* Holds the result of an edit against what Linux will make of it. */
#pragma once

#include "edid/modes/request.h"
#include "edit/editor.h"

/* What an edit is meant to do to Linux's modes. With all at zero, it is meant to do nothing. */
struct intent {
	const struct request *adds, *removes;
	bool prefers; /* what it adds */
	uint32_t most_khz; /* removes the modes above it */
	uint32_t least_hz, most_hz; /* removes the inferred modes outside of these */
	bool drops_420; /* removes the modes that exist in 4:2:0 alone */
	bool changes_vrr;
};

/*
 * Where Linux would infer other modes than from the sealed @before, narrows the range limits and
 * lists the modes that it would lose. Notes what still differs. STATUS_REFUSED if the intent is not
 * met.
 */
enum status settle(struct editor *editor, const struct edid *before, const struct intent *intent);
