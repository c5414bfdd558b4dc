/* The list of all fields, in words, for ddctool-yaml(5). */
#pragma once

/*
 * Calls @put for each kind of block, with its path and a NULL @text. Its fields follow, each with
 * its path and the values that it takes. A kind that can stand in two places is listed once.
 */
void catalogue_each(void (*put)(const char *path, const char *text));
