#include "commands/input/source.h"

#include "base/file.h"
#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/kernel.h"
#include "commands/input/connect.h"
#include "commands/print/describe.h"
#include "core/read.h"
#include "edid/blocks/contents.h"
#include "edid/blocks/inspect.h"
#include "edid/fields/families.h"
#include "forms/rewrite.h"
#include "forms/windows.h"
#include "target/target.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void list_edid(void *context, size_t index, const struct place *place,
		      const struct edid *edid)
{
	const struct cli *cli = context;
	const char *input = layout_get(&layout_base, edid->bytes, "digital") ? "digital" : "analog";
	json_t *offset = place->line ? json_null() : json_integer((json_int_t)place->offset);
	struct timing preferred;
	char text[160], where[32], mode[64] = "no preferred mode";

	timing_preferred(edid, &preferred);
	if (index == 1)
		report_set(cli->report, "edids", json_array());
	json_array_append_new(json_object_get(cli->report, "edids"),
			      json_pack("{s:i, s:i, s:o, s:i, s:s, s:o, s:o}", "index", (int)index,
					"line", (int)place->line, "offset", offset, "size",
					(int)edid->size, "input", input, "preferred_timing",
					preferred.mode.width ?
						report_timing(&preferred, mode, sizeof(mode)) :
						json_null(),
					"identity", report_identity(edid)));
	if (preferred.mode.width)
		snprintf(mode, sizeof(mode), "%ux%u at %.0f Hz", preferred.mode.width,
			 preferred.mode.height, mode_refresh_hz(&preferred.mode));
	if (place->line)
		snprintf(where, sizeof(where), "line %u", place->line);
	else
		snprintf(where, sizeof(where), "offset 0x%zx", place->offset);
	tell("%zu: %s, %s, %s (%s)", index, report_describe(edid, text, sizeof(text)), input, mode,
	     where);
}

/* --index N, or N,M where the second operand is a source too. */
static enum status parse_index(const struct option *option, const char *text, struct error *err)
{
	const char *comma = strchr(text, ',');
	uint32_t *index = option->to;
	char first[16];

	snprintf(first, sizeof(first), "%.*s", (int)strcspn(text, ","), text);
	if (text_to_u32(first, UINT32_MAX, &index[0]) &&
	    text_to_u32(comma ? comma + 1 : first, UINT32_MAX, &index[1]) && index[0] && index[1])
		return STATUS_OK;
	return error_set(err, STATUS_USAGE, "--index takes a number from 1 up, not '%s'", text);
}

static uint32_t indexes[2];
static bool raw;

bool source_is_raw(void)
{
	return raw;
}

const struct option index_group[] = {
	OPTION("index", 0, "N", "which of several EDIDs in a file, from 1", parse_index, indexes, ),
	{ 0 },
};

const struct option source_group[] = { OPTION_GROUP(index_group),
				       OPTION_GROUP(target_group),
				       { 0 } };

const struct option raw_group[] = {
	OPTION_FLAG("raw", 0, &raw, "take the bytes as they are, valid EDID or not"),
	{ 0 },
};

static struct source_origin origin;

void source_note_monitor(const struct edid *edid)
{
	if (!origin.monitor[0] && edid->size && edid_has_header(edid->bytes))
		windows_monitor_id(edid->bytes, origin.monitor);
}

static void note_origin(const struct load *load)
{
	if (!origin.key && load->key[0])
		origin.key = load->key;
	source_note_monitor(&load->edid);
}

struct source_origin source_origin(void)
{
	return origin;
}

enum status source_only(struct cli *cli, const char *path, struct source *source)
{
	struct error *err = &cli->error;
	struct load *load = &source->load;
	struct file_data *file = &source->file;
	const int ret = file_read(path, LOAD_LIMIT, &file->bytes, &file->size);

	if (!strcmp(path, "-"))
		terminal_input_is_used_up();
	source->name = path;
	load->raw = raw;
	if (ret == -EFBIG)
		return error_set(err, STATUS_INVALID, "%s: too large: ddctool reads 16 MiB at most",
				 path);
	if (ret)
		return error_set(err, STATUS_FAILED, "%s: cannot read it: %s", path,
				 strerror(-ret));
	/* A backup of a chip that another tool flashed with text is bytes, and no dump. */
	load->binary = load->raw && file->size % EDID_BLOCK == 0 &&
		       (file->size <= 2 * EDID_BLOCK || text_ends_with(path, ".bin"));
	load->offer = list_edid;
	load->context = cli;
	if (load_edid(load, file->bytes, file->size, err))
		return error_prefix(err, path);
	if (load->dropped && !source->with_spare && !load->one_place)
		tell("note: %s: dropped %zu trailing bytes after the declared blocks", path,
		     load->dropped);
	for (size_t i = 0; i < min_size(load->doubts.count, DOUBTS_KEPT); i++)
		tell("warning: %s: %s", path, load->doubts.text[i]);
	if (load->doubts.count > DOUBTS_KEPT)
		tell("warning: %s: %zu more values may mislead", path,
		     load->doubts.count - DOUBTS_KEPT);
	note_origin(load);
	return STATUS_OK;
}

enum status source_file(struct cli *cli, const char *path, struct source *source)
{
	source->load.index = indexes[0];
	return source_only(cli, path, source);
}

bool source_is_target(const char *name)
{
	struct stat st;

	return target_is_named_by(name) && (stat(name, &st) || !S_ISREG(st.st_mode));
}

