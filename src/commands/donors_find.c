#include "base/file.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/donors.h"
#include "commands/print/describe.h"
#include "commands/print/output.h"
#include "edid/blocks/inspect.h"
#include "edid/fields/families.h"
#include "forms/load.h"
#include "repair/find.h"
#include "repair/lend.h"
#include "repair/pack.h"

#include <stdlib.h>
#include <string.h>

static struct number_option chosen;
static struct pool pool;
static struct edid edid;

/* Returns the donor as an object, and puts the same into @line. */
static json_t *describe(const struct donor *donor, size_t index, char *line, size_t size)
{
	char name[DONORS_NAME_SIZE], mode[64] = "no preferred mode";
	json_t *object = donors_describe(&pool, donor, name), *timing = json_null();
	struct timing preferred;

	lend_blocks(&pool, donor, &edid);

	const char *input = layout_get(&layout_base, edid.bytes, "digital") ? "digital" : "analog";

	if (timing_preferred(&edid, &preferred)) {
		timing = report_timing(&preferred, mode, sizeof(mode));
		snprintf(mode, sizeof(mode), "%ux%u%s at %.0f Hz", preferred.mode.width,
			 preferred.mode.height, mode_is_interlaced(&preferred.mode) ? "i" : "",
			 mode_refresh_hz(&preferred.mode));
	}
	report_count(object, "index", index);
	report_set(object, "input", json_string(input));
	report_count(object, "size", edid.size);
	report_set(object, "preferred_timing", timing);
	snprintf(line, size, "%zu: %s, %s, %zu bytes, %s, %u %s", index, name, input, edid.size,
		 mode, donor->units, donor->units == 1 ? "unit" : "units");
	return object;
}

static enum status list(struct cli *cli, const struct match *matches, size_t count)
{
	json_t *donors = json_array();
	char line[2 * DONORS_NAME_SIZE];

	for (size_t n = 0; n < count; n++) {
		json_array_append_new(donors,
				      describe(matches[n].donor, n + 1, line, sizeof(line)));
		say(cli, "%s", line);
	}
	report_set(cli->report, "donors", donors);
	terminal_flush();
	tell("take the one for the chip's input with --index N -o FILE");
	return STATUS_OK;
}

static enum status deliver(struct cli *cli, const struct donor *donor)
{
	char line[2 * DONORS_NAME_SIZE];

	report_set(cli->report, "donor", describe(donor, chosen.value, line, sizeof(line)));
	lend_edid(&pool, donor, &edid);
	source_note_monitor(&edid);
	tell("%s", line);

	const enum status status = output_deliver(cli, &edid, edid_validate(&edid, &cli->error));

	if (!status)
		tell("note: its serial and date are placeholders. Add those on the label with "
		     "'ddctool edit FILE --serial N --serial-text TEXT --week N --year N -o FILE'");
	return status;
}

static enum status explain_none(struct cli *cli)
{
	report_set(cli->report, "donors", json_array());
	if (!pool.units) {
		error_set(&cli->error, STATUS_INVALID, "there are no donors to search");
		return error_hint(&cli->error, "pass --library, or see 'ddctool donors pack'");
	}
	error_set(&cli->error, STATUS_INVALID, "no whole donor matches, among %zu", pool.units);
	return error_hint(&cli->error, "an EDID's name is often shorter than the label's: try "
				       "part of the model's name");
}

static bool is_pack(const char *path)
{
	struct stat file;
	uint8_t *data = NULL;
	size_t size = 0;
	const bool found = strcmp(path, "-") != 0 && !stat(path, &file) && S_ISREG(file.st_mode) &&
			   !file_read(path, LOAD_LIMIT, &data, &size) && pack_is(data, size);

	free(data);
	return found;
}

static enum status run(struct cli *cli)
{
	struct match *matches = NULL;
	enum status status;
	size_t count = 0;

	if (!chosen.given && (output_path() || output_has_format()))
		return error_set(&cli->error, STATUS_USAGE,
				 "-o and --format need --index N; without them, the donors are "
				 "listed");
	if (output_path() && is_pack(output_path())) {
		error_set(&cli->error, STATUS_REFUSED,
			  "%s is a pack, and the output would replace it; nothing was written",
			  output_path());
		return error_hint(&cli->error, "name another file with -o");
	}
	if (donors_gather(cli, &pool) || find_donors(&pool, (const char *const *)cli->operands,
						     cli->count, &matches, &count, &cli->error))
		return cli->error.status;
	if (!count)
		status = explain_none(cli);
	else if (!chosen.given)
		status = list(cli, matches, count);
	else if (chosen.value > count)
		status = error_set(&cli->error, STATUS_USAGE, "choose with --index, from 1 to %zu",
				   count);
	else
		status = deliver(cli, matches[chosen.value - 1].donor);
	free(matches);
	return status;
}

const struct command command_donors_find = {
	.name = "donors find",
	.operands = "TEXT...",
	.options = OPTIONS(OPTION_NUMBER("index", "N", &chosen, 1, UINT32_MAX,
					 "output that donor of the list, from 1"),
			   OPTION_GROUP(library_group), OPTION_GROUP(output_group)),
	.summary = "Find a model's EDID among the donors, for a blank chip",
	.example = "donors find Dell U2412M --index 1 -o edid.bin",
	.run = run,
};
