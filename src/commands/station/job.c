#include "commands/station/job.h"

#include "base/text.h"
#include "cli/terminal.h"
#include "commands/apply/prompted_write.h"
#include "forms/config.h"
#include "station/open.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define VERSION 1
#define MAX_FILES 16
#define MAX_KEYS 96
#define KEY_SIZE 32
#define LONGEST_NAME 64

/* The keys that are valid in some map. */
struct keys {
	const char *names[MAX_KEYS];
	size_t count;
};

static struct text_list paths;
static struct config_entry *files[MAX_FILES];
static struct job job;
/* The paths that were put together. Options point at them. */
static struct text_list made;

const struct option job_group[] = {
	OPTION("job", 0, "FILE",
	       "take templates, fixtures and options from a job file; later ones win", option_texts,
	       &paths, .repeats = true),
	{ 0 },
};

bool job_is_given(void)
{
	return paths.count;
}

const struct job *job_get(void)
{
	return &job;
}

static enum status check_keys(const struct config_entry *map, const struct keys *keys,
			      const char *what, struct error *err)
{
	for (const struct config_entry *s = map->first; s; s = s->next) {
		const char *nearest = "";
		bool known = false;

		for (size_t n = 0; n < keys->count; n++) {
			known |= !strcmp(s->key, keys->names[n]);
			nearest = text_nearer(s->key, nearest, keys->names[n]);
		}
		if (known)
			continue;
		error_set(err, STATUS_USAGE, "'%.60s' is not %s; the nearest is '%s'", s->key, what,
			  nearest);
		if (strchr(s->key, '='))
			error_hint(err, "inside { }, a target that has a comma needs quotes");
		return config_blame(s, err);
	}
	return STATUS_OK;
}

/* The key that stands for @option. */
static const char *key_of(const struct option *option, char key[KEY_SIZE])
{
	snprintf(key, KEY_SIZE, "%s", option->name);
	for (char *dash = key; (dash = strchr(dash, '-'));)
		*dash = '_';
	return key;
}

static bool has_key(const struct option *option)
{
	return !option->repeats && !option->not_in_jobs;
}

static enum status check_top_keys(const struct config_entry *file, struct error *err)
{
	const struct command *const users[] = { &command_program, &command_audit };
	char texts[MAX_KEYS][KEY_SIZE];
	struct keys keys = {
		{ "ddctool_job", "product", "revision", "replaces", "inputs", "fixtures" }, 6
	};
	const struct option *option;

	for (size_t user = 0; user < COUNT_OF(users); user++) {
		const struct option *table = command_options(users[user]);

		for (size_t n = 0; (option = options_at(table, n)) && keys.count < MAX_KEYS; n++) {
			keys.names[keys.count] = key_of(option, texts[keys.count]);
			keys.count += has_key(option);
		}
	}
	return check_keys(file, &keys, "a key of a job", err);
}

static enum status check_text(const struct config_entry *s, struct error *err)
{
	if (!s->text) {
		error_set(err, STATUS_USAGE, "'%.60s' takes a single value", s->key);
		error_hint(err, "a value that starts with { needs quotes");
		return config_blame(s, err);
	}
	return *s->text ? STATUS_OK : config_error(s, err, "'%.60s' has no value", s->key);
}

/* A name is shown on the screen, and goes into the ledger. */
static enum status check_name(const struct config_entry *s, const char *name, struct error *err)
{
	for (const char *c = name; *c; c++)
		if ((uint8_t)*c < ' ' || *c == 0x7f)
			return config_error(s, err, "a name has no control characters");
	return *name && strlen(name) <= LONGEST_NAME ?
		       STATUS_OK :
		       config_error(s, err, "a name has 1 to %d bytes", LONGEST_NAME);
}

static enum status read_file(size_t n, bool *has_version, struct error *err)
{
	uint32_t version = 0;

	if (config_read(paths.texts[n], &files[n], err))
		return err->status;

	const struct config_entry *s = config_find(files[n], "ddctool_job");

