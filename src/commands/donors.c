#include "commands/input/donors.h"
#include "base/file.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "forms/load.h"
#include "repair/pack.h"
#include "repair/pool.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const char *named;

static enum status save(struct cli *cli, const struct pool *pool, const char *path)
{
	size_t size = 0;
	uint8_t *data = pack_render(pool, &size);
	int ret = !data ? -ENOMEM : size > LOAD_LIMIT ? -EFBIG : 0;

	if (!ret && !strcmp(path, "-"))
		fwrite(data, 1, size, stdout);
	else if (!ret)
		ret = file_replace(path, data, size);
	free(data);
	if (ret)
		return error_set(&cli->error, STATUS_FAILED, "cannot write %s: %s", path,
				 ret == -EFBIG && size > LOAD_LIMIT ?
					 "a pack has 16 MiB at most; make several" :
					 strerror(-ret));
	report_set(cli->report, "file", report_text(path));
	report_count(cli->report, "size", size);
	report_count(cli->report, "distinct", pool->donor_count);
	tell("%s: %zu donors, %zu of them distinct, in %zu bytes", path, pool->units,
	     pool->donor_count, size);
	return STATUS_OK;
}

static enum status run(struct cli *cli)
{
	static struct pool pool;
	char path[PATH_MAX], folder[PATH_MAX];

	if (named ? cli->json && !strcmp(named, "-") : !donors_default_pack(path))
		return error_set(&cli->error, STATUS_USAGE, "name a file for the pack with -o");
	if (donors_read(cli, &pool, (const char *const *)cli->operands, cli->count, false))
		return cli->error.status;
	if (!pool.units)
		return error_set(&cli->error, STATUS_INVALID,
				 "no valid EDID was found; nothing was written");
	if (!named) {
		snprintf(folder, sizeof(folder), "%.*s", (int)(strrchr(path, '/') - path), path);
		file_make_directories(folder);
	}
	return save(cli, &pool, named ? named : path);
}

const struct command command_donors_pack = {
	.name = "donors pack",
	.operands = "PATH...",
	.options = OPTIONS(OPTION_TEXT("output", 'o', "FILE", &named,
				       "write to FILE instead of the default place for donors")),
	.summary = "Pack a collection of EDIDs into one small file of donors",
	.example = "donors pack EDID",
	.run = run,
};
