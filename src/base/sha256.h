/* SHA-256 (FIPS 180-4). Linking a crypto library for it would slow the start of every command. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define SHA256_HEX_SIZE 65

void sha256_hex(const uint8_t *data, size_t size, char hex[SHA256_HEX_SIZE]);
