/* Random evidence, such as diagnose could gather. */
#pragma once

#include "diagnose/evidence.h"

/* For the caller to free(). NULL without memory. */
struct evidence *machines_draw(void);
