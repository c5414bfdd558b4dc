#include "cli/output.h"

#include "base/file.h"
#include "cli/report.h"
#include "edid/inspect.h"
#include "forms/format.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum status output_check(struct cli *cli)
{
	const char *name = cli->args.option[OPT_FORMAT];

	if (!name || format_find(name))
		return STATUS_OK;
	error_set(&cli->error, STATUS_USAGE, "unknown format '%s'", name);
	return error_hint(&cli->error, "use %s", option_table[OPT_FORMAT].help);
}

static const char *path_of(const struct cli *cli)
{
	const char *path = cli->args.option[OPT_OUTPUT];

	return path && strcmp(path, "-") != 0 ? path : NULL;
}

bool output_is(const struct cli *cli, const char *source)
{
	struct stat in, out;

	return path_of(cli) && !stat(path_of(cli), &out) && S_ISREG(out.st_mode) &&
	       !(strcmp(source, "-") ? stat(source, &in) : fstat(STDIN_FILENO, &in)) &&
	       in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

enum status output_deliver_as(struct cli *cli, const struct edid *edid, const void *data,
			      size_t size, enum status status)
{
	const char *path = path_of(cli);

	if (cli->json) {
		report_count(cli->report, "size", edid->size);
		report_set(cli->report, "valid",
			   json_boolean(!edid_validate(edid, &(struct error){ 0 })));
		report_set(cli->report, "identity", report_identity(edid));
		report_set(cli->report, "hex", report_hex(edid->bytes, edid->size));
	} else if (!path) {
		fwrite(data, 1, size, stdout);
	}

	const int ret = path ? file_replace(path, data, size) : 0;

	if (ret)
		return error_set(&cli->error, STATUS_FAILED, "cannot write %s: %s", path,
				 strerror(-ret));
	return status;
}

static enum status find_key(struct cli *cli, char key[WINDOWS_KEY_SIZE])
{
	const char *given = cli->args.option[OPT_REG_KEY];

	if (given || cli->key[0])
		return windows_device_key(given ? given : cli->key, key, &cli->error);
	error_set(&cli->error, STATUS_USAGE, "--format reg needs the monitor's registry key");
	return error_hint(&cli->error,
			  "pass its device instance path from Device Manager with --reg-key");
}

enum status output_deliver(struct cli *cli, const struct edid *edid, enum status status)
{
	const char *name = cli->args.option[OPT_FORMAT];
	char key[WINDOWS_KEY_SIZE] = "";
	size_t size;

	if ((status && status != STATUS_INVALID) || !edid->size)
		return status;
	if (!name)
		name = !path_of(cli) && isatty(STDOUT_FILENO) ? "hex" : "bin";
	if (!strcmp(name, "reg") && find_key(cli, key))
		return cli->error.status;

	char *data = format_render(format_find(name),
				   &(struct document){ edid->bytes, edid->size, key }, &size);

	status = data ? output_deliver_as(cli, edid, data, size, status) :
			error_no_memory(&cli->error);
	free(data);
	return status;
}
