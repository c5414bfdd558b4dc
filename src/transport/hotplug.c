#include "transport/hotplug.h"

#include "transport/clock.h"

#include <linux/netlink.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define EVENT_NS (500 * MS)
#define STEP_NS (50 * MS)
/* A compositor must see the connector off, or it keeps the old modes. */
#define LEAST_OFF_STEPS 10
#define MOST_OFF_STEPS 40

static int listen_to_kernel(void)
{
	const struct sockaddr_nl kernel = { .nl_family = AF_NETLINK, .nl_groups = 1 };
	const int fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_KOBJECT_UEVENT);

	if (fd < 0 || !bind(fd, (const struct sockaddr *)&kernel, sizeof(kernel)))
		return fd;
	close(fd);
	return -1;
}

static bool hears_event(int fd, const struct connector *c)
{
	static const char hotplug[] = "\0HOTPLUG=1";
	const uint64_t end = clock_now(clock_host()) + EVENT_NS;
	struct pollfd input = { .fd = fd, .events = POLLIN };
	char event[4096], card[32];

	snprintf(card, sizeof(card), "DEVNAME=dri/card%u", c->card);
	while (fd >= 0 && clock_now(clock_host()) < end) {
		const ssize_t size = poll(&input, 1, (int)(STEP_NS / MS)) > 0 ?
					     read(fd, event, sizeof(event)) :
					     0;

		if (size > 0 && memmem(event, (size_t)size, hotplug, sizeof(hotplug)) &&
		    memmem(event, (size_t)size, card, strlen(card) + 1))
			return true;
	}
	return false;
}

enum status hotplug_replug(struct connector *c, enum connector_force force, bool *announced,
			   struct error *err)
{
	const bool was_connected = c->connected;
	const int fd = listen_to_kernel();
	enum status status = connector_write_status(c, "off", err);

	*announced = !status && was_connected && hears_event(fd, c);
	for (int step = 0; *announced && step < MOST_OFF_STEPS &&
			   (step < LEAST_OFF_STEPS || connector_is_in_use(c));
	     step++)
		clock_sleep(clock_host(), STEP_NS);
	c->connected = was_connected;
	if (!status)
		status = connector_probe(c, force, err);
	if (!status && c->connected && (*announced || !was_connected))
		*announced = hears_event(fd, c);
	if (fd >= 0)
		close(fd);
	return status;
}
