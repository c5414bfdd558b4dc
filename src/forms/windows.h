/* An EDID as an override for Windows: a monitor's INF file, or a registry file. */
#pragma once

#include "forms/document.h"

#define WINDOWS_KEY_SIZE 512

void windows_write_inf(FILE *out, const struct document *document);
void windows_write_reg(FILE *out, const struct document *document);

/* Makes @key a monitor's "Device Parameters" from its instance path, or from any of its keys. */
enum status windows_device_key(const char *text, char key[WINDOWS_KEY_SIZE], struct error *err);

/* The key that line @line of a registry file stands under, as it is written there; or "". */
void windows_find_key(const char *text, uint32_t line, char key[WINDOWS_KEY_SIZE]);
