#include "commands/input/edits.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/source.h"
#include "edid/blocks/inspect.h"
#include "edid/fields/families.h"
#include "edid/fields/path.h"
#include "edid/modes/request.h"
#include "edit/audio.h"
#include "edit/capabilities.h"
#include "edit/editor.h"
#include "edit/fields.h"
#include "edit/fit.h"
#include "edit/identity.h"
#include "edit/limits.h"
#include "edit/modes.h"
#include "edit/settle.h"
#include "edit/vrr.h"
#include "forms/yaml.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define FROM_DISPLAYID "from-displayid"

struct step;

/* What an option's variable is: how its value is parsed, and what is done with it. */
struct action {
	/* May be NULL. False for a value that makes no sense, with @err set if there is more to
	 * say. */
	bool (*parse)(struct step *step, struct error *err);
	enum status (*apply)(struct editor *editor, const struct step *step);
	uint32_t field; /* for identity: its offset in the base block, or its descriptor's tag */
};

/* One use of an option. */
struct step {
	const struct option *option;
	const char *text;
	uint32_t a, b;
	struct request request;
	struct luminance nits;
	struct step *next;
};

static struct step *steps;
static struct number_option fit;

static enum status add_step(const struct option *option, const char *text, struct error *err)
{
	const struct action *action = option->to;
	struct step **end = &steps;
	uint32_t earlier = 0;

	for (; *end; end = &(*end)->next)
		earlier += (*end)->option == option;
	*end = calloc(1, sizeof(**end));
	if (!*end)
		return error_no_memory(err);
	**end = (struct step){ option, text, .a = earlier };
	error_set(err, STATUS_USAGE, "--%s takes %s, not '%s'", option->name,
		  option->value ? option->value : "", text ? text : "");
	error_hint(err, "--%s: %s", option->name, option->help);
	if (action->parse && !action->parse(*end, err))
		return err->status;
	err->hint[0] = '\0';
	return STATUS_OK;
}

static bool parse_number(struct step *s, struct error *err)
{
	struct option option = *s->option;
	struct number_option number;

	option.to = &number;

	const bool sound = !option_number(&option, s->text, err);

	s->a = number.value;
	return sound;
}

/* Two numbers within the option's bounds, with one of @separators between them. */
static bool split_pair(struct step *s, const char *separators, uint32_t most_b)
{
	const size_t length = strcspn(s->text, separators);
	char first[16];

	snprintf(first, sizeof(first), "%.*s", (int)length, s->text);
	return s->text[length] && length < sizeof(first) &&
	       text_to_u32(first, s->option->most, &s->a) &&
	       text_to_u32(s->text + length + 1, most_b, &s->b) && s->a >= s->option->least &&
	       s->b >= s->option->least;
}

static bool parse_range(struct step *s, struct error *err)
{
	error_set(err, STATUS_USAGE,
		  "'%s' is not a range: give two whole numbers from 1 to %u Hz, the lower first",
		  s->text, s->option->most);
	return split_pair(s, "-", s->option->most) && s->a <= s->b;
}

static bool parse_size(struct step *s, struct error *err)
{
	error_set(
		err, STATUS_USAGE,
		"'%s' is not a screen size: give a width and a height from %u to %u mm, as 600x340",
		s->text, s->option->least, s->option->most);
	return split_pair(s, "xX", s->option->most);
}

static bool parse_assignment(struct step *s, struct error *err)
{
	if (isalpha((uint8_t)*s->text))
		return strchr(s->text, '=');
	error_set(err, STATUS_USAGE,
		  "'%s' is neither NAME=VALUE nor OFFSET=VALUE with a value from 0 to 255",
		  s->text);
	return split_pair(s, "=", UINT8_MAX);
}

static bool parse_clock(struct step *s, struct error *err)
{
	char *end;
	const double mhz = strtod(s->text, &end);

	error_set(err, STATUS_USAGE,
		  "'%s' is not a pixel clock: give a number of MHz from 10 to 16777", s->text);
	if (*end || !(mhz >= 10 && mhz <= 16777))
		return false;
	s->a = (uint32_t)(mhz * 1000 + 0.5);
	return true;
}

static bool parse_address(struct step *s, struct error *err)
{
	const char *rule = codec_address.parse(s->text, &s->a) ?
				   NULL :
				   "give four hex digits with dots between them";

	for (uint32_t rest = s->a; !rule && rest; rest = rest << 4 & UINT16_MAX)
		rule = rest >> 12 ? NULL : "after a 0, all further digits must be 0";
	if (rule)
		error_set(err, STATUS_USAGE, "%s is not a physical address: %s", s->text, rule);
	return !rule;
}

