/* Takes serial numbers and names out of evidence, so that it can be shown to anyone. */
#pragma once

#include "diagnose/evidence.h"

/* The findings stay the same. @names, which ends with NULL, has the host's and the users'. */
void anonymous_make(struct evidence *all, const char *const *names);
