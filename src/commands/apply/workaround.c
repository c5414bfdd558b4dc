#include "commands/apply/workaround.h"

#include "base/text.h"
#include "cli/report.h"
#include "edid/blocks/inspect.h"
#include "target/backup.h"
#include "target/refused.h"

#include <string.h>
#include <sys/stat.h>

/* Leaves room in a hint for the chip's own advice. */
#define COMMAND_SIZE 640

/* A pipe cannot be read again, and a name that starts with '-' would be taken for an option. */
static bool can_be_named(const char *file)
{
	struct stat st;

	if (!file || file[0] == '-' || text_starts_with(file, "/dev/"))
		return false;
	return !stat(file, &st) && S_ISREG(st.st_mode);
}

/* False if it does not fit. */
static bool compose(char command[COMMAND_SIZE], const char *connector, const char *file,
		    bool next_boot)
{
	FILE *out = fmemopen(command, COMMAND_SIZE, "w");

	if (!out)
		return false;
	fprintf(out, "sudo ddctool override set %s ", connector);
	text_put_shell_word(out, file);
	if (next_boot)
		fputs(" --next-boot", out);
	fclose(out);
	return strnlen(command, COMMAND_SIZE) < COMMAND_SIZE - 1;
}

/* Puts @command, which makes an override of @what, before the advice on the chip. */
static enum status hint_override(struct error *err, const char *command, const char *what)
{
	char effect[sizeof(err->hint)];

	snprintf(effect, sizeof(effect), "That command has Linux use %s instead.", what);
	if (err->hint[0])
		text_append(effect, sizeof(effect), "\nAs for the chip: %s", err->hint);
	return error_hint_command(err, command, effect);
}

static enum status hint_in_general(struct error *err, const char *connector, const char *file)
{
	char command[COMMAND_SIZE];

	if (!compose(command, connector, text_or(file, "FILE"), false))
		return err->status;
	return hint_override(err, command, file ? "the file" : "a FILE that holds the new EDID");
}

enum status workaround_offer(struct cli *cli, const struct bus_info *bus,
			     const struct write_job *job, const char *file)
{
	struct error *err = &cli->error, unused;
	char saved[PATH_MAX], command[COMMAND_SIZE];
	struct connector c;

	if (text_starts_with(bus->adapter, "DPMST")) {
		error_reword(err, err->status,
			     "%s. The monitor is behind an MST hub, and most hubs pass on no write",
			     err->cause);
		error_hint(err, "to write the chip, plug the monitor straight into the computer");
	}
	if (!can_be_named(file))
		file = NULL;
	if (!bus->connector[0] || connector_find(bus->connector, &c, &unused))
		return hint_in_general(err, "CONNECTOR", file);
	refused_note(c.full, &job->old);
	/* The kernel takes no invalid EDID as an override. */
	if (edid_validate(&job->image, &unused))
		return err->status;
	if (!file && !backup_save_unwritten(&job->image, saved))
		file = saved;
	if (!file || !compose(command, c.full, file, connector_is_read_once(&c)))
		return hint_in_general(err, c.full, NULL);
	report_set(cli->report, "override_command", report_text(command));
	return hint_override(err, command, "the new EDID");
}
