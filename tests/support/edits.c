#include "support/edits.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_ROWS 128
#define MAX_VALUES 32

/* A line of the table that names several options gives a row for each. */
static struct row {
	const char *name, *uses, *values[MAX_VALUES];
	size_t count;
} rows[MAX_ROWS];
static size_t row_count;

static char *next_column(char **line)
{
	char *column = *line, *bar = column ? strstr(column, " | ") : NULL;

	*line = bar ? bar + strlen(" | ") : NULL;
	if (bar)
		*bar = '\0';
	return column;
}

static void add_line(char *line)
{
	char *names = next_column(&line);
	struct row row = { .uses = next_column(&line) };

	while (line && row.count < MAX_VALUES)
		row.values[row.count++] = next_column(&line);
	while (names && row_count < MAX_ROWS) {
		row.name = strsep(&names, " ");
		rows[row_count++] = row;
	}
	if (line || names)
		abort();
}

/* Before main(), so that threads need no lock. */
__attribute__((constructor)) static void read_table(void)
{
	static char text[16384];
	FILE *table = fopen(EDIT_OPTIONS, "r");

	if (!table || !fread(text, 1, sizeof(text) - 1, table) || !feof(table))
		abort();
	fclose(table);
	for (char *rest = text, *line; (line = strsep(&rest, "\n"));)
		if (*line && *line != '#')
			add_line(line);
}

struct edit_option edits_option(uint32_t choice, const char *use, const char *name)
{
	const struct row *suited[MAX_ROWS];
	size_t count = 0;

	for (const struct row *row = rows; row < rows + row_count; row++)
		if ((!use || strstr(row->uses, use)) && (!name || !strcmp(row->name, name)))
			suited[count++] = row;
	if (!count)
		abort();

	const struct row *row = suited[choice % count];

	return (struct edit_option){ row->name,
				     row->values[choice / count % max_size(row->count, 1)] };
}

enum status edits_choose(struct operation *operation, uint32_t choice, struct error *err)
{
	const struct edit_option option = edits_option(choice, "usual", NULL);

	return operation_parse(operation, option.name, option.value, err);
}

enum status edits_do(struct edid *edid, const char *name, const char *text, struct error *err)
{
	struct operation operation;

	if (operation_parse(&operation, name, text, err))
		return err->status;
	return edit_run(&(struct edit_job){ &operation, 1, .grow = true }, edid, err);
}

enum status edits_try(struct edid *edid, uint32_t choice, struct error *err)
{
	const struct edit_option option = edits_option(choice, "usual", NULL);

	return edits_do(edid, option.name, option.value, err);
}
