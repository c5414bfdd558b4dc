#include "commands/input/edits.h"

#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/source.h"
#include "edit/arguments.h"
#include "edit/engine.h"

#include <stdlib.h>
#include <time.h>

static struct operation *operations;
static size_t count;
static struct number_option fit;

static enum status add_operation(const struct option *option, const char *text, struct error *err)
{
	struct operation *all = reallocarray(operations, count + 1, sizeof(*all));

	if (!all)
		return error_no_memory(err);
	operations = all;
	if (operation_parse(&all[count], option->name, text, err))
		return err->status;
	for (size_t n = 0; n < count; n++)
		all[count].place += all[n].type == all[count].type;
	count++;
	return STATUS_OK;
}

/* Each is named as its row in edit/operations.c. */
#define STEP(name, value, help, ...) \
	OPTION(name, 0, value, help, add_operation, NULL, .repeats = true, __VA_ARGS__)

const struct option edit_group[] = {
	OPTION_SECTION(
		"Modes",
		STEP("add-mode", "MODE",
		     "add WxH@HZ[,cvt|rb|rb2|own|yuv420], vic:N or a modeline", ),
		STEP("remove-mode", "MODE", "take WxH[@HZ] or vic:N out of every list", ),
		STEP("prefer", "MODE", "make it the preferred mode; the former stays listed", ),
		STEP("max-clock", "MHZ", "drop the modes above it, and lower the stated limits", ),
		STEP("refresh-range", "MIN-MAX",
		     "the range limits and each VRR range, 1 to 510 Hz", )),
	OPTION_SECTION(
		"Port, colour and variable refresh",
		STEP("port", "PORT", "suit hdmi, dp, dvi, vga, edp or lvds", .choice = port_word),
		STEP("rgb-only", NULL, "take every YCbCr format out", ),
		STEP("depth", "6|8|10|12", "bits per colour, in every place that states them",
		     .choice = argument_depth_word),
		STEP("hdr", "PEAK[,AVERAGE[,BLACK]]",
		     "HDR10 and HLG at these nits; or from-displayid",
		     .choice = argument_nits_word),
		STEP("no-hdr", NULL, "take every kind of HDR out", ),
		STEP("vrr", "MIN-MAX", "variable refresh, in the forms that suit the port", ),
		STEP("no-vrr", NULL, "take every form of variable refresh out", )),
	OPTION_SECTION("Audio and CEC",
		       STEP("audio", "none|stereo|5.1|7.1",
			    "offer no audio, or that many channels of LPCM",
			    .choice = argument_audio_word),
		       STEP("audio-from", "SOURCE",
			    "offer the audio formats and speakers of another EDID", ),
		       STEP("physical-address", "A.B.C.D", "the CEC address, as 1.0.0.0", )),
	OPTION_SECTION("Identity and screen size",
		       STEP("name", "TEXT", "the monitor's name, 13 characters at most", ),
		       STEP("maker", "ABC", "the maker's three letters", ),
		       STEP("product", "N", "the 16-bit product code, in decimal or with 0x", ),
		       STEP("serial", "N", "the 32-bit serial number", ),
		       STEP("serial-text", "TEXT", "the serial text, 13 characters at most", ),
		       STEP("week", "N", "the week, 1 to 54; 0 for none, 255 for a model year", ),
		       STEP("year", "N", "the year, 1990 to 2245", ),
		       STEP("text", "TEXT", "the first 0xFE string; repeat it for the second", ),
		       STEP("screen-size", "WxH", "the picture's size, each 10 to 2554 mm", )),
	OPTION_SECTION("Any field",
		       STEP("set", "NAME=VALUE",
			    "a field from ddctool-yaml(5), or the byte at an offset", )),
	OPTION_SECTION("Size",
		       OPTION_NUMBER("fit", "BYTES", &fit, EDID_BLOCK, EDID_MAX_SIZE,
				     "at most this size; no mode or capability is dropped for it")),
	{ 0 },
};

bool edits_given(void)
{
	return count || fit.given;
}

static void note(void *context, const char *text)
{
	tell("note: %s", text);
	json_array_append_new(json_object_get(((struct cli *)context)->report, "notes"),
			      report_text(text));
}

/* The source lasts until the process ends. */
static enum status read_source(struct cli *cli, struct operation *operation)
{
	struct source *source = calloc(1, sizeof(*source));

	if (!source)
		return error_no_memory(&cli->error);
	operation->source = &source->load.edid;
	if (source_named(cli, operation->text, source))
		return cli->error.status;
	return source_validate(cli, source, operation->source);
}

enum status edits_run(struct cli *cli, struct edid *edid, bool grow)
{
	const time_t now = time(NULL);
	struct tm tm;
	const struct edit_job job = { .operations = operations,
				      .count = count,
				      .grow = grow,
				      .fit = fit.given ? fit.value : 0,
				      .year = (uint32_t)gmtime_r(&now, &tm)->tm_year + 1900,
				      .note = note,
				      .context = cli };

	report_set(cli->report, "notes", json_array());
	for (size_t n = 0; n < count; n++)
		if (operations[n].type->reads_source && read_source(cli, &operations[n]))
			return cli->error.status;
	return edit_run(&job, edid, &cli->error);
}
