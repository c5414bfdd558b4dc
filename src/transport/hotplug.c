#include "transport/hotplug.h"

#include "base/file.h"
#include "base/text.h"
#include "base/undo.h"
#include "transport/attribute.h"
#include "transport/clock.h"
#include "transport/uevent.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define PATH_SIZE 160
#define STEP_NS (50 * MS)
/* A compositor must see the connector off, or it keeps the old modes. */
#define MIN_OFF_STEPS 10
#define MAX_OFF_STEPS 40

enum control {
	CONTROL_STATUS,
	CONTROL_TRIGGER,
};

struct step {
	enum control control;
	const char *word; /* NULL ends a list */
};

/* A way to take a connector away, and the steps that bring it back. */
struct route {
	struct step away, back[5];
};

static const char *control_path(const struct connector *c, enum control control,
				char path[PATH_SIZE])
{
	if (control == CONTROL_STATUS)
		snprintf(path, PATH_SIZE, CONNECTOR_SYSFS "/%s/status", c->full);
	else
		snprintf(path, PATH_SIZE, CONNECTOR_DEBUGFS "/trigger_hotplug", c->card, c->name);
	return path;
}

static const char *mark_path(const struct connector *c, char path[PATH_SIZE])
{
	snprintf(path, PATH_SIZE, HOTPLUG_MARKS "/%s.away", c->full);
	return path;
}

bool hotplug_can_plug(const struct connector *c)
{
	char path[PATH_SIZE];

	/* An imitated unplug could switch a panel off for good, and MST refuses it. */
	if (c->driver->reread != REREAD_BY_PLUG || connector_is_read_once(c))
		return false;

	const int fd = open(control_path(c, CONTROL_TRIGGER, path), O_WRONLY | O_CLOEXEC);

	return fd >= 0 && !close(fd);
}

/* A plug finds no EDID, or keeps the old one, while a force stands. So the force comes after it. */
static struct route plan_route(bool plugs, enum connector_force force)
{
	struct route route = { .away = { CONTROL_STATUS, "off" } };
	struct step *step = route.back;

	if (plugs) {
		route.away = (struct step){ CONTROL_TRIGGER, "0" };
		*step++ = (struct step){ CONTROL_TRIGGER, "1" };
	}
	for (const char *const *word = connector_force_words(force); *word; word++)
		*step++ = (struct step){ CONTROL_STATUS, *word };
	/* This driver sends no event for a force, so imitate another plug. */
	if (plugs && force_is_on(force))
		*step = (struct step){ CONTROL_TRIGGER, "1" };
	return route;
}

/* Appends @step as a shell command. With no @sudo, it uses only the shell's built-in commands. */
static void append_step(const struct connector *c, const struct step *step, const char *sudo,
			char command[HOTPLUG_COMMAND_SIZE])
{
	const size_t used = strlen(command);
	char path[PATH_SIZE], how[32] = ">";

	if (sudo)
		snprintf(how, sizeof(how), "| %stee", sudo);
	snprintf(command + used, HOTPLUG_COMMAND_SIZE - used, "%secho %s %s %s", used ? "; " : "",
		 step->word, how, control_path(c, step->control, path));
}

void hotplug_command(const struct connector *c, enum connector_force force, const char *sudo,
		     char command[HOTPLUG_COMMAND_SIZE])
{
	const bool plugs = c->driver->reread == REREAD_BY_PLUG && !connector_is_read_once(c);
	const struct route route = plan_route(plugs, force);

	command[0] = '\0';
	if (plugs) {
		append_step(c, &(struct step){ CONTROL_STATUS, "detect" }, sudo, command);
		append_step(c, &route.away, sudo, command);
	}
	for (const struct step *step = route.back; step->word; step++)
		append_step(c, step, sudo, command);
}

/* The command is a single shell, which survives if its terminal goes away with the screen. */
void hotplug_announcing_command(const struct connector *c, enum connector_force force,
				const char *sudo, char command[HOTPLUG_COMMAND_SIZE])
{
	const struct route route = plan_route(c->driver->announce == ANNOUNCE_BY_PLUG, force);
	char script[HOTPLUG_COMMAND_SIZE] = "trap \"\" HUP INT";

	if (c->driver->announce == ANNOUNCE_NEVER) {
		hotplug_command(c, force, sudo, command);
		return;
	}
	append_step(c, &route.away, NULL, script);
	text_append(script, sizeof(script), "; sleep 1");
	for (const struct step *step = route.back; step->word; step++)
		append_step(c, step, NULL, script);
	command[0] = '\0';
	append_step(c, &(struct step){ CONTROL_STATUS, "detect" }, sudo, command);
	text_append(command, HOTPLUG_COMMAND_SIZE, "; %ssh -c '%s'", sudo, script);
}

