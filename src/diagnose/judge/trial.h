/*
 * A fix is tried before it is printed: the edit engine makes the EDID, the models of Linux and of
 * the driver take it, and the result is judged again.
 */
#pragma once

#include "diagnose/judge/verdict.h"

/* Adds the option --@name with a value. */
void remedy_add(struct remedy *remedy, const char *name, const char *format, ...) PRINTF(3, 4);

/* Adds @options as they are typed, with no spaces in their values. */
void remedy_add_typed(struct remedy *remedy, const char *options);

/* Gives @fault the fix, if @remedy cures it. Otherwise it gives the reason, and returns false. */
bool trial_remedy(struct verdict *verdict, struct fault *fault, const struct remedy *remedy);

/* Whether @fault would be gone with @edid in the kernel. If not, it gives the reason. */
bool trial_edid(const struct verdict *verdict, struct fault *fault, const struct edid *edid);
