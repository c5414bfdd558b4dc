#include "target/mark.h"

#include "base/file.h"
#include "transport/attribute.h"
#include "transport/hotplug.h"

#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define MARK_PATH HOTPLUG_MARKS "/%s.%s"

static const char *const suffixes[] = { [MARK_REFUSED] = "refused", [MARK_WRITTEN] = "written" };

void mark_write(const char *full, enum mark mark, const void *data, size_t size)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), MARK_PATH, full, suffixes[mark]);
	/* The next command may run as any user, whatever root's umask is. */
	mkdir(HOTPLUG_MARKS, 0755);
	if (!chmod(HOTPLUG_MARKS, 0755) && !file_replace(path, data, size))
		chmod(path, 0644);
}

bool mark_read(const char *full, enum mark mark, void *data, size_t size)
{
	return attribute_read(data, size, MARK_PATH, full, suffixes[mark]) == size;
}

void mark_remove(const char *full, enum mark mark)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), MARK_PATH, full, suffixes[mark]);
	unlink(path);
}
