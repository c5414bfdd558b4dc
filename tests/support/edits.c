#include "support/edits.h"

#include <stdio.h>

#define CHOICES 19

static void choose(uint32_t choice, const char **name, char text[EDITS_TEXT_SIZE])
{
	static const char *const modes[] = {
		"2560x1440@75", "1920x1080@60",	     "1280x720@50",   "vic:97",		 "vic:4",
		"1024x768@60",	"5120x1440@100,rb2", "1920x1080i@60", "1280x1024@70,cvt"
	};
	static const char *const audio[] = { "none", "stereo", "5.1" };
	const uint32_t n = choice / CHOICES;
	const char *mode = modes[n % COUNT_OF(modes)];
	/* A value is its word, or else its two numbers with the format between them. */
	const struct {
		const char *name, *word;
		uint32_t first;
		char between;
		uint32_t second;
	} choices[CHOICES] = {
		{ "add-mode", .word = mode },
		{ "add-mode", .word = mode },
		{ "remove-mode", .word = mode },
		{ "prefer", .word = mode },
		{ "max-clock", .first = 60 + n % 600 },
		{ "refresh-range", NULL, 20 + n % 30, '-', 60 + n % 190 },
		{ "screen-size", NULL, 100 + n % 2000, 'x', 100 + n % 999 },
		{ "rgb-only", .word = "" },
		{ "no-hdr", .word = "" },
		{ "audio", .word = audio[n % COUNT_OF(audio)] },
		{ "physical-address", .word = n % 2 ? "2.0.0.0" : "1.3.0.0" },
		{ "text", .word = "Some text" },
		{ "hdr", .first = 100 + n % 4000 },
		{ "depth", .first = 6 + n % 4 * 2 },
		{ "vrr", NULL, 20 + n % 30, '-', 60 + n % 400 },
		{ "no-vrr", .word = "" },
		{ "name", .word = "A name" },
		{ "serial-text", .word = "S" },
		{ "port", .word = port_name(n % INPUT_ANY) },
	};
	const size_t i = choice % COUNT_OF(choices);

	*name = choices[i].name;
	if (choices[i].word)
		snprintf(text, EDITS_TEXT_SIZE, "%s", choices[i].word);
	else if (choices[i].between)
		snprintf(text, EDITS_TEXT_SIZE, "%u%c%u", choices[i].first, choices[i].between,
			 choices[i].second);
	else
		snprintf(text, EDITS_TEXT_SIZE, "%u", choices[i].first);
}

enum status edits_choose(struct operation *operation, char text[EDITS_TEXT_SIZE], uint32_t choice,
			 struct error *err)
{
	const char *name;

	choose(choice, &name, text);
	return operation_parse(operation, name, text, err);
}

enum status edits_do(struct edid *edid, const char *name, const char *text, struct error *err)
{
	struct operation operation;

	if (operation_parse(&operation, name, text, err))
		return err->status;
	return edit_run(&(struct edit_job){ &operation, 1, .grow = true }, edid, err);
}

enum status edits_try(struct edid *edid, uint32_t choice, struct error *err)
{
	char text[EDITS_TEXT_SIZE];
	const char *name;

	choose(choice, &name, text);
	return edits_do(edid, name, text, err);
}
