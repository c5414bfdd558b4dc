#include "override/settings.h"

#include <glob.h>
#include <limits.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_GROUPS 8

/* The comma or closing brace that ends the alternative at @text, or else the end of the text. */
static const char *alternative_end(const char *text)
{
	for (unsigned int depth = 0; *text; text++) {
		if (depth == 0 && strchr(",}", *text))
			break;
		if (*text == '{')
			depth++;
		else if (*text == '}')
			depth--;
	}
	return text;
}

/* Adds the paths that fit each alternative of "{a,b}" in turn. musl has no GLOB_BRACE. */
/* NOLINTNEXTLINE(misc-no-recursion): each call has one pair of braces fewer. */
static void glob_with_braces(const char *pattern, glob_t *found)
{
	const char *opening = strchrnul(pattern, '{');
	const char *closing = opening;

	while (*closing && *closing != '}')
		closing = alternative_end(closing + 1);
	if (!*closing) {
		glob(pattern, found->gl_pathc ? GLOB_APPEND : 0, NULL, found);
		return;
	}
	for (const char *start = opening + 1; start <= closing;) {
		const char *end = alternative_end(start);
		char expanded[PATH_MAX];

		snprintf(expanded, sizeof(expanded), "%.*s%.*s%s", (int)(opening - pattern),
			 pattern, (int)(end - start), start, closing + 1);
		glob_with_braces(expanded, found);
		start = end + 1;
	}
}

/* Calls @visit for each line of each file, until it returns true. */
static bool any_line(const char *pattern, bool (*visit)(char *line, size_t length, void *context),
		     void *context)
{
	glob_t found = { 0 };
	char *line = NULL;
	size_t room = 0;
	bool done = false;

	glob_with_braces(pattern, &found);
	for (size_t i = 0; i < found.gl_pathc && !done; i++) {
		FILE *file = fopen(found.gl_pathv[i], "re");
		ssize_t length;

		if (!file)
			continue;
		while (!done && (length = getline(&line, &room, file)) > 0)
			done = visit(line, (size_t)length, context);
		fclose(file);
	}
	free(line);
	globfree(&found);
	return done;
}

bool settings_find(const char *pattern, char path[SETTING_SIZE])
{
	glob_t found = { 0 };
	bool exists = false;

	glob_with_braces(pattern, &found);
	for (size_t i = 0; i < found.gl_pathc && !exists; i++) {
		exists = !access(found.gl_pathv[i], F_OK);
		if (exists && path)
			snprintf(path, SETTING_SIZE, "%s", found.gl_pathv[i]);
	}
	globfree(&found);
	return exists;
}

struct search {
	regex_t regex;
	size_t to_skip;
	char value[SETTING_SIZE];
};

static bool visit_match(char *line, size_t length, void *context)
{
	struct search *search = context;
	regmatch_t groups[MAX_GROUPS];

	(void)length;
	line[strcspn(line, "\r\n")] = '\0';
	if (regexec(&search->regex, line, MAX_GROUPS, groups, 0) || search->to_skip--)
		return false;

	const regmatch_t *last = &groups[search->regex.re_nsub];

	if (last->rm_so >= 0)
		snprintf(search->value, SETTING_SIZE, "%.*s", (int)(last->rm_eo - last->rm_so),
			 line + last->rm_so);
	return true;
}

bool settings_match(const char *pattern, const char *regex, size_t n, char value[SETTING_SIZE])
{
	struct search search = { .to_skip = n };

	if (regcomp(&search.regex, regex, REG_EXTENDED))
		return false;

	const bool found =
		search.regex.re_nsub < MAX_GROUPS && any_line(pattern, visit_match, &search);

	regfree(&search.regex);
	if (found && value)
		memcpy(value, search.value, SETTING_SIZE);
	return found;
}

static bool is_blank_or_comment(const char *line)
{
	const char first = line[strspn(line, " \t\r\n")];

	return !first || first == '#';
}

static bool visit_firmware(char *line, size_t length, void *context)
{
	const char *const *file = context;

	for (const char *text = line; text < line + length; text += strlen(text) + 1)
		if (!is_blank_or_comment(text) && settings_text_names_firmware(text, *file))
			return true;
	return false;
}

bool settings_name_firmware(const char *pattern, const char *file)
{
	return any_line(pattern, visit_firmware, (void *)&file);
}

struct line_count {
	size_t all, last;
};

static bool visit_count(char *line, size_t length, void *context)
{
	struct line_count *count = context;

	(void)length;
	count->all++;
	if (!is_blank_or_comment(line))
		count->last = count->all;
	return false;
}

size_t settings_last_line(const char *path)
{
	struct line_count count = { 0 };

	any_line(path, visit_count, &count);
	return count.last;
}

bool settings_text_names_firmware(const char *text, const char *file)
{
	while ((text = strstr(text, ".edid_firmware="))) {
		const size_t length = strcspn(text, " \n");

		if (memmem(text, length, file, strlen(file)))
			return true;
		text += length;
	}
	return false;
}
