/* The ddctool that a boot unit runs as root. */
#pragma once

#include "base/error.h"

#include <limits.h>

/* This program, if only root can change it. Otherwise a copy, which this makes. */
enum status program_provide(char path[PATH_MAX], struct error *err);

/* Removes @path if it is such a copy. */
void program_discard(const char *path);
