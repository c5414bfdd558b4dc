/* An EDID as an override for Windows: a monitor's INF file, or a registry file. */
#pragma once

#include "forms/document.h"

#include <stdbool.h>

#define WINDOWS_KEY_SIZE 512
#define WINDOWS_ID_SIZE 8

/* A monitor's hardware ID, as DEL40F7: from its base block, or from a key if that has one. */
void windows_monitor_id(const uint8_t *block, char id[WINDOWS_ID_SIZE]);
bool windows_key_id(const char *key, char id[WINDOWS_ID_SIZE]);

void windows_write_inf(FILE *out, const struct document *document);
void windows_write_reg(FILE *out, const struct document *document);

/*
 * Sets @key to a monitor's "Device Parameters" registry key. @text is its device instance path, or
 * any of its registry keys.
 */
enum status windows_device_key(const char *text, char key[WINDOWS_KEY_SIZE], struct error *err);

/* The key that line @line of a registry file stands under, as it is written there; or "". */
void windows_find_key(const char *text, uint32_t line, char key[WINDOWS_KEY_SIZE]);
