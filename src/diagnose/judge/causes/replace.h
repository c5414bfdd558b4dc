/* Fixes that give Linux another EDID, where it cannot get the monitor's from the chip. */
#pragma once

#include "diagnose/judge/verdict.h"

/* Each returns whether @fault now has its fix. */
bool replace_with_read(struct verdict *verdict, struct fault *fault);
bool replace_with_repair(struct verdict *verdict, struct fault *fault);

/* Tries the monitor's own EDID, then a guess at it, and last a generic one. */
void replace_with_best(struct verdict *verdict, struct fault *fault);

/* Creates an EDID from @base that prefers the mode of --mode, if that is for this connector. */
bool replace_with_asked_mode(struct verdict *verdict, struct fault *fault,
			     const struct remedy *base);
