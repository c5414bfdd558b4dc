#include "commands/print/summary.h"

#include "base/text.h"
#include "cli/report.h"
#include "commands/print/describe.h"
#include "commands/print/topics.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/traits.h"
#include "edid/fields/families.h"
#include "edid/linux/modes.h"

#include <stdarg.h>
#include <string.h>

#define LINE 512

#define append(line, ...) text_append(line, LINE, __VA_ARGS__)

static PRINTF(3, 4) void add(json_t *lines, enum topic topic, const char *format, ...)
{
	char text[LINE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (text[0])
		json_array_append_new(lines, json_pack("[s, o, i]", topic_label(topic),
						       report_text(text), (int)topic));
}

/* Each size has the set of its rates. */
static void add_rate(void *context, const struct timing *t)
{
	char size[24], rate[32];

	snprintf(size, sizeof(size), "%ux%u%s", t->mode.width, t->mode.height,
		 mode_is_interlaced(&t->mode) ? "i" : "");
	snprintf(rate, sizeof(rate), "%.4g%s", mode_refresh_hz(&t->mode),
		 t->source == SOURCE_VIC_420 ? " (4:2:0)" : "");
	if (!json_object_get(context, size))
		report_set(context, size, json_object());
	report_set(json_object_get(context, size), rate, json_true());
}

static void add_modes(json_t *lines, const struct edid *edid, bool each_mode)
{
	static struct linux_modes seen;
	json_t *sizes = json_object(), *rates, *unused;
	const char *size, *rate;
	struct timing first;
	char text[LINE];

	if (timing_preferred(edid, &first)) {
		json_decref(report_timing(&first, text, sizeof(text)));
		add(lines, TOPIC_PREFERRED, "%s", text + strspn(text, " "));
	}
	/* A flag in DisplayID can outrank the first timing. */
	linux_modes_read(edid, LINUX_6_12, &seen);
	if (each_mode && seen.count && linux_find(&seen, &first.mode) != seen.all) {
		mode_describe(&seen.all[0].mode, text, sizeof(text));
		add(lines, TOPIC_LINUX_PREFERRED, "%s", text);
	}
	timing_each(edid, add_rate, sizes);
	json_object_foreach (sizes, size, rates) {
		text[0] = '\0';
		json_object_foreach (rates, rate, unused) {
			if (each_mode)
				add(lines, TOPIC_MODE, "%s at %.*s Hz%s", size,
				    (int)strcspn(rate, " "), rate, rate + strcspn(rate, " "));
			append(text, "%s%s", text[0] ? ", " : "", rate);
		}
		if (!each_mode)
			add(lines, TOPIC_MODES_OF_SIZE, "%-10s %s Hz", size, text);
	}
	json_decref(sizes);
}

static const char *address_text(const struct traits *t, char text[8])
{
	codec_address.format(t->address, text, 8);
	return t->has_address ? text : "";
}

/* TMDS has three lanes, and sends ten bits for each clock. */
static double link_gbit_s(const struct traits *t)
{
	return t->frl_gbit_s ? t->frl_gbit_s : t->max_tmds_mhz * 3 / 100.0;
}

static json_t *number_or_null(double value)
{
	return value > 0 ? json_real(value) : json_null();
}

static void add_picture(json_t *lines, const struct traits *t)
{
	char text[LINE] = "";

	if (t->depth)
		add(lines, TOPIC_DEPTH, "%u bits per colour", t->depth);
	if (t->nits.peak > 0)
		append(text, "%.0f nits peak", t->nits.peak);
	if (t->nits.average > 0)
		append(text, ", %.0f full frame", t->nits.average);
	if (t->nits.black > 0)
		append(text, ", %.3f black", t->nits.black);
	add(lines, TOPIC_LUMINANCE, "%s", text);
}

static void add_traits(json_t *lines, const struct edid *edid)
{
	char text[LINE] = "";
	struct traits t;

	traits_read(edid, &t);
	add(lines, TOPIC_COLOUR, "RGB%s%s%s", t.ycbcr444 ? ", YCbCr 4:4:4" : "",
	    t.ycbcr422 ? ", YCbCr 4:2:2" : "", t.ycbcr420 ? ", YCbCr 4:2:0" : "");
	if (t.rgb_range_selectable || edid_find_block(edid, EDID_TAG_CTA))
		add(lines, TOPIC_RGB_RANGE, "%sselectable", t.rgb_range_selectable ? "" : "not ");
	for (size_t i = 0; i < t.hdr_count; i++)
		append(text, "%s%s", i ? ", " : "", t.hdr[i]);
	add(lines, TOPIC_HDR, "%s", text);
	add_picture(lines, &t);
	text[0] = '\0';
	for (size_t i = 0; i < t.vrr_count; i++)
		if (t.vrr[i].max_hz)
			append(text, "%s%u-%u Hz (%s)", i ? ", " : "", t.vrr[i].min_hz,
			       t.vrr[i].max_hz, vrr_source_names[t.vrr[i].source]);
		else
			append(text, "%sfrom %u Hz up to the mode's rate (%s)", i ? ", " : "",
			       t.vrr[i].min_hz, vrr_source_names[t.vrr[i].source]);
	add(lines, TOPIC_VRR, "%s", text);
	text[0] = '\0';
	if (!t.audio_count)
		append(text, "%s", t.basic_audio ? "basic stereo" : "none");
	for (size_t i = 0; i < t.audio_count; i++)
		append(text, "%s%s %u ch", i ? ", " : "", t.audio[i].name, t.audio[i].channels);
	add(lines, TOPIC_AUDIO, "%s", text);
	if (t.max_tmds_mhz)
		add(lines, TOPIC_HDMI_CLOCK, "up to %u MHz", t.max_tmds_mhz);
	if (t.frl_gbit_s || t.max_tmds_mhz)
		add(lines, TOPIC_LINK_RATE, "%.3g Gbit/s (%s)", link_gbit_s(&t),
		    t.frl_gbit_s ? "HDMI FRL" : "HDMI TMDS");
	add(lines, TOPIC_DSC, "%s", t.dsc ? "supported" : "");
	add(lines, TOPIC_CEC_ADDRESS, "%s", address_text(&t, text));
}

static void add_identity(json_t *lines, const struct edid *edid)
{
	struct identity id;

	identity_read(edid, &id);
	add(lines, TOPIC_MAKER, "%s", id.maker);
	add(lines, TOPIC_PRODUCT, "%u (0x%04X)", id.product, id.product);
	add(lines, TOPIC_NAME, "%s", id.name);
	add(lines, TOPIC_SERIAL, "%u", id.serial);
	add(lines, TOPIC_SERIAL_TEXT, "%s", id.serial_text);
	if (id.week == IDENTITY_MODEL_YEAR || !id.week)
		add(lines, TOPIC_DATE, "%s%u", id.week ? "model year " : "", id.year);
	else
		add(lines, TOPIC_DATE, "week %u of %u", id.week, id.year);
}

static json_t *strings_of(const struct edid *edid)
{
	json_t *strings = json_array();
	char text[EDID_BLOCK];

	for (struct item item = { 0 }; item_find(edid, &item, DESCRIPTOR_STRING);) {
		identity_item_text(edid, &item, text);
		json_array_append_new(strings, text[0] ? report_text(text) : json_string(""));
	}
	return strings;
}

json_t *summary_lines(const struct edid *edid, bool each_mode)
{
	const uint8_t *cm = edid->bytes + EDID_WIDTH_CM;
	json_t *lines = json_array(), *strings = strings_of(edid);
	struct range_limits range;
	struct timing first;
	char text[LINE] = "";

	add_identity(lines, edid);
	for (size_t i = 0; i < json_array_size(strings); i++)
		add(lines, TOPIC_TEXT, "%s", json_string_value(json_array_get(strings, i)));
	json_decref(strings);
	/* With one of the two at 0, the other is an aspect ratio. */
	if (cm[0] && cm[1])
		append(text, "%u x %u cm", cm[0], cm[1]);
	if (timing_preferred(edid, &first)) {
		const struct screen_size mm = descriptor_get_size(edid->bytes + first.offset);

		if (mm.width_mm)
			append(text, "%s%u x %u mm in the preferred timing", text[0] ? "; " : "",
			       mm.width_mm, mm.height_mm);
	}
	add(lines, TOPIC_SCREEN_SIZE, "%s", text);
	add_modes(lines, edid, each_mode);
	if (timing_range_limits(edid, &range)) {
		json_decref(report_range(&range, text, sizeof(text)));
		add(lines, TOPIC_RANGE_LIMITS, "%s", text);
	}
	add_traits(lines, edid);
	return lines;
}

void summary_report(json_t *report, const struct edid *edid)
{
	json_t *formats = json_pack("[s]", "RGB"), *hdr = json_array(), *vrr = json_array(),
	       *audio = json_array();
	struct traits t;
	char address[8];

	traits_read(edid, &t);

	const char *const others[] = { t.ycbcr444 ? "YCbCr 4:4:4" : NULL,
				       t.ycbcr422 ? "YCbCr 4:2:2" : NULL,
				       t.ycbcr420 ? "YCbCr 4:2:0" : NULL };

	for (size_t i = 0; i < COUNT_OF(others); i++)
		if (others[i])
			json_array_append_new(formats, json_string(others[i]));
	for (size_t i = 0; i < t.hdr_count; i++)
		json_array_append_new(hdr, json_string(t.hdr[i]));
	for (const struct vrr *v = t.vrr; v < t.vrr + t.vrr_count; v++)
		json_array_append_new(vrr, json_pack("{s:s, s:i, s:i}", "source",
						     vrr_source_names[v->source], "min_hz",
						     (int)v->min_hz, "max_hz", (int)v->max_hz));
	for (const struct audio_format *a = t.audio; a < t.audio + t.audio_count; a++)
		json_array_append_new(audio, json_pack("{s:s, s:i}", "format", a->name, "channels",
						       (int)a->channels));
	json_object_update_new(
		report, json_pack("{s:o, s:o, s:o, s:b, s:o, s:o, s:o, s:o}", "colour_formats",
				  formats, "hdr", hdr, "vrr", vrr, "basic_audio", t.basic_audio,
				  "audio", audio, "max_tmds_mhz",
				  t.max_tmds_mhz ? json_integer(t.max_tmds_mhz) : json_null(),
				  "physical_address", report_text(address_text(&t, address)),
				  "texts", strings_of(edid)));
	json_object_update_new(
		report, json_pack("{s:o, s:b, s:o, s:o, s:o, s:o}", "link_gbit_s",
				  number_or_null(link_gbit_s(&t)), "dsc", t.dsc, "bits_per_colour",
				  t.depth ? json_integer(t.depth) : json_null(),
				  "max_luminance_nits", number_or_null(t.nits.peak),
				  "max_average_nits", number_or_null(t.nits.average),
				  "min_luminance_nits", number_or_null(t.nits.black)));
	report_set(report, "rgb_range_selectable", json_boolean(t.rgb_range_selectable));
}

static const char *part(const json_t *lines, size_t n, size_t column)
{
	return json_string_value(json_array_get(json_array_get(lines, n), column));
}

/* The @lines that @other lacks. Of several equal ones, the last count as kept. */
static json_t *lacking_in(const json_t *lines, const json_t *other)
{
	json_t *counts = json_object(), *rest = json_array();
	char key[2 * LINE];

	for (size_t i = 0; i < json_array_size(other); i++) {
		snprintf(key, sizeof(key), "%s:%s", part(other, i, 0), part(other, i, 1));
		json_object_set_new_nocheck(
			counts, key,
			json_integer(json_integer_value(json_object_get(counts, key)) + 1));
	}
	for (size_t i = json_array_size(lines); i--;) {
		snprintf(key, sizeof(key), "%s:%s", part(lines, i, 0), part(lines, i, 1));

		json_t *count = json_object_get(counts, key);

		if (json_integer_value(count))
			json_integer_set(count, json_integer_value(count) - 1);
		else
			json_array_insert(rest, 0, json_array_get(lines, i));
	}
	json_decref(counts);
	return rest;
}

static enum topic topic_at(const json_t *lines, size_t n)
{
	return (enum topic)json_integer_value(json_array_get(json_array_get(lines, n), 2));
}

/* The index of the line that replaces one about @topic, or the number of @lines if none does. */
static size_t find_replacement(const json_t *lines, enum topic topic)
{
	size_t n = 0;

	/* A new mode does not take the place of a removed one. */
	if (topic == TOPIC_MODE)
		return json_array_size(lines);
	while (n < json_array_size(lines) && topic_at(lines, n) != topic)
		n++;
	return n;
}

static void add_change(json_t *changes, enum topic topic, const char *from, const char *to)
{
	json_array_append_new(changes,
			      json_pack("{s:i, s:s, s:s?, s:s?}", "topic", (int)topic, "field",
					topic_label(topic), "from", from, "to", to));
}

json_t *summary_compare(const struct edid *before, const struct edid *after)
{
	json_t *was = summary_lines(before, true), *is = summary_lines(after, true);

	add(was, TOPIC_SIZE, "%zu bytes", before->size);
	add(is, TOPIC_SIZE, "%zu bytes", after->size);

	json_t *old = lacking_in(was, is), *new = lacking_in(is, was), *changes = json_array();

	for (size_t i = 0; i < json_array_size(old); i++) {
		const size_t j = find_replacement(new, topic_at(old, i));

		add_change(changes, topic_at(old, i), part(old, i, 1), part(new, j, 1));
		json_array_remove(new, j);
	}
	for (size_t j = 0; j < json_array_size(new); j++)
		add_change(changes, topic_at(new, j), NULL, part(new, j, 1));
	json_decref(was);
	json_decref(is);
	json_decref(old);
	json_decref(new);
	return changes;
}
