#include "commands/shared.h"
#include "repair/library.h"
#include "target/backup.h"

#include <stdlib.h>
#include <string.h>

static struct text_list paths;

const struct option library_group[] = {
	OPTION("library", 0, "PATH", "a file or folder tree of other monitors' EDIDs", option_texts,
	       &paths, .repeats = true),
	{ 0 },
};

static bool take(void *pool, const uint8_t *bytes, size_t size, const char *path)
{
	return pool_add(pool, bytes, size, path, &(uint32_t){ 0 });
}

static void read_environment(struct library *library)
{
	const char *value = getenv("DDCTOOL_LIBRARY");
	char *copy = strdup(value ? value : ""), *rest = copy;
	struct error err;

	for (const char *path; (path = strsep(&rest, ":"));)
		if (*path && library_read(library, path, &err))
			tell("warning: DDCTOOL_LIBRARY: %s", err.cause);
	free(copy);
}

enum status donors_gather(struct cli *cli, struct pool *pool)
{
	struct library library = { .take = take, .progress = terminal_bar, .context = pool };
	enum status status = STATUS_OK;
	char backups[PATH_MAX];

	if (!backup_directory(backups, sizeof(backups)))
		library_read(&library, backups, &(struct error){ 0 });
	for (size_t n = 0; n < paths.count && !status; n++)
		status = library_read(&library, paths.texts[n], &cli->error);
	if (!status)
		read_environment(&library);
	library_close(&library);
	report_set(cli->report, "library",
		   json_pack("{s:i, s:i, s:i, s:i}", "files", (int)library.files, "donors",
			     (int)pool->units, "unreadable", (int)library.unreadable, "too_large",
			     (int)library.too_large));
	if (library.unreadable || library.too_large)
		tell("note: passed over %zu files or folders that cannot be read, and %zu files "
		     "above 16 MiB",
		     library.unreadable, library.too_large);
	return status;
}
