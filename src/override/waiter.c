#include "override/boot.h"

#include "transport/hotplug.h"
#include "transport/uevent.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define POLL_MS 5000
/* A driver adds a connector's buses and debugfs files after the connector itself. */
#define QUIET_MS 200
#define MAX_EVENTS 500
#define MAX_DESCRIPTORS 1024

/* Lets go of the parent's locks and pipes. Messages still reach systemd's journal. */
static void detach(void)
{
	const int null = open("/dev/null", O_RDWR);

	setsid();
	dup2(null, STDIN_FILENO);
	dup2(null, STDOUT_FILENO);
	if (!getenv("JOURNAL_STREAM"))
		dup2(null, STDERR_FILENO);
	for (int fd = STDERR_FILENO + 1; fd < MAX_DESCRIPTORS; fd++)
		close(fd);
}

/* The lock lasts until the process ends or runs another program. */
static bool is_the_only_one(const char *name)
{
	char path[sizeof(HOTPLUG_MARKS) + CONNECTOR_NAME_SIZE + 8];

	mkdir("/run", 0755);
	mkdir(HOTPLUG_MARKS, 0755);
	snprintf(path, sizeof(path), HOTPLUG_MARKS "/%s.wait", name);

	const int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);

	return fd < 0 || !flock(fd, LOCK_EX | LOCK_NB);
}

static bool await_connector(const char *name, const char *path)
{
	const int fd = uevent_listen();
	struct connector connector;
	struct error err;

	while (connector_find(name, &connector, &err) == STATUS_NO_DEVICE) {
		if (access(path, F_OK))
			return false;
		uevent_await_any(fd, POLL_MS);
	}
	for (int events = 0; events < MAX_EVENTS && uevent_await_any(fd, QUIET_MS); events++)
		continue;
	return true;
}

enum status waiter_start(const char *name, const struct override_file *file, bool force_on,
			 struct error *err)
{
	fflush(NULL);

	const pid_t child = fork();

	if (child < 0)
		return error_set(err, STATUS_FAILED, "cannot start a process to wait for %s: %s",
				 name, strerror(errno));
	if (child)
		return STATUS_OK;
	detach();
	if (is_the_only_one(name) && await_connector(name, file->path))
		execl("/proc/self/exe", "ddctool", "override", "apply", name, "--folder",
		      file->folder, force_on ? "--force-on" : NULL, NULL);
	_exit(STATUS_OK);
}
