/* What must hold of any evidence, for the property test and the fuzzer. */
#pragma once

#include "diagnose/evidence.h"

/* Returns the rule that is broken, or NULL. It makes @all anonymous. */
const char *judging_check(struct evidence *all);
