/* The fixes that offer a mode in a timing that gets through. */
#pragma once

#include "diagnose/judge/verdict.h"

/* Each returns whether @fault now has its fix. The first is for a listed mode that is refused. */
bool timings_fix_listed(struct verdict *verdict, struct fault *fault,
			const struct linux_mode *mode);

/* For the mode that the user wrote as @text. */
bool timings_fix_unlisted(struct verdict *verdict, struct fault *fault, const char *text);

/* Prefers some mode that is slower than @mode, so that there is a picture at all. */
bool timings_fix_slower(struct verdict *verdict, struct fault *fault,
			const struct linux_mode *mode);
