#include "commands/input/donors.h"

#include "base/file.h"
#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/print/output.h"
#include "edid/blocks/identity.h"
#include "repair/lend.h"
#include "repair/library.h"
#include "repair/pack.h"
#include "repair/pool.h"
#include "target/backup.h"

#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PACK "/ddctool/donors.pack"
#define HOME_DATA "/.local/share"

static struct text_list paths;

const struct option library_group[] = {
	OPTION("library", 0, "PATH", "a pack, file or folder tree of other monitors' EDIDs",
	       option_texts, &paths, .repeats = true),
	{ 0 },
};

static bool take(void *pool, const uint8_t *bytes, size_t size, const char *path)
{
	return pool_add(pool, bytes, size, path, &(uint32_t){ 0 });
}

static void read_environment(struct library *library)
{
	const char *value = getenv("DDCTOOL_LIBRARY");
	char *copy = strdup(text_or(value, "")), *rest = copy;
	struct error err;

	for (const char *path; (path = strsep(&rest, ":"));)
		if (*path && library_read(library, path, &err))
			tell("warning: DDCTOOL_LIBRARY: %s", err.cause);
	free(copy);
}

bool donors_default_pack(char path[PATH_MAX])
{
	const char *data = getenv("XDG_DATA_HOME"), *home = getenv("HOME");

	if (data && data[0] == '/')
		snprintf(path, PATH_MAX, "%s" PACK, data);
	else if (home && home[0])
		snprintf(path, PATH_MAX, "%s" HOME_DATA PACK, home);
	else
		path[0] = '\0';
	return path[0];
}

static void read_pack(struct library *library, const char *folder, const char *rest)
{
	char path[PATH_MAX];
	struct error err;

	snprintf(path, sizeof(path), "%s%s", folder, rest);
	if (path[0] == '/' && !access(path, F_OK) && library_read(library, path, &err))
		tell("warning: %s; %s", err.cause, err.hint[0] ? err.hint : "it is passed over");
}

static void read_default_packs(struct library *library)
{
	const char *folders = getenv("XDG_DATA_DIRS"), *caller = getenv("SUDO_USER");
	char *copy = strdup(folders && folders[0] ? folders : "/usr/local/share:/usr/share"),
	     *rest = copy;
	/* A pack is made without sudo, and a chip is read with it. */
	const struct passwd *user = caller ? getpwnam(caller) : NULL;
	char own[PATH_MAX];

	if (donors_default_pack(own))
		read_pack(library, own, "");
	if (user)
		read_pack(library, user->pw_dir, HOME_DATA PACK);
	for (const char *folder; (folder = strsep(&rest, ":"));)
		read_pack(library, folder, PACK);
	free(copy);
}

static enum status read_all(struct cli *cli, struct pool *pool, const char *const *named,
			    size_t count, bool with_defaults, const struct stat *output)
{
	struct library library = { .take = take,
				   .progress = terminal_bar,
				   .context = pool,
				   .packs = pool,
				   .output = output };
	enum status status = STATUS_OK;
	char backups[PATH_MAX];

	if (with_defaults && !backup_directory(backups, sizeof(backups)))
		library_read(&library, backups, &(struct error){ 0 });
	for (size_t n = 0; n < count && !status; n++) {
		const size_t before = pool->units + library.pack_files + library.too_large;

		status = library_read(&library, named[n], &cli->error);
		if (!status && before == pool->units + library.pack_files + library.too_large)
			tell("warning: %s: no donor was found there", named[n]);
	}
	if (!status && with_defaults) {
		read_environment(&library);
		read_default_packs(&library);
	}
	library_close(&library);
	report_set(cli->report, "library",
		   json_pack("{s:i, s:i, s:i, s:i}", "files", (int)library.files, "donors",
			     (int)pool->units, "unreadable", (int)library.unreadable, "too_large",
			     (int)library.too_large));
	if (library.unreadable || library.too_large)
		tell("note: skipped %zu files or folders that cannot be read, and %zu files above "
		     "16 MiB",
		     library.unreadable, library.too_large);
	return status;
}

static bool is_pack(const char *path)
{
	struct stat file;
	uint8_t *data = NULL;
	size_t size = 0;

	if (!strcmp(path, "-") || stat(path, &file))
		return false;
	if (!S_ISREG(file.st_mode) || file_read(path, LOAD_LIMIT, &data, &size))
		return false;

	const bool found = pack_is(data, size);

	free(data);
	return found;
}

static enum status refuse_output(struct cli *cli, const char *what)
{
	error_set(&cli->error, STATUS_REFUSED,
		  "%s is %s, and the output would replace it; nothing was written", output_path(),
		  what);
	return error_hint(&cli->error, "name another file with -o");
}

static bool is_output_in_environment(void)
{
	char *copy = strdup(text_or(getenv("DDCTOOL_LIBRARY"), "")), *rest = copy;
	bool found = false;

	for (const char *path; (path = strsep(&rest, ":"));)
		found |= *path && output_is(path);
	free(copy);
	return found;
}

enum status donors_guard_output(struct cli *cli)
{
	if (output_path() && is_pack(output_path()))
		return refuse_output(cli, "a pack");
	for (size_t n = 0; n < paths.count; n++)
		if (output_is(paths.texts[n]))
			return refuse_output(cli, "named by --library");
	return is_output_in_environment() ? refuse_output(cli, "named by DDCTOOL_LIBRARY") :
					    STATUS_OK;
}

enum status donors_gather(struct cli *cli, struct pool *pool)
{
	return read_all(cli, pool, paths.texts, paths.count, true, NULL);
}

enum status donors_read(struct cli *cli, struct pool *pool, const struct stat *output)
{
	return read_all(cli, pool, (const char *const *)cli->operands, cli->count, false, output);
}

static void identify(const struct pool *pool, const struct donor *donor, struct identity *id,
		     char name[DONORS_NAME_SIZE])
{
	struct edid edid;

	lend_blocks(pool, donor, &edid);
	identity_read(&edid, id);
	snprintf(name, DONORS_NAME_SIZE, id->name[0] ? "%s %04X \"%s\"" : "%s %04X%s", id->maker,
		 id->product, id->name);
}

const char *donors_name(const struct pool *pool, const struct donor *donor,
			char name[DONORS_NAME_SIZE])
{
	identify(pool, donor, &(struct identity){ 0 }, name);
	return name;
}

json_t *donors_describe(const struct pool *pool, const struct donor *donor,
			char name[DONORS_NAME_SIZE])
{
	struct identity id;

	identify(pool, donor, &id, name);
	return json_pack("{s:o, s:i, s:o, s:I, s:o}", "maker", report_text(id.maker), "product",
			 id.product, "name", report_text(id.name), "units",
			 (json_int_t)donor->units, "source", report_text(donor->source));
}
