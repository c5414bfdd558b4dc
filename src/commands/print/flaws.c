#include "commands/print/flaws.h"

#include "cli/report.h"
#include "cli/terminal.h"
#include "edid/linux/flaws.h"

#include <stdio.h>
#include <string.h>

#define MAX_WARNINGS 8

struct warner {
	const char *name;
	json_t *list;
	size_t count;
};

const char *flaws_text(const struct finding *finding, char text[FLAWS_TEXT_SIZE])
{
	const struct flaw *flaw = finding->flaw;

	snprintf(text, FLAWS_TEXT_SIZE, "%s", finding->text);
	if (flaw && flaw->cost)
		snprintf(text + strlen(text), FLAWS_TEXT_SIZE - strlen(text), ", so %s",
			 flaw->cost);
	if (finding->cure[0])
		snprintf(text + strlen(text), FLAWS_TEXT_SIZE - strlen(text),
			 "; 'ddctool edit %s' cures that", finding->cure);
	return text;
}

static void warn(void *context, const struct finding *finding)
{
	struct warner *w = context;
	char text[FLAWS_TEXT_SIZE];

	if (w->count++ < MAX_WARNINGS && w->name)
		tell("warning: %s: at 0x%02zx, %s", w->name, finding->offset,
		     flaws_text(finding, text));
	json_array_append_new(w->list,
			      json_pack("{s:s, s:i, s:s, s:o}", "kind", finding->name, "offset",
					(int)finding->offset, "message", finding->text, "cure",
					report_text(finding->cure)));
}

size_t flaws_warn(struct cli *cli, const char *name, const struct edid *edid)
{
	if (!json_object_get(cli->report, "flaws"))
		report_set(cli->report, "flaws", json_array());

	struct warner warner = { name, json_object_get(cli->report, "flaws"), 0 };

	flaws_each(edid, &(struct inspector){ warn, &warner });
	return warner.count;
}
