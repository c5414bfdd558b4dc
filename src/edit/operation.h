/* One change to an EDID, as an option of edit or create names it. */
#pragma once

#include "edid/blocks/descriptor.h"
#include "edid/blocks/traits.h"
#include "edit/intent.h"
#include "edit/port.h"

struct operation_type;

/* Each type uses the arguments that concern it. */
struct operation {
	const struct operation_type *type;
	const char *text; /* as it was typed, or NULL. It must outlast the operation */

	struct request mode;
	uint32_t clock_khz, min_hz, max_hz, bits, channels;
	uint32_t number; /* a serial, product code, week, year or physical address */
	struct screen_size size;
	struct luminance nits; /* as for edit_hdr(); a peak of 0 stands for from-displayid */
	enum port port;
	size_t offset; /* for "set" by offset, with @number as the byte */
	size_t place; /* for "text": which of the strings, from 0 */
	const struct edid *source; /* for "audio-from"; the caller reads it */
};

/* Turns @operation->text into the arguments. STATUS_USAGE names the rule that it breaks. */
typedef enum status operation_parser(struct operation *operation, struct error *err);

struct operation_type {
	const char *name;
	operation_parser *parse; /* may be NULL */
	enum status (*apply)(struct editor *editor, const struct operation *operation);
	struct intent intent;
	/* Adds what depends on the arguments. May be NULL. */
	void (*declare)(const struct operation *operation, struct intent *intent);
	uint32_t min, max; /* for a number */
	bool reads_source, sets_port;
};

/* The operation's intent, which may hold pointers into @operation. */
static inline struct intent operation_intent(const struct operation *operation)
{
	struct intent intent = operation->type->intent;

	if (operation->type->declare)
		operation->type->declare(operation, &intent);
	return intent;
}
