/* Reads the files that configure boot loaders and initramfs tools. Nothing is run. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define SETTING_SIZE 256

/* The first path that fits the glob @pattern, which may have braces. @path may be NULL. */
bool settings_find(const char *pattern, char path[SETTING_SIZE]);

/*
 * The @n-th line that matches the extended @regex, in the files that fit @pattern. The last group
 * of @regex goes to @value, which may be NULL.
 */
bool settings_match(const char *pattern, const char *regex, size_t n, char value[SETTING_SIZE]);

/* Whether one of those files, which may be binary, has drm.edid_firmware naming @file. */
bool settings_name_firmware(const char *pattern, const char *file);

/* Whether @text, which may hold several command lines, has drm.edid_firmware naming @file. */
bool settings_text_names_firmware(const char *text, const char *file);

/* The number of the last line of @path that is neither blank nor a comment; 0 if there is none. */
size_t settings_last_line(const char *path);
