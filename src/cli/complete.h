/* The words that a shell may complete, from the same tables as the parser's. */
#pragma once

#include <stddef.h>

/* The word on which the scripts in completions/ call ddctool. It is no command for users. */
#define COMPLETE_COMMAND "__complete"

/*
 * Prints a line for each word that the last of @words may become. A line ":files" says that a
 * file's name would do too.
 */
void complete_words(char *const *words, size_t count);
