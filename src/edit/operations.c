#include "edit/operations.h"

#include "edid/blocks/inspect.h"
#include "edid/fields/path.h"
#include "edit/arguments.h"
#include "edit/capabilities.h"
#include "edit/fields.h"
#include "edit/identity.h"
#include "edit/limits.h"
#include "edit/modes.h"
#include "forms/yaml.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define APPLY(name, call)                                                    \
	static enum status name(struct editor *e, const struct operation *o) \
	{                                                                    \
		(void)o;                                                     \
		return call;                                                 \
	}
#define IDENTITY(...) edit_identity(e, &(struct identity_edit){ __VA_ARGS__ })

APPLY(port, edit_port(e, o->port))
APPLY(remove_mode, edit_remove_mode(e, &o->mode))
APPLY(prefer, edit_prefer_mode(e, &o->mode))
APPLY(max_clock, edit_max_clock(e, o->clock_khz))
APPLY(refresh_range, limits_set_refresh(e, o->min_hz, o->max_hz))
APPLY(screen_size, (limits_set_size(e, o->size), STATUS_OK))
APPLY(rgb_only, edit_rgb_only(e))
APPLY(no_hdr, edit_no_hdr(e))
APPLY(hdr, edit_hdr(e, o->nits.peak > 0 ? &o->nits : NULL))
APPLY(depth, edit_depth(e, o->bits))
APPLY(vrr, edit_vrr(e, o->min_hz, o->max_hz))
APPLY(no_vrr, edit_no_vrr(e))
APPLY(audio, edit_audio(e, o->channels))
APPLY(audio_from, edit_audio_from(e, o->source))
APPLY(address, edit_physical_address(e, (uint16_t)o->number))
APPLY(text, edit_string(e, o->place, o->text))
APPLY(serial, IDENTITY(.serial = &o->number))
APPLY(serial_text, IDENTITY(.serial_text = o->text))
APPLY(name, IDENTITY(.name = o->text))
APPLY(year, IDENTITY(.year = &o->number))
APPLY(maker, IDENTITY(.maker = o->text))
APPLY(product, IDENTITY(.product = &o->number))

static enum status add_mode(struct editor *e, const struct operation *o)
{
	/* DVI has no 4:2:0. */
	if (o->mode.only_420 && port_prefer_hdmi(e))
		return e->err->status;
	return edit_add_mode(e, &o->mode);
}

static void note_week(void *editor, const struct finding *finding)
{
	if (finding->offset == EDID_WEEK)
		editor_note(editor, "%s", finding->text);
}

static enum status week(struct editor *e, const struct operation *o)
{
	if (IDENTITY(.week = &o->number))
		return e->err->status;
	edid_inspect(&e->edid, &(struct inspector){ note_week, e });
	return STATUS_OK;
}

static enum status set(struct editor *e, const struct operation *o)
{
	const char *value = strchr(o->text, '=') + 1;
	char path[PATH_SIZE];

	if (!isalpha((uint8_t)*o->text))
		return editor_set(e, o->offset, (uint8_t)o->number);
	snprintf(path, sizeof(path), "%.*s", (int)(value - 1 - o->text), o->text);
	return edit_field(
		e, path, value,
		yaml_form_parse((const uint8_t *)value, strlen(value), &(struct error){ 0 }));
}

static void declare_port(const struct operation *o, struct intent *intent)
{
	intent->drops_420 = !port_has_extras(o->port);
}

static void declare_added(const struct operation *o, struct intent *intent)
{
	intent->adds = &o->mode;
	intent->needs_cta = o->mode.by_vic || o->mode.only_420;
	intent->needs_hdmi = o->mode.only_420;
	intent->subjects |= o->mode.only_420 ? SUBJECT_YCBCR : 0;
}

static void declare_removed(const struct operation *o, struct intent *intent)
{
	intent->removes = &o->mode;
}

static void declare_clock(const struct operation *o, struct intent *intent)
{
	intent->max_khz = o->clock_khz;
}

