#include "cli/help.h"

#include <ctype.h>
#include <string.h>

/* Prints @text as roff, and breaks its lines after some 60 columns. */
static void put_text(const char *text, bool as_sentence)
{
	for (int column = 0, i = 0; text[i]; i++) {
		if (text[i] == ' ' && column + (int)strcspn(text + i + 1, " ") > 60 &&
		    isalnum((uint8_t)text[i + 1]))
			column = printf("\n");
		else if (text[i] == '-' || text[i] == '\\')
			column += printf(text[i] == '-' ? "\\-" : "\\e");
		else
			column +=
				printf("%c", as_sentence && !i ? toupper((uint8_t)*text) : text[i]);
	}
}

static void put_option(const struct option *option)
{
	fputs(".TP\n\\fB", stdout);
	if (option->letter)
		printf("\\-%c, ", option->letter);
	put_text("--", false);
	put_text(option->name, false);
	if (option->value)
		printf("\\fR \\fI%s", option->value);
	puts("\\fR");
	put_text(option->help, true);
	puts(".");
}

static void put_entry(const char *term, const char *text)
{
	if (!text) {
		printf(".SS %s\n", term);
		return;
	}
	fputs(".TP\n\\fB", stdout);
	put_text(term, false);
	puts("\\fR");
	put_text(text, true);
	puts(".");
}

/* @page is what follows "ddctool-" in the file's name. */
static void put_section(const char *page, bool options)
{
	const struct option *option;

	for (const struct command *const *c = commands; *c; c++) {
		const char *name = (*c)->name;
		const int first = (int)strcspn(name, " ");

		if (!options) {
			printf(".TP\n.B %s\n", name);
			put_text((*c)->summary, true);
			printf("; see\n.BR ddctool\\-%.*s (1).\n", first, name);
		}
		if (!options || strncmp(page, name, (size_t)first) != 0 || page[first] != '.')
			continue;
		if (name[first])
			printf(".SS %s\n", name);
		for (size_t n = 0; (option = options_at(command_options(*c), n)); n++) {
			const char *heading = options_heading((*c)->options, option);

			if (heading)
				printf(".SS %s\n", heading);
			put_option(option);
		}
	}
}

enum status help_manual(const char *path, struct error *err)
{
	const char *page = strchr(basename(path), '-');
	FILE *in = fopen(path, "re");
	char line[1024];

	if (!in)
		return error_set(err, STATUS_FAILED, "cannot read %s", path);
	while (fgets(line, sizeof(line), in)) {
		const bool options = page && !strcmp(line, ".SH OPTIONS\n");

		fputs(line, stdout);
		for (const struct manual_list *list = manual_lists; list->heading; list++)
			if (!strcmp(line, list->heading) && fgets(line, sizeof(line), in))
				list->each(put_entry);
		if ((options || !strcmp(line, ".SH COMMANDS\n")) && fgets(line, sizeof(line), in))
			put_section(page ? page + 1 : "", options);
	}
	fclose(in);
	return STATUS_OK;
}
