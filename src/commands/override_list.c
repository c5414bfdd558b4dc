#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/next_boot.h"
#include "override/boot.h"
#include "override/initramfs.h"
#include "override/override.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#define ROW "%-14s %-9s %-11s %-5s %s"

static void show(struct cli *cli, const char *name, const char *file, bool in_force,
		 bool persistent, bool ours)
{
	json_t *list = json_object_get(cli->report, "overrides");

	if (!json_array_size(list))
		say(cli, ROW, "CONNECTOR", "IN FORCE", "PERSISTENT", "OURS", "FILE");
	say(cli, ROW, *name ? name : "(any other)", in_force ? "yes" : "no",
	    persistent ? "yes" : "no", ours ? "yes" : "no", text_or(file, "(debugfs)"));

	struct override_file stored;
	const bool early = ours && store_find(&stored, name) &&
			   (initramfs_is_installed(name) || boot_line_has(stored.relative));
	json_t *missing = early ? next_boot_missing(name, &stored) : json_array(), *step;
	size_t n;

	json_array_foreach(missing, n, step)
		say(cli, "  missing: %s: %s", json_string_value(json_object_get(step, "step")),
		    json_string_value(json_object_get(step, "command")));
	json_array_append_new(list,
			      json_pack("{s:b, s:o, s:o, s:o, s:b, s:b, s:b}", "next_boot", early,
					"missing", missing, "connector", report_text(name), "file",
					report_text(file), "in_force", in_force, "persistent",
					persistent, "ours", ours));
}

/* Our files that the parameter lacks, as after a boot without the unit. */
static void show_stored(struct cli *cli, const struct parameter *parameter, const char *folder)
{
	char pattern[STORE_FOLDER_SIZE + 32];
	glob_t stored = { 0 };

	snprintf(pattern, sizeof(pattern), "%s/" PARAMETER_OURS "*[0-9].bin", folder);
	glob(pattern, 0, NULL, &stored);
	for (size_t i = 0; i < stored.gl_pathc; i++) {
		const char *file = stored.gl_pathv[i] + strlen(folder) + 1;
		struct override_file first;
		char name[CONNECTOR_NAME_SIZE];

		snprintf(name, sizeof(name), "%.*s",
			 (int)(strlen(file) - strlen(PARAMETER_OURS ".bin")),
			 file + strlen(PARAMETER_OURS));

		const struct entry *entry = parameter_resolve(parameter, name);

		if ((!entry || strcmp(entry->file, file) != 0) && store_find(&first, name) &&
		    !strcmp(first.folder, folder))
			show(cli, name, file, false, boot_is_installed(name), true);
	}
	globfree(&stored);
}

static enum status run(struct cli *cli)
{
	static struct parameter parameter;
	size_t count;

	if (override_read(&parameter, &cli->error))
		return cli->error.status;

	struct connector *all = connector_list(&count);

	report_set(cli->report, "overrides", json_array());
	for (const struct entry *e = parameter.entries; e < parameter.entries + parameter.count;
	     e++) {
		bool in_force = false;

		for (const struct connector *c = all; c < all + count; c++)
			in_force |= parameter_resolve(&parameter, c->name) == e &&
				    override_shows_file(c, e->file);
		if (!entry_is_shield(e))
			show(cli, e->name, e->file, in_force,
			     boot_line_has(e->file) ||
				     (entry_is_ours(e) && boot_is_installed(e->name)),
			     entry_is_ours(e));
	}
	for (size_t n = 0; n < STORE_FOLDERS; n++) {
		char folder[STORE_FOLDER_SIZE], named[STORE_FOLDER_SIZE];

		store_folder(0, named);
		store_folder(n, folder);
		if (folder[0] && (!n || strcmp(folder, named) != 0))
			show_stored(cli, &parameter, folder);
	}
	for (const struct connector *c = all; c < all + count; c++)
		if (connector_has_debug_edid(c))
			show(cli, c->full, NULL, true, false, false);
	free(all);
	if (!json_array_size(json_object_get(cli->report, "overrides")))
		tell("there is no override");
	return STATUS_OK;
}

const struct command command_override_list = {
	.name = "override list",
	.operands = "",
	.summary = "List each override: whether it is in force, persistent and ours",
	.example = "override list",
	.run = run,
};