static void declare_rates(const struct operation *o, struct intent *intent)
{
	intent->min_hz = o->min_hz;
	intent->max_hz = o->max_hz;
}

static void declare_depth(const struct operation *o, struct intent *intent)
{
	intent->needs_deep_colour = o->bits > 8;
}

static void declare_audio(const struct operation *o, struct intent *intent)
{
	intent->needs_cta = o->channels;
}

/*
 * Operations that free room come before those that take it. Texts come before modes, since some
 * systems read texts only from the base block. Audio and HDR may turn a DVI EDID into an HDMI one,
 * so they come before the operations that depend on the port.
 */
/* clang-format off */
const struct operation_type operation_types[] = {
	{ "port", argument_port, port, { .changes_vrr = true }, declare_port, .sets_port = true },
	{ "no-hdr", NULL, no_hdr, .intent = { .subjects = SUBJECT_HDR } },
	{ "no-vrr", NULL, no_vrr, .intent = { .subjects = SUBJECT_RANGE, .changes_vrr = true } },
	{ "rgb-only", NULL, rgb_only, .intent = { .subjects = SUBJECT_YCBCR, .drops_420 = true } },
	{ "remove-mode", argument_modes, remove_mode, { .subjects = SUBJECT_MODES }, .declare = declare_removed },
	{ "max-clock", argument_clock, max_clock, { .subjects = SUBJECT_MODES }, .declare = declare_clock },
	{ "maker", .apply = maker },
	{ "product", argument_number, product, .max = UINT16_MAX },
	{ "serial", argument_number, serial, .max = UINT32_MAX },
	{ "year", argument_number, year, .min = EDIT_FIRST_YEAR, .max = EDIT_LAST_YEAR },
	{ "week", argument_number, week, .max = UINT8_MAX },
	{ "name", .apply = name },
	{ "serial-text", .apply = serial_text },
	{ "text", .apply = text },
	{ "physical-address", argument_address, address, .intent = { .needs_hdmi = true } },
	{ "audio", argument_audio, audio, { .subjects = SUBJECT_AUDIO }, .declare = declare_audio },
	{ "audio-from", NULL, audio_from, { .subjects = SUBJECT_AUDIO, .needs_cta = true }, .reads_source = true },
	{ "hdr", argument_nits, hdr,
	  .intent = { .subjects = SUBJECT_HDR | SUBJECT_DEPTH, .needs_cta = true, .needs_hdmi = true } },
	{ "depth", argument_depth, depth, { .subjects = SUBJECT_DEPTH }, .declare = declare_depth },
	{ "add-mode", argument_mode, add_mode, { .subjects = SUBJECT_MODES }, .declare = declare_added },
	{ "prefer", argument_mode, prefer, { .subjects = SUBJECT_MODES, .prefers = true }, .declare = declare_added },
	{ "refresh-range", argument_range, refresh_range,
	  { .subjects = SUBJECT_MODES | SUBJECT_RANGE, .changes_vrr = true }, .declare = declare_rates },
	{ "vrr", argument_range, vrr, .intent = { .subjects = SUBJECT_RANGE, .changes_vrr = true, .needs_vrr = true } },
	{ "screen-size", argument_size, screen_size, .min = 10, .max = 2554 },
	{ "set", argument_assignment, set, .intent = { .subjects = SUBJECT_ALL, .is_literal = true } },
	{ 0 },
};
/* clang-format on */

enum status operation_parse(struct operation *operation, const char *type_name, const char *value,
			    struct error *err)
{
	const struct operation_type *type = operation_types;

	while (type->name && strcmp(type->name, type_name) != 0)
		type++;
	if (!type->name)
		return error_set(err, STATUS_USAGE, "there is no operation '%s'", type_name);
	*operation = (struct operation){ .type = type, .text = value };
	return type->parse ? type->parse(operation, err) : STATUS_OK;
}