	if (s && (!s->text || !text_to_u32(s->text, UINT32_MAX, &version) || !version))
		return config_error(s, err, "'ddctool_job' takes the format's version, %d",
				    VERSION);
	if (version > VERSION)
		return config_error(
			s, err, "this job has version %u, and this ddctool reads %d; upgrade it",
			version, VERSION);
	*has_version |= s != NULL;
	return check_top_keys(files[n], err);
}

/* The last file that has @key wins. Returns NULL if none has. */
static const struct config_entry *find(const char *key)
{
	const struct config_entry *found = NULL;

	for (size_t n = paths.count; n-- && !found;)
		found = config_find(files[n], key);
	return found;
}

/* Makes the path within @text, which starts at @path, relative to the job file of @s. */
static enum status resolve(const struct config_entry *s, char *text, const char *path,
			   char **result, struct error *err)
{
	const char *slash = strrchr(s->file, '/');

	*result = text;
	if (!slash || *path == '/')
		return STATUS_OK;
	if (asprintf(result, "%.*s%.*s%s", (int)(path - text), text, (int)(slash + 1 - s->file),
		     s->file, path) < 0)
		return error_no_memory(err);
	return option_texts(&(struct option){ .to = &made }, *result, err);
}

/* Whether YAML takes @text for no value, or a shell for a home folder. */
static bool is_no_path(const char *text)
{
	return !strcmp(text, "~") || text_starts_with(text, "~/") || !strcasecmp(text, "null");
}

/* Version 1.3 took "~" for a name, and a path with ':' or '=' as relative to the working folder. */
static enum status find_ledger(const struct config_entry *s, char **value, struct error *err)
{
	if (!ledger_is_path(s->text))
		return STATUS_OK;
	if (resolve(s, s->text, s->text, value, err))
		return err->status;

	const bool exists = !access(*value, F_OK);

	if (is_no_path(s->text) && !exists)
		return config_error(s, err, "'%.60s' names no ledger; write the whole path",
				    s->text);
	if (is_no_path(s->text))
		tell("warning: the ledger is the file %s; move it to a plain name", *value);
	if (exists || !strpbrk(s->text, ":=") || access(s->text, F_OK))
		return STATUS_OK;
	tell("warning: the ledger %s is in the working folder, where ddctool 1.3 made it. Stop the "
	     "stations, and move it to %s",
	     s->text, *value);
	*value = s->text;
	return STATUS_OK;
}

/* The value of @s, with a path made relative to its file. */
static enum status value_of(const struct config_entry *s, const struct option *option, char **value,
			    struct error *err)
{
	*value = s->text;
	if (option->path == OPTION_PATH_LEDGER)
		return find_ledger(s, value, err);
	if (option->path == OPTION_NO_PATH)
		return STATUS_OK;
	if (resolve(s, s->text, s->text, value, err))
		return err->status;
	if (option->path != OPTION_PATH_PROGRAM || strchr(s->text, '/'))
		return STATUS_OK;
	/* A bare name is the file beside the job, or failing that a program on the PATH. */
	if (access(*value, F_OK)) {
		*value = s->text;
		return STATUS_OK;
	}
	return strchr(*value, '/') ? STATUS_OK :
				     resolve(&(struct config_entry){ .file = "./" }, s->text,
					     s->text, value, err);
}

static enum status read_flag(const struct config_entry *s, bool *on, struct error *err)
{
	static const char *const words[] = { "false", "true", "no", "yes", "off", "on" };

	for (size_t n = 0; n < COUNT_OF(words); n++) {
		*on = n % 2;
		if (!strcasecmp(s->text, words[n]))
			return STATUS_OK;
	}
	return config_error(s, err, "'%s' takes true or false, not '%.60s'", s->key, s->text);
}

/* By its name, since audit has a --keep-fuse of its own. */
static bool is_fuse_option(const struct option *option)
{
	for (size_t n = 0; options_at(fuse_group, n); n++)
		if (!strcmp(options_at(fuse_group, n)->name, option->name))
			return true;
	return false;
}

