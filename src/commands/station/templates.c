#include "commands/station/templates.h"

#include "commands/input/source.h"
#include "commands/print/flaws.h"
#include "commands/station/job.h"

#include <stdlib.h>

enum status templates_load(struct cli *cli, struct order *order, const char *const *paths)
{
	static struct source source;

	for (size_t n = 0; n < order->count; n++) {
		const char *path = paths ? paths[n] : job_get()->inputs[n].template;

		free(source.file.bytes);
		source = (struct source){ 0 };
		if ((n ? source_only : source_file)(cli, path, &source) ||
		    source_validate(cli, &source, &source.load.edid))
			return cli->error.status;
		if (flaws_warn(cli, source.name, &source.load.edid) && !paths) {
			error_set_unchanged(&cli->error, STATUS_INVALID,
					    "%s: a job's template must have no flaw", path);
			return error_hint(&cli->error, "check it with 'ddctool info --strict'");
		}
		edid_copy(&order->inputs[n].template, &source.load.edid);
	}
	order_hash_templates(order);
	return STATUS_OK;
}
