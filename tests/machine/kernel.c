/*
 * What the DRM core does when a connector's status or trigger_hotplug is written. The guest's
 * suites hold ddctool against the real one. A connector's folder in /machine has:
 *
 *   chip     the monitor's EEPROM; empty without a monitor
 *   force    as debugfs shows it
 *   plugged  the hotplug signal is high, whatever the chip does
 *   once     the driver never reads again
 *   by-plug  it reads only at a plug, or when it is forced on
 *   quiet    it sends no events
 *   fails    a word whose write fails
 */
#include "machine/machine.h"

#include "edid/blocks/inspect.h"
#include "edid/linux/modes.h"

#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define STATE(file) PATH("/machine/%s/" file, full)
#define SYSFS(file) PATH("/sys/class/drm/%s/" file, full)
#define DEBUGFS(file) PATH("/sys/kernel/debug/dri/%c/%s/" file, full[strlen("card")], name_of(full))
#define WORD_SIZE 32

ssize_t machine_write(int fd, const void *data, size_t size) WRAPS(write);
ssize_t real_write(int fd, const void *data, size_t size) REAL(write);
int machine_socket(int domain, int type, int protocol) WRAPS(socket);
int machine_bind(int fd, const struct sockaddr *address, socklen_t size) WRAPS(bind);

static int listener = -1;

int machine_socket(int domain, int type, int protocol)
{
	int ends[2];

	(void)domain, (void)protocol;
	if (socketpair(AF_UNIX, type, 0, ends))
		return -1;
	listener = ends[1];
	return ends[0];
}

int machine_bind(int fd, const struct sockaddr *address, socklen_t size)
{
	(void)fd, (void)address, (void)size;
	return 0;
}

static const char *name_of(const char *full)
{
	return strchr(full, '-') + 1;
}

static bool says(const char *path, const char *word)
{
	char text[WORD_SIZE] = "";

	machine_load(path, text, sizeof(text) - 1);
	text[strcspn(text, "\n")] = '\0';
	return !strcmp(text, word);
}

static void store_word(const char *path, const char *word)
{
	machine_store(path, word, strlen(word));
}

static void send_event(const char *full)
{
	char event[64];
	const int size = snprintf(event, sizeof(event), "change%cHOTPLUG=1%cDEVNAME=dri/card%c", 0,
				  0, full[strlen("card")]);

	if (!machine_has(STATE("quiet")))
		send(listener, event, (size_t)size + 1, MSG_DONTWAIT | MSG_NOSIGNAL);
}

/* As Linux 6.1, which goes by byte 126. */
static bool load_edid(const char *path, struct edid *edid)
{
	const size_t size = machine_load(path, edid->bytes, sizeof(edid->bytes));

	edid->size = (size_t)(edid->bytes[EDID_EXTENSIONS] + 1) * EDID_BLOCK;
	if (size < edid->size || !edid_has_header(edid->bytes) || !edid_block_sums(edid->bytes))
		edid->size = 0;
	return edid->size;
}

/* The first entry whose name starts the connector's, or else the last with no name. */
static bool load_firmware(const char *full, struct edid *edid)
{
	char text[1024] = "", folder[PATH_SIZE] = "", *rest = text;
	const char *file = NULL;

	machine_load("/sys/module/drm/parameters/edid_firmware", text, sizeof(text) - 1);
	machine_load("/sys/module/firmware_class/parameters/path", folder, sizeof(folder) - 1);
	for (const char *entry; (entry = strsep(&rest, ",\n"));) {
		const char *colon = strchr(entry, ':');

		if (!colon && *entry)
			file = entry;
		if (colon && !strncmp(entry, name_of(full), (size_t)(colon - entry))) {
			file = colon + 1;
			break;
		}
	}
	return file && ((folder[0] && load_edid(PATH("%s/%s", folder, file), edid)) ||
			load_edid(PATH("/lib/firmware/%s", file), edid));
}

static void publish(const char *full, bool connected, const struct edid *edid)
{
	static struct linux_modes modes;
	FILE *list = fopen(SYSFS("modes"), "we");

	modes.count = 0;
	if (edid->size)
		linux_modes_read(edid, LINUX_6_12, &modes);
	for (const struct linux_mode *m = modes.all; list && m < modes.all + modes.count; m++)
		fprintf(list, "%ux%u%s\n", m->mode.width, m->mode.height,
			mode_is_interlaced(&m->mode) ? "i" : "");
	if (list)
		fclose(list);
	machine_store(SYSFS("edid"), edid->bytes, edid->size);
	store_word(STATE("status"), connected ? "connected" : "disconnected");
}

static void probe(const char *full, bool is_unplugged)
{
	static struct edid edid;
	const bool is_forced_on = says(STATE("force"), "on") || says(STATE("force"), "digital");
	const bool has_monitor = machine_has(STATE("plugged")) || load_edid(STATE("chip"), &edid);
	const bool connected =
		!is_unplugged && !says(STATE("force"), "off") && (is_forced_on || has_monitor);

	const bool has_edid =
		connected && (load_edid(DEBUGFS("edid_override"), &edid) ||
			      load_firmware(full, &edid) || load_edid(STATE("chip"), &edid));

	if (!has_edid)
		edid.size = 0;
	if (connected != says(STATE("status"), "connected"))
		send_event(full);
	publish(full, connected, &edid);
}

static void show_status(const char *full)
{
	store_word(SYSFS("status"),
		   says(STATE("status"), "connected") ? "connected\n" : "disconnected\n");
}

void kernel_plug(const char *full)
{
	probe(full, false);
	show_status(full);
}

static void take_status(const char *full, const char *word)
{
	const bool detects = !strcmp(word, "detect");
	const char *force = word;

	if (detects)
		force = "unspecified";
	if (!strcmp(word, "on-digital"))
		force = "digital";
	if (!detects && says(STATE("force"), force))
		return;
	store_word(STATE("force"), force);
	if (machine_has(DEBUGFS("force")))
		store_word(DEBUGFS("force"), force);
	if (!machine_has(STATE("once")) && !(detects && machine_has(STATE("by-plug"))))
		probe(full, false);
}

/* Whether @fd is one of the controls of @full. @failed: the driver refused @word. */
static bool take_control(int fd, const char *full, const char *word, bool *failed)
{
	const bool is_status = machine_is_open_as(fd, SYSFS("status"));

	if (machine_is_open_as(fd, DEBUGFS("edid_override")))
		return true;
	if (!is_status && !machine_is_open_as(fd, DEBUGFS("trigger_hotplug")))
		return false;
	machine_log("%s %s", name_of(full), word);
	*failed = says(STATE("fails"), word);
	if (!*failed && is_status)
		take_status(full, word);
	else if (!*failed)
		probe(full, !strcmp(word, "0"));
	show_status(full);
	return true;
}

ssize_t machine_write(int fd, const void *data, size_t size)
{
	char word[WORD_SIZE] = "";
	glob_t all = { 0 };
	bool is_control = false, failed = false;

	memcpy(word, data, size < sizeof(word) ? size : 0);
	glob("/machine/card*-*", 0, NULL, &all);
	for (size_t n = 0; n < all.gl_pathc && !is_control; n++)
		is_control = take_control(fd, basename(all.gl_pathv[n]), word, &failed);
	globfree(&all);
	if (!is_control)
		return real_write(fd, data, size);
	errno = EIO;
	return failed ? -1 : (ssize_t)size;
}
