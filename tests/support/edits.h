/* The options of edit_options.txt, chosen by number, for the property tests, walks and fuzzer. */
#pragma once

#include "edit/engine.h"

struct edit_option {
	const char *name;
	const char *value; /* NULL if it takes none */
};

/* From the rows for @use, or from all if that is NULL. With @name, only that option. */
struct edit_option edits_option(uint32_t choice, const char *use, const char *name);

/* The usual operation that @choice stands for. */
enum status edits_choose(struct operation *operation, uint32_t choice, struct error *err);

/* Each applies one operation, which may add blocks. @edid is unchanged on a refusal. */
enum status edits_do(struct edid *edid, const char *name, const char *text, struct error *err);
enum status edits_try(struct edid *edid, uint32_t choice, struct error *err);
