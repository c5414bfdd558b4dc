/* Edits chosen by number, for the property tests and the fuzzer. */
#pragma once

#include "edid/modes/timing.h"
#include "edit/editor.h"

/* Applies the edit that @choice stands for, as a run of its own. @edid is unchanged on a refusal.
 */
enum status edits_try(struct edid *edid, uint32_t choice, struct error *err);
