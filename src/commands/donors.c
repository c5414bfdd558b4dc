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
	int ret = 0;

	if (!data)
		ret = -ENOMEM;
	else if (size > LOAD_LIMIT)
		ret = -EFBIG;
	else if (!strcmp(path, "-"))
		fwrite(data, 1, size, stdout);
	else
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

/* Whether the pack @data has more donors than @pool, or is one that cannot be read. */
static bool is_larger(const uint8_t *data, size_t size, const struct pool *pool)
{
	struct pool old = { 0 };
	const bool larger = pack_read(&old, data, size, "", &(struct error){ 0 }) ||
			    old.units > pool->units || old.donor_count > pool->donor_count;

	pool_free(&old);
	return larger;
}

/* Copies the default pack at @path to a new name, if @pool is smaller. */
static enum status keep_aside(struct cli *cli, const struct pool *pool, const char *path)
{
	char aside[PATH_MAX + 32] = "";
	uint8_t *data = NULL;
	size_t size = 0;
	int ret = file_read(path, LOAD_LIMIT, &data, &size);

	if (!ret && size && is_larger(data, size, pool)) {
		ret = -EEXIST;
		for (uint32_t n = 1; ret == -EEXIST; n++) {
			snprintf(aside, sizeof(aside), "%s.%u" PACK_ASIDE, path, n);
			ret = file_create(aside, data, size);
		}
	}
	free(data);
	if (ret)
		return error_set(&cli->error, STATUS_FAILED,
				 "cannot keep the old %s aside: %s; nothing was written", path,
				 strerror(-ret));
	if (aside[0]) {
		tell("note: the old pack was larger, or could not be read; it is kept as %s. To "
		     "add to a pack, name it as a source too",
		     aside);
		report_set(cli->report, "old_pack", report_text(aside));
	}
	return STATUS_OK;
}

static enum status run(struct cli *cli)
{
	static struct pool pool;
	char path[PATH_MAX], folder[PATH_MAX];
	const bool has_default = donors_default_pack(path);
	const char *output = named ? named : path;
	struct stat old, standard;
	const bool replaces =
		strcmp(output, "-") != 0 && !stat(output, &old) && S_ISREG(old.st_mode);

	if (named ? cli->json && !strcmp(named, "-") : !has_default)
		return error_set(&cli->error, STATUS_USAGE, "name a file for the pack with -o");
	if (donors_read(cli, &pool, replaces ? &old : NULL))
		return cli->error.status;
	if (!pool.units)
		return error_set(&cli->error, STATUS_INVALID,
				 "no valid EDID was found; nothing was written");
	if (!named) {
		snprintf(folder, sizeof(folder), "%.*s", (int)(strrchr(path, '/') - path), path);
		file_make_directories(folder);
	}
	const bool replaces_default =
		replaces && !stat(path, &standard) && file_is_same(&standard, &old);

	if (replaces_default && keep_aside(cli, &pool, path))
		return cli->error.status;
	return save(cli, &pool, output);
}

const struct command command_donors_pack = {
	.name = "donors pack",
	.operands = "PATH...",
	.options = OPTIONS(OPTION_FILE("output", 'o', &named,
				       "write to FILE instead of the default place for donors")),
	.summary = "Pack a collection of EDIDs into one small file of donors",
	.example = "donors pack EDID",
	.run = run,
};