static const char *audio_name(size_t n)
{
	return (const char *const[]){ "none", "stereo", "5.1", "7.1", NULL }[n];
}

static const char *depth_name(size_t n)
{
	return (const char *const[]){ "8", "10", "12", NULL }[n];
}

static const char *hdr_name(size_t n)
{
	return n ? NULL : FROM_DISPLAYID;
}

static bool parse_choice(struct step *s, struct error *err)
{
	(void)err;
	for (s->a = 0; s->option->choice(s->a); s->a++)
		if (!strcmp(s->text, s->option->choice(s->a)))
			return true;
	return false;
}

static bool parse_hdr(struct step *s, struct error *err)
{
	double *const figures[] = { &s->nits.peak, &s->nits.average, &s->nits.black };
	const char *at = s->text;
	size_t count = 0;
	char *end;

	if (!strcmp(at, FROM_DISPLAYID))
		return true;
	do {
		*figures[count++] = strtod(at, &end);
		if (end == at)
			return false;
		at = end + 1;
	} while (count < COUNT_OF(figures) && *end == ',');

	const struct luminance *n = &s->nits;
	const char *rule = !(n->peak >= HDR_LEAST_NITS && n->peak <= HDR_MOST_NITS) ?
				   "the peak must be from 51 to 12500 nits" :
			   count > 1 && !(n->average >= HDR_LEAST_NITS && n->average <= n->peak) ?
				   "the average must be from 51 nits up to the peak" :
			   !(n->black >= 0 && n->black <= n->peak / 100) ?
				   "black must be from 0 to a hundredth of the peak" :
				   NULL;

	if (rule)
		error_set(err, STATUS_USAGE, "--hdr %s: %s", s->text, rule);
	return !rule && !*end;
}

static bool parse_mode(struct step *s, struct error *err)
{
	return !request_parse(&s->request, s->text, false, err);
}

static bool parse_modes(struct step *s, struct error *err)
{
	return !request_parse(&s->request, s->text, true, err);
}

static enum status identity(struct editor *e, const struct step *s)
{
	const uint32_t field = ((const struct action *)s->option->to)->field;

	return edit_identity(e, &(struct edit){ field == EDID_SERIAL ? &s->a : NULL,
						field == EDID_PRODUCT ? &s->a : NULL,
						field == EDID_WEEK ? &s->a : NULL,
						field == EDID_YEAR ? &s->a : NULL,
						field == EDID_MAKER ? s->text : NULL,
						field == DESCRIPTOR_NAME ? s->text : NULL,
						field == DESCRIPTOR_SERIAL ? s->text : NULL });
}

#define APPLY(name, call)                                               \
	static enum status name(struct editor *e, const struct step *s) \
	{                                                               \
		(void)s;                                                \
		return call;                                            \
	}

APPLY(add_mode, edit_add_mode(e, &s->request))
APPLY(remove_mode, edit_remove_mode(e, &s->request))
APPLY(prefer, edit_prefer_mode(e, &s->request))
APPLY(max_clock, edit_max_clock(e, s->a))
APPLY(refresh_range, limits_set_refresh(e, s->a, s->b))
APPLY(screen_size, (limits_set_size(e, (struct screen_size){ s->a, s->b }), STATUS_OK))
APPLY(rgb_only, edit_rgb_only(e))
APPLY(no_hdr, edit_no_hdr(e))
APPLY(hdr, edit_hdr(e, s->nits.peak > 0 ? &s->nits : NULL))
APPLY(depth, edit_depth(e, 8 + 2 * s->a))
APPLY(vrr, edit_vrr(e, s->a, s->b))
APPLY(no_vrr, edit_no_vrr(e))
APPLY(audio, edit_audio(e, s->a < 2 ? 2 * s->a : 2 * s->a + 2))
APPLY(address, edit_physical_address(e, (uint16_t)s->a))
APPLY(string, edit_string(e, s->a, s->text))

static enum status audio_from(struct editor *e, const struct step *s)
{
	/* A step may be tried again, and its source is read once. */
	static const struct step *loaded;
	static struct source source;

