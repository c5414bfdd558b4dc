/* An EDID and its parts, in a line of text and as JSON. */
#pragma once

#include "cli/command.h"
#include "edid/modes/timing.h"

/* The identity as an object; null if @edid is nothing like one. */
json_t *report_identity(const struct edid *edid);

/* Puts the identity into @line, or else what the bytes are, and returns it. */
const char *report_describe(const struct edid *edid, char *line, size_t size);

/* Each returns an object, and puts the same into @line as text. */
json_t *report_timing(const struct timing *timing, char *line, size_t size);
json_t *report_range(const struct range_limits *range, char *line, size_t size);