/* The fuse options exclude each other, so the last file or command line that has one decides. */
static bool is_overruled(const struct cli *cli, const struct option *option,
			 const struct config_entry *s)
{
	const struct option *rival;
	char key[KEY_SIZE];
	bool later = false;

	if (options_were_given(&cli->given, option))
		return true;
	if (!is_fuse_option(option))
		return false;
	for (size_t n = 0; (rival = options_at(fuse_group, n)); n++)
		if (options_were_given(&cli->given, rival))
			return true;
	for (size_t file = 0; file < paths.count; file++) {
		for (size_t n = 0; later && (rival = options_at(fuse_group, n)); n++) {
			const struct config_entry *other =
				config_find(files[file], key_of(rival, key));
			bool on = false;

			if (other && other->text && !read_flag(other, &on, &(struct error){ 0 }) &&
			    on)
				return true;
		}
		later |= config_find(files[file], s->key) == s;
	}
	return false;
}

static enum status set_option(struct cli *cli, const struct option *option,
			      const struct config_entry *s)
{
	struct error *err = &cli->error;
	char *value = NULL;
	bool on = true;

	if (check_text(s, err) || (!option->value && read_flag(s, &on, err)))
		return err->status;
	if (!on || is_overruled(cli, option, s))
		return STATUS_OK;
	if (option->value && value_of(s, option, &value, err))
		return err->status;
	return option->parse(option, value, err) ? config_blame(s, err) : STATUS_OK;
}

static enum status read_name(const char *key, const char **name, struct error *err)
{
	const struct config_entry *s = find(key);

	if (s && (check_text(s, err) || check_name(s, s->text, err)))
		return err->status;
	*name = s ? s->text : NULL;
	return STATUS_OK;
}

/* @entry is a map with @keys, of which the first is required. A plain value stands for that key. */
static enum status read_pair(const struct config_entry *entry, const struct keys *keys,
			     const struct config_entry *values[2], struct error *err)
{
	values[0] = entry->text ? entry : config_find(entry, keys->names[0]);
	values[1] = config_find(entry, keys->names[1]);
	if (check_keys(entry, keys, "a key here", err))
		return err->status;
	if (!values[0])
		return config_error(entry, err, "'%.60s' needs a %s", entry->key, keys->names[0]);
	return check_text(values[0], err) || (values[1] && check_text(values[1], err)) ?
		       err->status :
		       STATUS_OK;
}

static enum status read_input(const struct config_entry *entry, struct error *err)
{
	const struct config_entry *values[2];
	char *template;

	if (job.input_count == ORDER_MAX_INPUTS)
		return config_error(entry, err, "a unit has %d inputs at most", ORDER_MAX_INPUTS);
	if (check_name(entry, entry->key, err) ||
	    read_pair(entry, &(struct keys){ { "template", "chip" }, 2 }, values, err) ||
	    resolve(values[0], values[0]->text, values[0]->text, &template, err))
		return err->status;
	if (access(template, R_OK))
		return config_error(values[0], err, "cannot read the template %.400s: %m",
				    template);
	if (values[1] && !chip_find(values[1]->text))
		return config_error(
			values[1], err,
			"unknown chip '%.60s'; the nearest is %s, and 'ddctool chips' lists them",
			values[1]->text, chip_nearest(values[1]->text)->name);
	job.inputs[job.input_count++] =
		(struct job_input){ entry->key, template,
				    values[1] ? chip_find(values[1]->text) : NULL };
	return STATUS_OK;
}

static enum status read_target(const struct config_entry *fixture, const struct config_entry *entry,
			       struct error *err)
{
	const size_t n = job.target_count;
	const struct config_entry *values[2];

	if (n == JOB_MAX_TARGETS)
		return config_error(entry, err, "a station has %d targets at most",
				    JOB_MAX_TARGETS);
	if (read_pair(entry, &(struct keys){ { "target", "pins" }, 2 }, values, err))
		return err->status;

	char *text = values[0]->text;
	const char *file = text_starts_with(text, "sim:") ? strstr(text, ",file=") : NULL;

