/* Lists of numbers in any radix and layout, among addresses, comments and other text. */
#pragma once

#include "forms/candidate.h"

void list_read(const char *text, struct parse_candidates *candidates);
