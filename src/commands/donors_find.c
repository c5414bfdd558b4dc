#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/donors.h"
#include "commands/print/describe.h"
#include "commands/print/output.h"
#include "edid/blocks/cta.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"
#include "edid/fields/named.h"
#include "repair/find.h"
#include "repair/lend.h"

#include <stdlib.h>
#include <string.h>

#define MAX_NEAREST 5
#define LINE_SIZE ((size_t)2 * DONORS_NAME_SIZE)

static struct number_option chosen;
static struct pool pool;
static struct edid edid;

/* A kind of input: its word for --port, and its name for people. */
struct port_words {
	const char *word, *title;
};

static struct port_words port_of(const struct edid *donor)
{
	const struct item base = named_block(donor, 0);
	const bool says_hdmi = named_is(donor, &base, "interface", "hdmi-a") ||
			       named_is(donor, &base, "interface", "hdmi-b");
	/* EDID 1.3 names no interface. If it has no monitor name either, it is a laptop's panel. */
	const bool is_old_monitor =
		donor->bytes[EDID_REVISION] < 4 && identity_find_text(donor, DESCRIPTOR_NAME).at;

	if (!named_bits(donor, &base, "digital"))
		return (struct port_words){ "vga", "VGA" };
	if (named_is(donor, &base, "interface", "displayport"))
		return (struct port_words){ "dp", "DisplayPort" };
	if (says_hdmi || item_first(donor, CTA_HDMI).at)
		return (struct port_words){ "hdmi", "HDMI" };
	if (is_old_monitor || named_is(donor, &base, "interface", "dvi"))
		return (struct port_words){ "dvi", "DVI" };
	return (struct port_words){ NULL, "digital" };
}

/* Returns the donor as an object, and puts the same into @line. */
static json_t *describe(const struct match *match, char line[LINE_SIZE])
{
	const struct donor *donor = match->donor;
	char name[DONORS_NAME_SIZE], mode[64] = "no preferred mode";
	json_t *object = donors_describe(&pool, donor, name), *timing = json_null();
	struct timing preferred;

	lend_blocks(&pool, donor, &edid);

	const struct item base = named_block(&edid, 0);
	const char *input = named_bits(&edid, &base, "digital") ? "digital" : "analog";
	const struct port_words port = port_of(&edid);

	if (timing_preferred(&edid, &preferred)) {
		timing = report_timing(&preferred, mode, sizeof(mode));
		snprintf(mode, sizeof(mode), "%ux%u%s at %.0f Hz", preferred.mode.width,
			 preferred.mode.height, mode_is_interlaced(&preferred.mode) ? "i" : "",
			 mode_refresh_hz(&preferred.mode));
	}
	report_set(object, "input", json_string(input));
	report_set(object, "port", report_text(port.word));
	report_set(object, "exact", json_boolean(match->score.fit == FIT_EXACT));
	report_count(object, "size", edid.size);
	report_set(object, "preferred_timing", timing);
	snprintf(line, LINE_SIZE, "%s, %s, %zu bytes, %s, %u unit%s%s", name, port.title, edid.size,
		 mode, donor->units, text_plural(donor->units),
		 match->score.fit == FIT_LOOSE ? " (loose match)" : "");
	return object;
}

static json_t *describe_numbered(const struct match *match, size_t index, char line[LINE_SIZE])
{
	json_t *object = describe(match, line);

	report_count(object, "index", index);
	return object;
}

static enum status list(struct cli *cli, const struct match *matches, size_t count)
{
	json_t *donors = json_array();
	char line[LINE_SIZE];

	for (size_t n = 0; n < count; n++) {
		json_array_append_new(donors, describe_numbered(&matches[n], n + 1, line));
		say(cli, "%zu: %s", n + 1, line);
	}
	report_set(cli->report, "donors", donors);
	terminal_flush();
	tell("take the one for the chip's input with --index N -o FILE");
	return STATUS_OK;
}

static enum status deliver(struct cli *cli, const struct match *match)
{
	char line[LINE_SIZE];

	report_set(cli->report, "donor", describe_numbered(match, chosen.value, line));
	lend_edid(&pool, match->donor, &edid);
	source_note_monitor(&edid);
	tell("%u: %s", chosen.value, line);

	const enum status status = output_deliver(cli, &edid, edid_validate(&edid, &cli->error));

	if (!status)
		tell("note: its serial and date are placeholders. Add those on the label with "
		     "'ddctool edit FILE --serial N --serial-text TEXT --week N --year N -o FILE'");
	return status;
}

static enum status explain_no_donors(struct cli *cli)
{
	error_set(&cli->error, STATUS_INVALID, "there are no donors to search");
	return error_hint(&cli->error, "pass --library, or get donors with these two commands:\n"
				       "  git clone --depth 1 https://github.com/linuxhw/EDID\n"
				       "  ddctool donors pack EDID");
}

/* The @nearest have no numbers, since --index delivers none of them. */
static enum status explain_none(struct cli *cli, const struct match *nearest, size_t count)
{
	json_t *objects = json_array();
	char line[LINE_SIZE], lines[MAX_NEAREST * (LINE_SIZE + 3)] = "", *end = lines;

	for (size_t n = 0; n < min_size(count, MAX_NEAREST); n++) {
		json_array_append_new(objects, describe(&nearest[n], line));
		end = stpcpy(stpcpy(end, "\n  "), line);
	}
	report_set(cli->report, "donors", json_array());
	report_set(cli->report, "nearest_donors", objects);
	if (!pool.units)
		return explain_no_donors(cli);
	error_set(&cli->error, STATUS_INVALID, "no whole donor matches, among %zu", pool.units);
	if (count)
		return error_hint(&cli->error,
				  "these are the nearest; to take one, search for its code:%s",
				  lines);
	return error_hint(
		&cli->error,
		"try part of the model's name, or the maker's name with a size, such as 1920x1080");
}

static size_t count_fitting(const struct match *matches, size_t count)
{
	size_t fitting = 0;

	while (fitting < count && matches[fitting].score.fit >= FIT_LOOSE)
		fitting++;
	return fitting;
}

static enum status run(struct cli *cli)
{
	struct match *matches = NULL;
	enum status status;
	size_t found = 0;

	if (!chosen.given && (output_path() || output_has_format()))
		return error_set(&cli->error, STATUS_USAGE,
				 "-o and --format need --index N; without them, the donors are "
				 "listed");
	if (donors_guard_output(cli))
		return cli->error.status;
	if (donors_gather(cli, &pool) || find_donors(&pool, (const char *const *)cli->operands,
						     cli->count, &matches, &found, &cli->error))
		return cli->error.status;

	const size_t count = count_fitting(matches, found);

	if (!count)
		status = explain_none(cli, matches, found);
	else if (!chosen.given)
		status = list(cli, matches, count);
	else if (chosen.value > count)
		status = error_set(&cli->error, STATUS_USAGE, "choose with --index, from 1 to %zu",
				   count);
	else
		status = deliver(cli, &matches[chosen.value - 1]);
	free(matches);
	return status;
}

const struct command command_donors_find = {
	.name = "donors find",
	.operands = "TEXT...",
	.options = OPTIONS(OPTION_NUMBER("index", "N", &chosen, 1, UINT32_MAX,
					 "output that donor of the list, from 1"),
			   OPTION_GROUP(library_group), OPTION_GROUP(output_group)),
	.summary = "Find a donor by the words on a monitor's label, for a blank chip",
	.example = "donors find Dell U2412M --index 1 -o edid.bin",
	.run = run,
};