	job.target_count++;
	job.fixtures[n] = fixture->key;
	job.pins[n] = values[1] ? values[1]->text : NULL;
	job.targets[n] = text;
	return file ? resolve(entry, text, file + strlen(",file="), &job.targets[n], err) :
		      STATUS_OK;
}

static enum status read_fixture(const struct config_entry *fixture, struct error *err)
{
	struct keys inputs = { .count = job.input_count };

	for (size_t n = 0; n < job.input_count; n++)
		inputs.names[n] = job.inputs[n].name;
	if (check_name(fixture, fixture->key, err))
		return err->status;
	if (fixture->text && job.input_count == 1)
		return read_target(fixture, fixture, err);
	if (check_keys(fixture, &inputs, "an input of this job", err))
		return err->status;
	for (size_t n = 0; n < job.input_count; n++) {
		const struct config_entry *entry = config_find(fixture, inputs.names[n]);

		if (!entry)
			return config_error(fixture, err,
					    "the fixture '%s' has no target for the input '%s'",
					    fixture->key, inputs.names[n]);
		if (read_target(fixture, entry, err))
			return err->status;
	}
	return STATUS_OK;
}

static enum status read_each(const char *key,
			     enum status (*read_entry)(const struct config_entry *, struct error *),
			     struct error *err)
{
	const struct config_entry *map = find(key);

	if (map && !map->first)
		return config_error(map, err, "'%s' takes a line of 'name: ...' for each", key);
	for (const struct config_entry *entry = map ? map->first : NULL; entry; entry = entry->next)
		if (read_entry(entry, err))
			return err->status;
	return STATUS_OK;
}

/* A list has commas between its names. */
static enum status read_replaced(struct error *err)
{
	const struct config_entry *s = find("replaces");
	size_t count = 0;

	if (!s)
		return STATUS_OK;
	if (check_text(s, err))
		return err->status;
	if (!job.revision)
		return config_error(s, err, "'replaces' needs the key 'revision'");
	for (char *rest = s->text, *name; (name = strsep(&rest, ","));) {
		name += strspn(name, " ");
		if (check_name(s, name, err))
			return err->status;
		if (!strcmp(name, job.revision))
			return config_error(s, err, "a revision cannot replace itself");
		if (count == JOB_MAX_REPLACED)
			return config_error(s, err, "a job replaces %d revisions at most",
					    JOB_MAX_REPLACED);
		job.replaces[count++] = name;
	}
	return STATUS_OK;
}

static enum status read_product(struct error *err)
{
	const struct config_entry *protection = find("check_protection");

	if (read_name("product", &job.product, err) || read_name("revision", &job.revision, err) ||
	    read_replaced(err) || read_each("inputs", read_input, err))
		return err->status;
	if (protection &&
	    (check_text(protection, err) || read_flag(protection, &job.checks_protection, err)))
		return err->status;
	if (job.revision && !job.product)
		return config_error(find("revision"), err, "a revision needs the key 'product'");
	if (!job.input_count)
		return config_error(files[0], err,
				    "the job has no 'inputs', which name its templates");
	return read_each("fixtures", read_fixture, err);
}

enum status job_load(struct cli *cli, const struct command *command)
{
	struct error *err = &cli->error;
	const struct option *option;
	bool has_version = false;

	if (!paths.count)
		return STATUS_OK;
	if (paths.count > MAX_FILES)
		return error_set(err, STATUS_USAGE, "--job takes %d files at most", MAX_FILES);
	for (size_t n = 0; n < paths.count; n++)
		if (read_file(n, &has_version, err))
			return err->status;
	if (!has_version)
		return config_error(files[0], err, "a job starts with 'ddctool_job: %d'", VERSION);
	for (size_t n = 0; (option = options_at(command_options(command), n)); n++) {
		const struct config_entry *s = find(key_of(option, (char[KEY_SIZE]){ 0 }));

		if (s && set_option(cli, option, s))
			return err->status;
	}
	cli->json = command_wants_json;
	return read_product(err);
}