static enum status take(struct connector *c, const struct step *step, struct error *err)
{
	char path[PATH_SIZE];

	if (step->control == CONTROL_STATUS)
		return connector_write_status(c, step->word, err);

	const int ret = attribute_write(step->word, "%s", control_path(c, step->control, path));

	return ret ? error_set(err, STATUS_NO_DEVICE, "cannot write %s: %s", path, strerror(-ret)) :
		     STATUS_OK;
}

/* Each step is tried, even if the one before failed. */
static enum status come_back(struct connector *c, const struct route *route, struct error *err)
{
	enum status status = STATUS_OK;

	for (const struct step *step = route->back; step->word; step++)
		if (take(c, step, err))
			status = err->status;
	return status;
}

static bool stand_by(const struct connector *c, enum connector_force force, struct undo *undo)
{
	char steps[HOTPLUG_COMMAND_SIZE], command[HOTPLUG_COMMAND_SIZE + PATH_SIZE + 16],
		mark[PATH_SIZE];

	hotplug_command(c, force, NULL, steps);
	snprintf(command, sizeof(command), "%s && rm -f %s", steps, mark_path(c, mark));
	if (!undo_arm(undo, command))
		return false;
	mkdir("/run", 0755);
	mkdir(HOTPLUG_MARKS, 0755);
	file_replace(mark, (char[]){ (char)('0' + force), '\n' }, 2);
	return true;
}

bool hotplug_was_cut_short(const struct connector *c, enum connector_force *force)
{
	char path[PATH_SIZE], digit = 0;

	attribute_read(&digit, 1, "%s", mark_path(c, path));
	if (digit < '0' || digit > '0' + FORCE_UNKNOWN)
		return false;
	*force = (enum connector_force)(digit - '0');
	return true;
}

static void let_desktop_see(const struct connector *c)
{
	for (int step = 0; step < MAX_OFF_STEPS && (step < MIN_OFF_STEPS || connector_is_in_use(c));
	     step++)
		clock_sleep(clock_host(), STEP_NS);
}

static enum status go_away_and_back(struct connector *c, bool plugs, enum connector_force force,
				    bool *announced, struct error *err)
{
	const struct route route = plan_route(plugs, force);
	const bool was_connected = c->connected;
	char mark[PATH_SIZE];
	struct undo undo;

	if (!stand_by(c, force, &undo))
		return connector_probe(c, force, err);

	const int fd = uevent_listen();
	enum status status = take(c, &route.away, err);
	const bool heard = !status && was_connected && uevent_await_hotplug(fd, c->card);

	if (heard)
		let_desktop_see(c);
	if (come_back(c, &route, err))
		status = err->status;
	undo_end(&undo, status);
	if (!status)
		unlink(mark_path(c, mark));
	if (!status && c->connected && (heard || !was_connected))
		*announced |= uevent_await_hotplug(fd, c->card);
	else
		*announced |= heard;
	uevent_close(fd);
	return status;
}

enum status hotplug_reread(struct connector *c, enum connector_force force, bool *announced,
			   struct error *err)
{
	const bool cut_short = hotplug_was_cut_short(c, &(enum connector_force){ 0 });
	char mark[PATH_SIZE];

	if (force != FORCE_OFF && hotplug_can_plug(c)) {
		if (connector_probe(c, FORCE_NONE, err))
			return err->status;
		/* An empty connector may be the root of an MST hub, which an unplug takes down. */
		if (c->connected || cut_short || force_is_on(force))
			return go_away_and_back(c, true, force, announced, err);
		return STATUS_OK;
	}
	if (connector_probe(c, force, err))
		return err->status;
	if (cut_short)
		unlink(mark_path(c, mark));
	return STATUS_OK;
}

enum status hotplug_announce(struct connector *c, enum connector_force force, bool *announced,
			     struct error *err)
{
	if (c->driver->announce != ANNOUNCE_BY_FORCE || force == FORCE_OFF)
		return STATUS_OK;
	return go_away_and_back(c, false, force, announced, err);
}
