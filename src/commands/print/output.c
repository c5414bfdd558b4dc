#include "commands/print/output.h"

#include "base/file.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/source.h"
#include "commands/print/describe.h"
#include "edid/blocks/inspect.h"
#include "edid/fields/families.h"
#include "forms/rewrite.h"
#include "forms/windows.h"
#include "target/backup.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static struct {
	const char *path; /* NULL or "-" for standard output */
	struct number_option format; /* its index; 0 is binary */
	const char *key;
} output;

static const char *format_name(size_t n)
{
	return formats[n].name;
}

const struct option output_group[] = {
	OPTION_FILE("output", 'o', &output.path, "write to FILE, replacing it atomically"),
	OPTION("format", 'f', "FORMAT", "bin, hex, c, ihex, srec, base64, inf, reg or yaml",
	       option_choice, &output.format, .choice = format_name),
	OPTION_TEXT("reg-key", 0, "KEY", &output.key,
		    "for reg and inf, the monitor's device instance path or key"),
	{ 0 },
};

const char *output_path(void)
{
	return output.path;
}

static const char *path_of(void)
{
	return output.path && strcmp(output.path, "-") != 0 ? output.path : NULL;
}

/* Whether the output's name has one of @endings, in any letter case. NULL ends them. */
static bool name_ends_in(const char *const *endings)
{
	const char *dot = output.path ? strrchr(output.path, '.') : NULL;

	while (dot && *endings && strcasecmp(dot + 1, *endings) != 0)
		endings++;
	return dot && *endings;
}

bool output_has_format(void)
{
	return output.format.given;
}

bool output_allows(enum format_index format)
{
	return !output.format.given || output.format.value == (uint32_t)format;
}

static enum format_index choose_format(void)
{
	static const char *const yaml[] = { "yaml", "yml", NULL };
	static const char *const texts[] = { "txt",  "hex",  "c",   "h",   "ihex",   "ihx",
					     "srec", "s19",  "mot", "b64", "base64", "inf",
					     "reg",  "json", "xml", "csv", NULL };

	if (output.format.given)
		return (enum format_index)output.format.value;
	if (name_ends_in(yaml))
		return FORMAT_YAML;
	if (name_ends_in(texts))
		tell("warning: %s gets binary, whatever its name; --format chooses a text form",
		     output.path);
	return !path_of() && isatty(STDOUT_FILENO) ? FORMAT_HEX : FORMAT_BIN;
}

bool output_is(const char *source)
{
	struct stat in, out;

	if (!path_of() || stat(path_of(), &out) || !S_ISREG(out.st_mode))
		return false;
	if (strcmp(source, "-") ? stat(source, &in) : fstat(STDIN_FILENO, &in))
		return false;
	return file_is_same(&in, &out);
}

/* How close some bytes are to a valid EDID, from worst to best. */
enum soundness {
	SOUND_NOTHING,
	SOUND_BASE_BLOCK,
	SOUND_EDID,
};

static enum soundness soundness_of(const struct edid *bytes)
{
	struct edid edid;

	/* A raw read goes on after the declared blocks. */
	edid_set(&edid, bytes->bytes,
		 min_size(edid_declared_size(bytes->bytes, bytes->size), bytes->size));
	if (!edid_validate(&edid, &(struct error){ 0 }))
		return SOUND_EDID;
	return edid_has_header(edid.bytes) && edid_block_sums(edid.bytes) ? SOUND_BASE_BLOCK :
									    SOUND_NOTHING;
}

/* Finds the first EDID in @file that is better than @new, and leaves it in @load. */
static bool find_better(const struct file_data *file, enum soundness new, struct load *load)
{
	for (size_t index = 1; index == 1 || index <= load->count; index++) {
		*load = (struct load){ .index = index };
		if (!load_edid(load, file->bytes, file->size, &(struct error){ 0 }) &&
		    soundness_of(&load->edid) > new)
			return true;
	}
	return false;
}

