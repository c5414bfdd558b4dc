/* The operations of one edit in the order in which they are done, and what they ask of a mode. */
#pragma once

#include "edid/linux/modes.h"
#include "edit/operation.h"

struct sequence {
	const struct operation *const *order;
	size_t count;
};

/* Whether @mode is the one that @request names. False if @request is NULL. */
bool sequence_is_named(const struct request *request, const struct linux_mode *mode);

/* The first of @modes that @request names, or NULL. */
const struct linux_mode *sequence_find_named(const struct request *request,
					     const struct linux_modes *modes);

/* Whether @mode must be absent: an operation removes it, and no later one asks for it again. */
bool sequence_bans(struct sequence sequence, const struct linux_mode *mode);

/* Whether any operation adds @mode. */
bool sequence_adds(struct sequence sequence, const struct linux_mode *mode);

/* Whether any operation removes @mode, or the code by which it may have been listed. */
bool sequence_removes(struct sequence sequence, const struct linux_mode *mode);