	if (loaded != s) {
		source = (struct source){ 0 };
		if (source_named(e->context, s->text, &source) ||
		    source_validate(e->context, &source, &source.load.edid))
			return e->err->status;
		loaded = s;
	}
	return edit_audio_from(e, &source.load.edid);
}

static enum status set(struct editor *e, const struct step *s)
{
	const char *text = strchr(s->text, '=') + 1;
	char path[PATH_SIZE];

	if (!isalpha((uint8_t)*s->text))
		return editor_set(e, s->a, (uint8_t)s->b);
	snprintf(path, sizeof(path), "%.*s", (int)(text - 1 - s->text), s->text);
	return edit_field(
		e, path, text,
		yaml_form_parse((const uint8_t *)text, strlen(text), &(struct error){ 0 }));
}

#define STEP(name, value, help, parser, applier, field, ...)                                 \
	OPTION(name, 0, value, help, add_step, (&(struct action){ parser, applier, field }), \
	       .repeats = true, __VA_ARGS__)

const struct option edit_group[] = {
	STEP("add-mode", "MODE", "add 2560x1440@75[,cvt|,rb2], vic:97 or an X modeline", parse_mode,
	     add_mode, 0, ),
	STEP("remove-mode", "MODE", "take WxH[@HZ] or vic:N out of every list", parse_modes,
	     remove_mode, 0, ),
	STEP("prefer", "MODE", "make it the preferred mode; the former stays listed", parse_mode,
	     prefer, 0, ),
	STEP("max-clock", "MHZ", "drop the modes above it, and lower the stated limits",
	     parse_clock, max_clock, 0, ),
	STEP("refresh-range", "MIN-MAX", "the range limits and each VRR range, 1 to 510 Hz",
	     parse_range, refresh_range, 0, .least = 1, .most = 510),
	STEP("screen-size", "WxH", "the picture's size, each 10 to 2554 mm", parse_size,
	     screen_size, 0, .least = 10, .most = 2554),
	STEP("rgb-only", NULL, "take every YCbCr format out", NULL, rgb_only, 0, ),
	STEP("depth", "8|10|12", "bits per colour, in every place that states them", parse_choice,
	     depth, 0, .choice = depth_name),
	STEP("hdr", "PEAK[,AVERAGE[,BLACK]]", "HDR10 and HLG at these nits; or from-displayid",
	     parse_hdr, hdr, 0, .choice = hdr_name),
	STEP("no-hdr", NULL, "take every kind of HDR out", NULL, no_hdr, 0, ),
	STEP("vrr", "MIN-MAX", "variable refresh, in the forms that suit the port", parse_range,
	     vrr, 0, .least = 1, .most = 510),
	STEP("no-vrr", NULL, "take every form of variable refresh out", NULL, no_vrr, 0, ),
	STEP("audio", "none|stereo|5.1|7.1", "offer no audio, or that many channels of LPCM",
	     parse_choice, audio, 0, .choice = audio_name),
	STEP("audio-from", "SOURCE", "offer the audio formats and speakers of another EDID", NULL,
	     audio_from, 0, ),
	STEP("physical-address", "A.B.C.D", "the CEC address, as 1.0.0.0", parse_address, address,
	     0, ),
	STEP("text", "TEXT", "the first 0xFE string; repeat it for the second", NULL, string, 0, ),
	STEP("set", "NAME=VALUE", "a field as in the YAML form, or the byte at an offset",
	     parse_assignment, set, 0, .most = EDID_MAX_SIZE - 1),
	STEP("serial", "N", "the 32-bit serial number", parse_number, identity, EDID_SERIAL,
	     .most = UINT32_MAX),
	STEP("serial-text", "TEXT", "the serial text, 13 characters at most", NULL, identity,
	     DESCRIPTOR_SERIAL, ),
	STEP("name", "TEXT", "the monitor's name, 13 characters at most", NULL, identity,
	     DESCRIPTOR_NAME, ),
	STEP("week", "N", "the week, 1 to 54; 0 for none, 255 for a model year", parse_number,
	     identity, EDID_WEEK, .most = UINT8_MAX),
	STEP("year", "N", "the year, 1990 to 2245", parse_number, identity, EDID_YEAR,
	     .least = EDIT_FIRST_YEAR, .most = EDIT_LAST_YEAR),
	STEP("maker", "ABC", "the maker's three letters", NULL, identity, EDID_MAKER, ),
	STEP("product", "N", "the 16-bit product code, in decimal or with 0x", parse_number,
	     identity, EDID_PRODUCT, .most = UINT16_MAX),
	OPTION_NUMBER("fit", "BYTES", &fit, EDID_BLOCK, EDID_MAX_SIZE,
		      "at most this size; no mode or capability is dropped for it"),
	{ 0 },
};

