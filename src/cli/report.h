/* JSON reports. Fields are only ever added: scripts depend on them. */
#pragma once

#include "base/error.h"

#include <jansson.h>

/* Sets a field, and takes over @value. */
void report_set(json_t *object, const char *key, json_t *value);
void report_count(json_t *object, const char *key, uint64_t value);

/* A JSON string that is valid UTF-8 whatever @text holds; null for NULL or "". */
json_t *report_text(const char *text);
json_t *report_hex(const uint8_t *bytes, size_t size);

/* Adds the fields that every report has. */
void report_finish(json_t *object, enum status status, const struct error *err);

/* Calls report_finish(), and prints @object on one line. */
void report_print(json_t *object, enum status status, const struct error *err);

/* Like report_print(), where the opening brace and some fields have been printed already. */
void report_print_rest(json_t *object, enum status status, const struct error *err);
