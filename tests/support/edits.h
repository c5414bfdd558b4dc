/* Edits chosen by number, for the property tests and the fuzzer. */
#pragma once

#include "edit/engine.h"

#define EDITS_TEXT_SIZE 32

/* The operation that @choice stands for. It points into @text. */
enum status edits_choose(struct operation *operation, char text[EDITS_TEXT_SIZE], uint32_t choice,
			 struct error *err);

/* Each applies one operation, which may add blocks. @edid is unchanged on a refusal. */
enum status edits_do(struct edid *edid, const char *name, const char *text, struct error *err);
enum status edits_try(struct edid *edid, uint32_t choice, struct error *err);
