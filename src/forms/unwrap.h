/* Gives a dump with offsets its line breaks back. */
#pragma once

/* A copy of @text for the caller to free, or NULL if no line needed it or without memory. */
char *unwrap_dump(const char *text);
