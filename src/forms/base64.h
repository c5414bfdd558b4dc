/* Base64, bare or inside XML, JSON or prose. */
#pragma once

#include "forms/stream.h"

/* Adds all that could be base64 to @stream. Most of it will not be an EDID. */
void base64_read(const char *text, struct stream *stream);
