#include "base/file.h"
#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/connect.h"
#include "commands/input/donors.h"
#include "commands/print/verdict.h"
#include "diagnose/changes.h"
#include "diagnose/gather/gather.h"
#include "diagnose/gather/watch.h"
#include "diagnose/judge/causes.h"
#include "diagnose/saved/anonymous.h"
#include "diagnose/saved/saved.h"

#include <errno.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

static const char *mode, *save_to, *from;
static struct number_option watch;

static const struct pool *default_donors(const struct edid *damaged)
{
	static struct pool pool;
	/* Keep the library's counts out of this command's report. */
	struct cli quiet = { .report = json_object() };

	pool_free(&pool);
	pool = (struct pool){ .damaged = damaged };

	const enum status status = donors_gather(&quiet, &pool);

	json_decref(quiet.report);
	return status ? NULL : &pool;
}

static void show_progress(double share)
{
	terminal_bar("watching", share);
}

static void show_event(const struct connector_evidence *e, const struct link_event *event)
{
	tell("%s: at %.1f s, %s", e->connector.full, event->at_ms / 1e3,
	     changes_describe(event, (char[CHANGES_TEXT]){ 0 }));
}

/* A signal ends the watch early, and the report still follows. */
static enum status keep_watching(struct evidence *all, struct error *err)
{
	tell("watching for %u s; Ctrl-C ends that early", watch.value);
	terminal_catch_signals();

	const bool ran = watch_run(all, &(struct watcher){ watch.value, terminal_interrupted,
							   show_progress, show_event });

	terminal_release_signals();
	return ran ? STATUS_OK : error_no_memory(err);
}

static enum status gather(struct cli *cli, const char *name, struct evidence **all)
{
	struct connector named = { 0 };

	if (name && connector_find(name, &named, &cli->error))
		return error_prefix(&cli->error, name);
	*all = evidence_gather(named.full, default_donors);
	if (!*all)
		return error_no_memory(&cli->error);
	(*all)->can_ask = terminal_can_ask();
	return watch.given && (*all)->count ? keep_watching(*all, &cli->error) : STATUS_OK;
}

static enum status choose_saved(struct evidence *all, const char *name, struct error *err)
{
	size_t matches = 0;

	for (const struct connector_evidence *e = all->connectors; e < all->connectors + all->count;
	     e++) {
		if (!e->is_examined ||
		    (strcmp(name, e->connector.full) != 0 && strcmp(name, e->connector.name) != 0))
			continue;
		memcpy(all->named, e->connector.full, sizeof(all->named));
		matches++;
	}
	if (matches > 1)
		return error_set(err, STATUS_USAGE, "more than one card has %s; name the card too",
				 name);
	return matches ? STATUS_OK :
			 error_set(err, STATUS_NO_DEVICE, "it has no evidence on %s", name);
}

static enum status load(struct cli *cli, const char *name, struct evidence **all)
{
	struct error *err = &cli->error;
	uint8_t *text;
	size_t size;
	const int ret = file_read(from, SAVED_MAX_BYTES, &text, &size);

	if (ret == -EFBIG)
		return error_set(err, STATUS_INVALID,
				 "%s: too large: saved evidence has %zu MiB at most", from,
				 SAVED_MAX_BYTES >> 20);
	if (ret)
		return error_set(err, STATUS_FAILED, "%s: cannot read it: %s", from,
				 strerror(-ret));

	const enum status status = saved_read(text, size, all, err);

	free(text);
	return status || (name && choose_saved(*all, name, err)) ? error_prefix(err, from) :
								   STATUS_OK;
}

/* "root" is not blanked: it identifies nobody, and hints use the word. */
static const char *unless_root(const char *user)
{
	return user && strcmp(user, "root") != 0 ? user : "";
}

/* It changes @all, so it comes after the report. */
static enum status save(struct evidence *all, struct error *err)
{
	const struct passwd *user = getpwuid(getuid());
	struct utsname system = { 0 };

	uname(&system);
	system.nodename[strcspn(system.nodename, ".")] = '\0';
	anonymous_make(all, (const char *const[]){ system.nodename,
						   unless_root(user ? user->pw_name : NULL),
						   unless_root(getenv("SUDO_USER")),
						   unless_root(getenv("USER")), NULL });

	char *text = saved_write(all);
	const int ret = text ? file_replace(save_to, text, strlen(text)) : -ENOMEM;

