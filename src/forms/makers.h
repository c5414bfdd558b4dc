/* The makers' long names, from hwdata. */
#pragma once

#include <stdio.h>

/* Each line of the list is a maker's three letters, a tab and its name. NULL if there is none. */
FILE *makers_open(void);
