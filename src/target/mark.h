/* Small facts about a connector's chip that last until the next boot. Anyone can read them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum mark {
	MARK_REFUSED,
	MARK_WRITTEN,
};

/* @full is a connector, such as card0-DP-1. Only root can write, and a failure is not reported. */
void mark_write(const char *full, enum mark mark, const void *data, size_t size);

/* False unless the mark has @size bytes. */
bool mark_read(const char *full, enum mark mark, void *data, size_t size);

void mark_remove(const char *full, enum mark mark);