	free(text);
	if (ret)
		return error_set(err, STATUS_FAILED, "%s: cannot write it: %s", save_to,
				 strerror(-ret));
	tell("saved the evidence to %s, without serial numbers or names", save_to);
	return STATUS_OK;
}

/* Returns how many faults there are. */
static size_t report(struct cli *cli, const struct evidence *all)
{
	static struct verdict verdict;
	const struct connector_evidence *sound = NULL;
	bool passed_over = false, may_be_forced = false;
	size_t faults = 0;

	report_set(cli->report, "connectors", json_array());
	for (const struct connector_evidence *e = all->connectors; e < all->connectors + all->count;
	     e++) {
		if (!causes_concern(all, e))
			continue;
		causes_judge(&verdict, all, e);
		verdict_show(cli, &verdict);
		faults += verdict_count(&verdict);
		/* A built-in panel is seldom the screen that is dark beside another. */
		if (verdict.step_count && (!sound || evidence_is_built_in(sound)))
			sound = e;
		passed_over |= !e->is_examined;
		may_be_forced |= !e->is_examined && e->force == FORCE_UNKNOWN;
	}
	if (sound && !faults) {
		causes_judge(&verdict, all, sound);
		verdict_say_dark_screen(cli, &verdict);
	}
	if (passed_over && !faults)
		say(cli, "If a monitor is on a connector that shows nothing connected, name that "
			 "one to have its bus read.");
	if (may_be_forced && !faults)
		say(cli, "Not checked: whether one of those is forced off, which needs root and "
			 "debugfs.");
	return faults;
}

static bool has_graphics_driver(const struct evidence *all)
{
	for (size_t n = 0; n < all->count; n++)
		if (!all->connectors[n].connector.driver->is_firmware)
			return true;
	return false;
}

static enum status conclude(struct cli *cli, struct evidence *all)
{
	struct error *err = &cli->error;

	if (mode)
		snprintf(all->mode, sizeof(all->mode), "%s", mode);

	const size_t faults = report(cli, all);

	if (save_to && save(all, err))
		return err->status;
	if (!has_graphics_driver(all)) {
		error_set(err, STATUS_NO_DEVICE, "the kernel has %s: no graphics driver is loaded",
			  all->count ? "only the firmware's picture" : "no display connectors");
		return error_hint(err, "if the kernel's command line has nomodeset, remove it; "
				       "NVIDIA's driver needs "
				       "nvidia-drm.modeset=1. 'ddctool list' shows the I2C buses");
	}
	if (faults)
		return error_set(err, STATUS_DIFFERENT, "found %zu fault%s", faults,
				 text_plural(faults));
	return STATUS_OK;
}

static enum status run(struct cli *cli)
{
	const char *name = cli->count ? cli->operands[0] : NULL;
	struct evidence *all = NULL;

	if (mode && request_parse(&(struct request){ 0 }, mode, true, &cli->error))
		return cli->error.status;
	if (mode && strlen(mode) >= sizeof(all->mode))
		return error_set(&cli->error, STATUS_USAGE, "--mode takes %zu characters at most",
				 sizeof(all->mode) - 1);
	if (from && watch.given)
		return error_set(
			&cli->error, STATUS_USAGE,
			"--watch needs this machine's connectors, so it does not go with --from");
	if (save_to && !strcmp(save_to, "-"))
		return error_set(&cli->error, STATUS_USAGE,
				 "--save needs a file, since the report goes to standard output");

	enum status status = from ? load(cli, name, &all) : gather(cli, name, &all);

	if (!status && all)
		status = conclude(cli, all);
	free(all);
	return status;
}

const struct command command_diagnose = {
	.name = "diagnose",
	.operands = "[CONNECTOR]",
	.options = OPTIONS(
		OPTION_TEXT("mode", 0, "MODE", &mode,
			    "say why this mode, as 2560x1440@144, is not offered"),
		OPTION_NUMBER("watch", "SECONDS", &watch, 1, 24 * 3600,
			      "keep reading the EDID and the link, and say what changes"),
		OPTION_FILE("save", 0, &save_to, "also write the evidence there, for a bug report"),
		OPTION_GROUP(log_group),
		OPTION_FILE("from", 0, &from, "judge saved evidence, and not this machine")),
	.summary = "Say why a screen is dark or a mode is missing, and what to run",
	.example = "diagnose HDMI-A-1 --mode 2560x1440@144",
	.run = run,
};
