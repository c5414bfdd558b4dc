#include "cli/help.h"

#include "base/text.h"
#include "base/util.h"

#include <string.h>

#define NAME_MAX_LENGTH 40

bool help_list(const char *group)
{
	const struct command_job *next = command_jobs;
	const char *title = NULL;
	bool any = false;

	for (const struct command *const *c = commands; *c; c++) {
		title = *c == next->first ? next++->title : title;
		if (group && !command_is_in(*c, group))
			continue;
		if (!any)
			puts("Usage: ddctool COMMAND [OPTION...] [OPERAND...]\n"
			     "Read, write, edit and repair monitors' EDIDs. For a display fault, "
			     "start "
			     "with 'ddctool diagnose'.");
		if (title)
			printf("\n%s:\n", title);
		title = NULL;
		printf("  %-15s %s\n", (*c)->name, (*c)->summary);
		any = true;
	}
	if (any)
		puts(commands_epilogue);
	return any;
}

void help_command(const struct command *command)
{
	const struct option *option;
	char page[NAME_MAX_LENGTH];

	printf("Usage: ddctool %s [OPTION...]%s%s\n%s.\n\nOptions:\n", command->name,
	       *command->operands ? " " : "", command->operands, command->summary);
	for (size_t n = 0; (option = options_at(command_options(command), n)); n++) {
		const char *heading = options_heading(command->options, option);
		char left[NAME_MAX_LENGTH];

		if (heading)
			printf("\n%s:\n", heading);
		snprintf(left, sizeof(left), "--%s %s", option->name, text_or(option->value, ""));
		/* A long option keeps two spaces before its text. */
		printf("  %s%-21s  %s\n",
		       option->letter ? (char[]){ '-', option->letter, ',', ' ', 0 } : "    ", left,
		       option->help);
	}
	snprintf(page, sizeof(page), "%.*s", (int)strcspn(command->name, " "), command->name);
	printf("\nExample:\n  ddctool %s\n\nSee ddctool-%s(1).\n", command->example, page);
}

/* ddcutil was once called ddctool, and old guides still give its commands under that name. */
static bool is_ddcutil_command(const char *word)
{
	static const char *const names[] = { "getvcp",	     "setvcp",	    "detect",
					     "capabilities", "dumpvcp",	    "loadvcp",
					     "vcpinfo",	     "interrogate", "environment" };

	for (size_t n = 0; n < COUNT_OF(names); n++)
		if (!strcasecmp(word, names[n]))
			return true;
	return false;
}

enum status help_unknown(char *const *words, size_t count, struct error *err)
{
	char both[2 * NAME_MAX_LENGTH];
	const char *nearest = NULL;
	int shown = 0;
	size_t best = 3;
	bool group = false;

	for (size_t n = 0; n < count; n++)
		if (is_ddcutil_command(words[n])) {
			error_set(err, STATUS_USAGE, "unknown command '%s'", words[n]);
			return error_hint(
				err,
				"try 'ddcutil %s'. ddcutil, which was once called ddctool, "
				"sets brightness and switches inputs; this ddctool works on EDIDs",
				words[n]);
		}
	snprintf(both, sizeof(both), "%s %s", words[0], count > 1 ? words[1] : "");
	for (const struct command *const *c = commands; *c; c++)
		group |= command_is_in(*c, words[0]);

	const char *typed = group ? both : words[0];

	for (const struct command *const *c = commands; *c; c++) {
		char name[NAME_MAX_LENGTH];

		snprintf(name, sizeof(name), "%.*s",
			 group ? NAME_MAX_LENGTH - 1 : (int)strcspn((*c)->name, " "), (*c)->name);

		const bool begun =
			!group && strlen(words[0]) > 2 && text_starts_with(name, words[0]);
		const size_t edits = begun ? 1 : text_distance(typed, name);

		if (edits < best) {
			best = edits;
			nearest = (*c)->name;
			shown = (int)strlen(name);
		}
	}
	if (group && count == 1)
		error_set(err, STATUS_USAGE, "%s needs a subcommand", words[0]);
	else
		error_set(err, STATUS_USAGE, "unknown command '%s'", typed);
	if (nearest)
		return error_hint(err, "did you mean '%.*s'?", shown, nearest);
	if (group)
		return error_hint(err, "'ddctool %s --help' lists the commands", words[0]);
	return error_hint(err, "'ddctool --help' lists the commands");
}