static const struct action *action_of(const struct step *step)
{
	return step->option->to;
}

bool edits_given(void)
{
	return steps || fit.given;
}

struct plan edits_plan(void)
{
	struct plan plan = { 0 };

	for (const struct step *s = steps; s; s = s->next) {
		const struct action *action = action_of(s);
		const bool adds = action->parse == parse_mode;

		plan.has_cta |= (adds && s->request.by_vic) || (action->apply == audio && s->a) ||
				action->apply == audio_from || action->apply == hdr;
		plan.has_address |= action->apply == address || (action->apply == depth && s->a);
		plan.has_vrr |= action->apply == vrr;
		plan.prefers |= action->apply == prefer;
		plan.first = adds && !plan.first ? &s->request : plan.first;
		plan.fastest_khz =
			(uint32_t)max_size(plan.fastest_khz, adds ? s->request.mode.clock_khz : 0);
	}
	return plan;
}

static void note(void *context, const char *text)
{
	json_t *notes = json_object_get(((struct cli *)context)->report, "notes"),
	       *string = report_text(text);

	for (size_t i = 0; i < json_array_size(notes) && string; i++) {
		if (json_equal(json_array_get(notes, i), string)) {
			json_decref(string);
			return;
		}
	}
	tell("note: %s", text);
	json_array_append_new(notes, string);
}

void edits_attach(struct cli *cli, struct editor *editor)
{
	editor->note = note;
	editor->context = cli;
	editor->err = &cli->error;
	report_set(cli->report, "notes", json_array());
}

static void note_week(void *context, const struct finding *finding)
{
	if (finding->offset == EDID_WEEK)
		note(context, finding->text);
}

static struct intent intent_of(const struct step *s)
{
	const struct action *action = action_of(s);

	return (struct intent){
		.adds = action->parse == parse_mode ? &s->request : NULL,
		.removes = action->apply == remove_mode ? &s->request : NULL,
		.prefers = action->apply == prefer,
		.most_khz = action->apply == max_clock ? s->a : 0,
		.least_hz = s->a,
		.most_hz = action->apply == refresh_range ? s->b : 0,
		.drops_420 = action->apply == rgb_only,
		.changes_vrr = action->parse == parse_range || action->apply == no_vrr,
	};
}

/* A step that finds no room is tried again each time that some has been freed. */
static enum status apply_step(struct editor *editor, const struct step *s)
{
	static struct edid before, sealed;
	const struct intent intent = intent_of(s);

	for (;;) {
		edid_copy(&before, &editor->edid);
		editor_close(editor, &sealed);
		editor->lacked_room = false;

		const enum status status = action_of(s)->apply(editor, s);

		/* --set does to the letter what it is told. */
		if (!status)
			return action_of(s)->apply == set ? STATUS_OK :
							    settle(editor, &sealed, &intent);
		edid_copy(&editor->edid, &before);
		if (status != STATUS_REFUSED || !editor->lacked_room)
			return status;
		if (!(fit.given && fit_free_some(editor)) && !fit_spill(editor))
			return fit.given ? fit_advise(editor) : status;
	}
}

enum status edits_apply(struct cli *cli, struct editor *editor)
{
	static struct edid before;
	const struct edid *now = &editor->edid;

	editor->grow |= fit.given;
	editor->most = fit.given ? fit.value : 0;
	for (const struct step *s = steps; s; s = s->next) {
		edid_copy(&before, now);
		if (apply_step(editor, s))
			return cli->error.status;
		if (!editor->is_new && before.size == now->size &&
		    !memcmp(before.bytes, now->bytes, now->size))
			editor_note(editor, "--%s%s%.100s changes nothing: %s", s->option->name,
				    s->text ? " " : "", s->text ? s->text : "",
				    action_of(s)->apply == remove_mode ?
					    "there is no such mode" :
					    "the EDID says that already");
		if (action_of(s)->field == EDID_WEEK)
			edid_inspect(now, &(struct inspector){ note_week, cli });
	}
	return STATUS_OK;
}

enum status edits_fit(struct editor *editor)
{
	return fit.given && fit_shrink(editor) ? fit_advise(editor) : STATUS_OK;
}
