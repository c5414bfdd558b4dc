/* The kernel's device events. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A descriptor that hears them from now on, or -1. The other functions take either. */
int uevent_listen(void);
void uevent_close(int fd);

/* Waits for a hotplug event of @card, half a second at most. */
bool uevent_await_hotplug(int fd, uint32_t card);

/* Waits for any event. False if none came in @ms. */
bool uevent_await_any(int fd, int ms);
