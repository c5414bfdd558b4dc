/* String literals with escapes, as C, Python, JSON, Lua and shells write them. */
#pragma once

#include "forms/reading.h"

void literal_read(const char *text, struct readings *readings);