/* Backs the whole file @path up if it holds a better EDID than the @new one. */
static enum status keep_better_file(struct cli *cli, const char *path, enum soundness new)
{
	const char *lack = new ? "are sound only in their base block" : "are not one";
	enum status status = STATUS_OK;
	struct file_data file = { 0 };
	char backup[PATH_MAX] = "";
	struct load load;
	struct stat st;

	if (new == SOUND_EDID || stat(path, &st) || !S_ISREG(st.st_mode) ||
	    file_read(path, LOAD_LIMIT, &file.bytes, &file.size))
		return STATUS_OK;
	if (find_better(&file, new, &load))
		status = backup_save_file(&load.edid, file.bytes, file.size,
					  memchr(file.bytes, 0, file.size) == NULL, backup,
					  &cli->error);
	free(file.bytes);
	if (status)
		return error_reword(&cli->error, status,
				    "%s holds a valid EDID, and the new bytes %s: %s", path, lack,
				    cli->error.cause);
	if (backup[0]) {
		tell("note: %s held a valid EDID, and the bytes that replace it %s", path, lack);
		tell("backup: %s", backup);
		report_set(cli->report, "output_backup", report_text(backup));
	}
	return STATUS_OK;
}

static enum status output_deliver_as(struct cli *cli, const struct edid *edid, const void *data,
				     size_t size, enum status status)
{
	const char *path = path_of();

	if (cli->json) {
		report_count(cli->report, "size", edid->size);
		report_set(cli->report, "valid",
			   json_boolean(!edid_validate(edid, &(struct error){ 0 })));
		report_set(cli->report, "identity", report_identity(edid));
		report_set(cli->report, "hex", report_hex(edid->bytes, edid->size));
	} else if (!path) {
		fwrite(data, 1, size, stdout);
	}

	if (path && keep_better_file(cli, path, soundness_of(edid)))
		return cli->error.status;

	const int ret = path ? file_replace(path, data, size) : 0;

	if (ret)
		return error_set(&cli->error, STATUS_FAILED, "cannot write %s: %s", path,
				 strerror(-ret));
	return status;
}

static enum status find_key(struct cli *cli, const char *given, char key[WINDOWS_KEY_SIZE])
{
	if (given)
		return windows_device_key(given, key, &cli->error);
	error_set(&cli->error, STATUS_USAGE, "--format reg needs the monitor's registry key");
	return error_hint(&cli->error,
			  "pass its device instance path from Device Manager with --reg-key");
}

enum status output_deliver(struct cli *cli, const struct edid *edid, enum status status)
{
	struct source_origin origin = source_origin();
	const char *given_key = output.key ? output.key : origin.key;
	char key[WINDOWS_KEY_SIZE] = "";
	size_t size;

	if ((status && status != STATUS_INVALID) || !edid->size)
		return status;

	const enum format_index format = choose_format();

	if ((format == FORMAT_REG || (format == FORMAT_INF && given_key)) &&
	    find_key(cli, given_key, key))
		return cli->error.status;
	windows_key_id(key, origin.monitor);

	char *data = format_render(
		&formats[format],
		&(struct document){ edid->bytes, edid->size, key, origin.monitor }, &size);

	status = data ? output_deliver_as(cli, edid, data, size, status) :
			error_no_memory(&cli->error);
	free(data);
	return status;
}

enum status output_deliver_image(struct cli *cli, const struct source *source,
				 const struct edid *edid, enum status status)
{
	struct file_data image;
	struct error err;

	if (!source->file.bytes)
		return error_set(
			&cli->error, STATUS_USAGE,
			"--keep-image needs a file; 'ddctool read --raw' makes one of a chip");
	if (!output.path && !cli->json && !source->load.place.line && isatty(STDOUT_FILENO))
		return error_set(&cli->error, STATUS_USAGE,
				 "the image is binary: name a file with -o");
	if (rewrite_file(&source->file, &source->load, edid, &image, &err)) {
		cli->error = err;
		status = error_prefix(&cli->error, source->name);
	} else {
		status = output_deliver_as(cli, edid, image.bytes, image.size, status);
		if (source->load.place.embedded || source->load.dropped)
			tell("note: if the image has a checksum of its own, ddctool does not know "
			     "it, and has not updated it");
	}
	free(image.bytes);
	return status;
}
