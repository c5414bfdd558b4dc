/* String literals with escapes, as C, Python, JSON, Lua and shells write them. */
#pragma once

#include "forms/candidate.h"

void literal_read(const char *text, struct parse_candidates *candidates);
