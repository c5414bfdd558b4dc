#include "cli/output.h"

#include "base/file.h"
#include "cli/report.h"
#include "forms/format.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum status output_check(struct cli *cli)
{
	const char *name = cli->args.option[OPT_FORMAT];

	if (!name || format_find(name))
		return STATUS_OK;
	error_set(&cli->error, STATUS_USAGE, "unknown format '%s'", name);
	return error_hint(&cli->error, "use %s", option_table[OPT_FORMAT].help);
}

static int save(const char *path, const struct format *format, const struct edid *edid)
{
	char *data = NULL;
	size_t size;
	FILE *memory = open_memstream(&data, &size);

	if (!memory)
		return -ENOMEM;
	format->write(memory, edid->bytes, edid->size);

	const int ret = fclose(memory) ? -ENOMEM : file_replace(path, data, size);

	free(data);
	return ret;
}

enum status output_deliver(struct cli *cli, const struct edid *edid, enum status status)
{
	const char *name = cli->args.option[OPT_FORMAT], *path = cli->args.option[OPT_OUTPUT];

	if ((status && status != STATUS_INVALID) || !edid->size)
		return status;
	if (path && !strcmp(path, "-"))
		path = NULL;
	if (!name)
		name = !path && isatty(STDOUT_FILENO) ? "hex" : "bin";
	if (cli->json) {
		report_count(cli->report, "size", edid->size);
		report_set(cli->report, "valid",
			   json_boolean(!edid_validate(edid, &(struct error){ 0 })));
		report_set(cli->report, "identity", report_identity(edid));
		report_set(cli->report, "hex", report_hex(edid->bytes, edid->size));
	} else if (!path) {
		format_find(name)->write(stdout, edid->bytes, edid->size);
	}

	const int ret = path ? save(path, format_find(name), edid) : 0;

	if (ret)
		return error_set(&cli->error, STATUS_FAILED, "cannot write %s: %s", path,
				 strerror(-ret));
	return status;
}
