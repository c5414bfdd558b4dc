#include "edit/create.h"
#include "commands/input/edits.h"
#include "commands/print/output.h"
#include "edid/blocks/inspect.h"
#include "edid/modes/request.h"
#include "edit/editor.h"

#include <time.h>

static struct editor editor;
static struct number_option port = { .value = PORT_ANY };

static const char *port_name(size_t n)
{
	return (const char *const[]){ [PORT_HDMI] = "hdmi", "dp", "dvi", "vga", NULL }[n];
}

static enum status run(struct cli *cli)
{
	static struct edid edid;
	const time_t now = time(NULL);
	struct tm tm;
	const struct plan plan = edits_plan();

	if (!plan.first) {
		error_set(&cli->error, STATUS_USAGE, "create needs a mode");
		return error_hint(&cli->error, "pass --add-mode, as --add-mode 1024x600@60");
	}
	edits_attach(cli, &editor);
	if (create_begin(&editor, port.value, &plan,
			 (uint32_t)gmtime_r(&now, &tm)->tm_year + 1900) ||
	    edits_apply(cli, &editor) || create_finish(&editor, port.value, &plan) ||
	    edits_fit(&editor))
		return cli->error.status;
	editor_close(&editor, &edid);
	return output_deliver(cli, &edid, edid_validate(&edid, &cli->error));
}

const struct command command_create = {
	.name = "create",
	.operands = "",
	.options = OPTIONS(OPTION("port", 0, "hdmi|dp|dvi|vga",
				  "the port to suit; by default both HDMI and DisplayPort",
				  option_choice, &port, .choice = port_name),
			   OPTION_GROUP(edit_group),
			   OPTION_FLAG("grow", 0, &editor.grow,
				       "has no effect here: blocks are added as needed"),
			   OPTION_GROUP(output_group)),
	.summary = "Build an EDID from nothing, for a bare panel or a dummy plug",
	.example = "create --add-mode 1024x600@60 --name Panel -o panel.bin",
	.run = run,
};
