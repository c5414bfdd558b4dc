#include "transport/uevent.h"

#include "transport/clock.h"

#include <linux/netlink.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define EVENT_SIZE 4096
#define HOTPLUG_NS (500 * MS)
#define STEP_MS 50

int uevent_listen(void)
{
	const struct sockaddr_nl kernel = { .nl_family = AF_NETLINK, .nl_groups = 1 };
	const int fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_KOBJECT_UEVENT);

	if (fd < 0 || !bind(fd, (const struct sockaddr *)&kernel, sizeof(kernel)))
		return fd;
	close(fd);
	return -1;
}

void uevent_close(int fd)
{
	if (fd >= 0)
		close(fd);
}

/* The size of the next event; 0 if none came, and -1 if some were lost. */
static ssize_t next_event(int fd, int ms, char event[EVENT_SIZE])
{
	struct pollfd input = { .fd = fd, .events = POLLIN };

	return poll(&input, 1, ms) > 0 ? read(fd, event, EVENT_SIZE) : 0;
}

bool uevent_await_hotplug(int fd, uint32_t card)
{
	static const char hotplug[] = "\0HOTPLUG=1";
	const uint64_t end = clock_now(clock_host()) + HOTPLUG_NS;
	char event[EVENT_SIZE], device[32];

	snprintf(device, sizeof(device), "DEVNAME=dri/card%u", card);
	while (fd >= 0 && clock_now(clock_host()) < end) {
		const ssize_t size = next_event(fd, STEP_MS, event);

		if (size > 0 && memmem(event, (size_t)size, hotplug, sizeof(hotplug)) &&
		    memmem(event, (size_t)size, device, strlen(device) + 1))
			return true;
	}
	return false;
}

bool uevent_await_any(int fd, int ms)
{
	char event[EVENT_SIZE];

	return next_event(fd, ms, event) != 0;
}
