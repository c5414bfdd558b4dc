#include "cli/source.h"

#include "base/file.h"
#include "base/text.h"
#include "cli/connect.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "core/read.h"
#include "edid/contents.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void offer(void *context, size_t index, uint32_t line, const struct edid *edid)
{
	const struct cli *cli = context;
	char text[160];

	if (index == 1)
		report_set(cli->report, "edids", json_array());
	json_array_append_new(json_object_get(cli->report, "edids"),
			      json_pack("{s:i, s:i, s:o}", "index", (int)index, "line", (int)line,
					"identity", report_identity(edid)));
	if (line)
		tell("%zu: %s (line %u)", index, report_describe(edid, text, sizeof(text)), line);
	else
		tell("%zu: %s", index, report_describe(edid, text, sizeof(text)));
}

/* --index N, or N,M where the second operand is a source too. */
static enum status parse_index(struct cli *cli, bool second, size_t *index)
{
	const char *text = cli->args.option[OPT_INDEX];
	char first[16];
	uint32_t value;

	if (!text)
		return STATUS_OK;

	const char *comma = strchr(text, ',');

	snprintf(first, sizeof(first), "%.*s", (int)strcspn(text, ","), text);
	if (!text_to_u32(second && comma ? comma + 1 : first, UINT32_MAX, &value) || !value)
		return error_set(&cli->error, STATUS_USAGE,
				 "--index counts from 1; '%s' is no index", text);
	*index = value;
	return STATUS_OK;
}

static enum status load_file(struct cli *cli, const char *path, bool second, struct load *load)
{
	struct error *err = &cli->error;
	uint8_t *data;
	size_t size;

	if (parse_index(cli, second, &load->index))
		return err->status;

	const int ret = file_read(path, LOAD_LIMIT, &data, &size);

	if (ret == -EFBIG)
		return error_set(err, STATUS_INVALID, "%s: too large: more than 16 MiB is no EDID",
				 path);
	if (ret)
		return error_set(err, STATUS_FAILED, "%s: cannot read it: %s", path,
				 strerror(-ret));
	/* A backup of a chip that another tool flashed with text is bytes, and no dump. */
	load->binary = load->raw && size % EDID_BLOCK == 0 &&
		       (size <= 2 * EDID_BLOCK || text_ends_with(path, ".bin"));
	load->offer = offer;
	load->context = cli;

	const enum status status = load_edid(load, data, size, err);

	free(data);
	if (status)
		return error_prefix(err, path);
	if (load->dropped && !cli->args.option[OPT_REPAIR])
		tell("note: %s: dropped %zu trailing bytes after the declared blocks", path,
		     load->dropped);
	return STATUS_OK;
}

enum status source_file(struct cli *cli, const char *path, struct load *load)
{
	return load_file(cli, path, false, load);
}

enum status source_any(struct cli *cli, size_t n, struct load *load)
{
	const char *name = cli->args.operands[n];
	struct target target;
	struct stat st;

	if (!target_is_named_by(name) || (!stat(name, &st) && S_ISREG(st.st_mode)))
		return load_file(cli, name, n > 0, load);
	if (connect_open(cli, name, TARGET_I2C, &target))
		return cli->error.status;

	enum status status = load->raw ? read_raw(&target.device, 0, &load->edid, &cli->error) :
					 read_edid(&target.device, &load->edid, &cli->error);

	if (status == STATUS_INVALID) {
		/* The bytes show what is wrong with them, but not why some are missing. */
		if (load->edid.size < edid_declared_size(load->edid.bytes, load->edid.size))
			tell("note: %s: %s", name, cli->error.cause);
		status = STATUS_OK;
	}
	return connect_close(cli, name, &target, status);
}

enum status source_validate(struct cli *cli, const char *name, const struct load *load)
{
	struct error *err = &cli->error;
	const struct edid *edid = &load->edid;

	if (load->raw || !edid_validate(edid, err))
		return STATUS_OK;
	if (load->last_line && edid->size < edid_declared_size(edid->bytes, edid->size))
		error_set(err, STATUS_INVALID, "%s; the dump is cut off after line %u", err->cause,
			  load->last_line);
	if (contents_classify(edid->bytes, edid->size) == CONTENTS_BLANK)
		error_hint(err, "there is nothing to repair: it takes an EDID from elsewhere");
	else if (!edid_is_damaged(edid))
		error_hint(err, "it takes an adapter that can send the E-DDC segment pointer, or "
				"GPIO lines");
	else if (contents_classify(edid->bytes, edid->size) == CONTENTS_EDID &&
		 !cli->args.option[OPT_REPAIR])
		error_hint(err, "'ddctool edit --repair' mends header, count and checksums");
	return error_prefix(err, name);
}
