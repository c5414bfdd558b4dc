/* What has changed between two polls of a connector. It touches no device. */
#pragma once

#include "diagnose/evidence.h"

#define CHANGES_TEXT 128

/* Adds an event for each change, at @at_ms after the watch began. */
void changes_note(struct watched *watched, const struct connector_evidence *before,
		  const struct connector_evidence *now, uint32_t at_ms);

/* Stores @now in @before, for the next poll. What could not be read now stays as it was. */
void changes_remember(struct connector_evidence *before, const struct connector_evidence *now);

/* Whether the output had gone off or to sleep after the first @count events. */
bool changes_is_resting(const struct watched *watched, size_t count, bool at_first);

/* What happened, as a clause. Returns @text. */
const char *changes_describe(const struct link_event *event, char text[CHANGES_TEXT]);
