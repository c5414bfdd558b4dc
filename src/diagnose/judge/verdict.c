#include "diagnose/judge/verdict.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define APPEND(text, format)                                                 \
	do {                                                                 \
		const size_t used = strlen(text);                            \
		va_list args;                                                \
                                                                             \
		va_start(args, format);                                      \
		vsnprintf((text) + used, VERDICT_TEXT - used, format, args); \
		va_end(args);                                                \
	} while (0)

/* The index for a new element. If the list is full, the last one is overwritten. */
static size_t next_place(size_t *count)
{
	*count += *count < VERDICT_MAX;
	return *count - 1;
}

struct fault *verdict_fault(struct verdict *v, const char *format, ...)
{
	struct fault *fault = &v->faults[next_place(&v->count)];

	*fault = (struct fault){ .cause = v->cause, .certain = true };
	APPEND(fault->message, format);
	return fault;
}

void fault_say(struct fault *fault, const char *format, ...)
{
	APPEND(fault->message, format);
}

bool fault_no_fix(struct fault *fault, const char *format, ...)
{
	fault->fix[0] = fault->keep[0] = fault->undo[0] = '\0';
	if (!fault->obstacle[0])
		APPEND(fault->obstacle, format);
	return false;
}

void fault_share_fix(struct fault *fault, const struct fault *earlier)
{
	memcpy(fault->fix, earlier->fix, sizeof(fault->fix));
	memcpy(fault->obstacle, earlier->obstacle, sizeof(fault->obstacle));
	memcpy(fault->keep, earlier->keep, sizeof(fault->keep));
	memcpy(fault->undo, earlier->undo, sizeof(fault->undo));
	fault->follows = true;
}

void texts_add(struct texts *texts, const char *format, ...)
{
	char *text = texts->all[next_place(&texts->count)];

	text[0] = '\0';
	APPEND(text, format);
}

size_t verdict_count(const struct verdict *v)
{
	size_t count = 0;

	for (size_t n = 0; n < v->count; n++)
		count += !v->faults[n].follows;
	return count;
}

const struct fault *verdict_find(const struct verdict *v, enum cause cause)
{
	for (const struct fault *fault = v->faults; fault < v->faults + v->count; fault++)
		if (fault->cause == cause)
			return fault;
	return NULL;
}