/* A fixture's targets have '+' between them. */
static bool names_chips(const char *word)
{
	char first[PATH_MAX];
	struct stat st;

	snprintf(first, sizeof(first), "%.*s", (int)strcspn(word, "+"), word);
	return source_is_target(word) || (stat(word, &st) && target_is_named_by(first));
}

enum status source_check_order(struct cli *cli, const char *file, const char *name,
			       const char *order)
{
	for (size_t n = 0; names_chips(file) && n < cli->count; n++) {
		if (names_chips(cli->operands[n]))
			continue;
		error_set(&cli->error, STATUS_USAGE,
			  "the operands are swapped: '%s' stands where the file belongs, and '%s' "
			  "is no target",
			  file, cli->operands[n]);
		return error_hint(&cli->error, "the order is: ddctool %s %s", name, order);
	}
	return STATUS_OK;
}

enum status commands_check_order(const struct command *command, struct cli *cli)
{
	static const struct {
		const char *operands;
		size_t file;
	} forms[] = { { "TARGET FILE", 1 }, { "CONNECTOR FILE", 1 }, { "TEMPLATE TARGET...", 0 } };

	for (size_t i = 0; i < COUNT_OF(forms); i++)
		if (!strcmp(command->operands, forms[i].operands))
			return source_check_order(cli, cli->operands[forms[i].file], command->name,
						  command->operands);
	return STATUS_OK;
}

static enum status read_target(struct cli *cli, const char *name, struct source *source)
{
	struct load *load = &source->load;
	struct target target;

	if (connect_open(cli, name, TARGET_I2C, &target))
		return cli->error.status;
	kernel_note_override(name, &target.info);

	enum status status = load->raw ? read_raw(&target.device, 0, &load->edid, &cli->error) :
					 read_edid(&target.device, &load->edid, &cli->error);

	if (status == STATUS_INVALID) {
		/*
		 * Validation will report damage, but not why bytes are missing. So print the read's
		 * error.
		 */
		if (load->edid.size < edid_declared_size(load->edid.bytes, load->edid.size))
			tell("note: %s: %s", name, cli->error.cause);
		status = STATUS_OK;
	}
	if (!status && source->with_spare)
		status = read_spare(&target.device, &load->edid, &load->spare, &cli->error);
	return connect_close(cli, name, &target, status);
}

static bool may_open_bus(const struct connector *c)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/i2c-%u", c->buses.numbers[0]);
	return !access(path, R_OK | W_OK);
}

/* NVIDIA's driver reads all of a long EDID, though its I2C adapters reach only 256 bytes. */
static bool kernel_has_more(const struct connector *c, const struct edid *chip)
{
	uint8_t copy[EDID_MAX_SIZE];

	return chip->out_of_reach && connector_edid(c->full, copy, sizeof(copy)) > chip->size &&
	       !memcmp(copy, chip->bytes, chip->size);
}

/* Reads the chip, or else takes the kernel's copy where the @source allows that. */
static enum status read_connector(struct cli *cli, const char *name, const struct connector *c,
				  struct source *source)
{
	struct edid *edid = &source->load.edid;
	const bool copy_will_do =
		c->buses.count ? source->only_shown && !may_open_bus(c) : !source->chip_only;
	const enum status status = read_target(cli, name, source);

	if (status == STATUS_NO_DEVICE && !copy_will_do && !source->chip_only)
		kernel_offer_copy(c, &cli->error);
	if (!copy_will_do || terminal_interrupted() || (!status && !kernel_has_more(c, edid)))
		return status;
	if (!status)
		error_set(&cli->error, STATUS_NO_DEVICE, "%s: its bus reaches only %zu bytes", name,
			  edid->size);
	terminal_release_signals();
	source->load.spare = 0;
	return kernel_copy(cli, c, edid);
}

enum status source_named(struct cli *cli, const char *name, struct source *source)
{
	struct connector connector;
	enum status status;

	source->name = name;
	source->load.raw = raw;
	if (!source_is_target(name)) {
		status = source_only(cli, name, source);
		if (status && access(name, F_OK))
			connector_hint_nearest(name, &cli->error);
		return status;
	}
	if (connector_is_name(name) && !connector_find(name, &connector, &cli->error))
		status = read_connector(cli, name, &connector, source);
	else
		status = read_target(cli, name, source);
	if (!status)
		note_origin(&source->load);
	return status;
}

enum status source_any(struct cli *cli, size_t n, struct source *source)
{
	source->load.index = indexes[n > 0];
	return source_named(cli, cli->operands[n], source);
}

enum status source_validate(struct cli *cli, const struct source *source, const struct edid *edid)
{
	struct error *err = &cli->error;
	const struct load *load = &source->load;

	if (load->raw || !edid_validate(edid, err))
		return STATUS_OK;
	if (load->place.last_line && edid->size < edid_declared_size(edid->bytes, edid->size))
		error_set(err, STATUS_INVALID, "%s; the dump is cut off after line %u", err->cause,
			  load->place.last_line);
	if (contents_classify(edid->bytes, edid->size) == CONTENTS_BLANK)
		error_hint(err, "there is nothing left to repair: get an EDID from elsewhere");
	else if (!edid_is_damaged(edid))
		error_hint(err,
			   "use an adapter that can send the E-DDC segment pointer, or GPIO lines");
	else if (contents_classify(edid->bytes, edid->size) == CONTENTS_EDID)
		error_hint(err, "'ddctool repair' brings lost bytes back");
	return error_prefix(err, source->name);
}
