/* Lists of numbers in any radix and layout, among addresses, comments and other text. */
#pragma once

#include "forms/reading.h"

void list_read(const char *text, struct readings *readings);
