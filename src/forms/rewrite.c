#include "forms/rewrite.h"

#include "base/text.h"
#include "forms/charset.h"
#include "forms/format.h"
#include "forms/records.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Whether @edid fits at @place, which has @room bytes, and overwrites no other data as it grows. */
static bool fits_in_image(const struct load *load, const struct edid *edid, const uint8_t *place,
			  size_t room)
{
	const size_t old = load->edid.size;

	if (edid->size > room)
		return false;
	if (edid->size <= old)
		return true;

	const size_t grown = edid->size - old;

	if (!memcmp(place + old, edid->bytes + old, grown))
		return true;
	return !load->place.embedded && edid_is_blank(place + old, grown);
}

static enum status patch_image(struct file_data *file, const struct load *load,
			       const struct edid *edid, struct error *err)
{
	const size_t old = load->edid.size, room = file->size - load->place.offset;
	uint8_t *place = file->bytes + load->place.offset;
	/* A chip that wraps around is dumped several times over. */
	const size_t period =
		load->place.embedded ? room : edid_period(place, room, max_size(old, edid->size));

	if (file->size == old) {
		file->size = edid->size;
	} else if (!fits_in_image(load, edid, place, room)) {
		error_set_unchanged(err, STATUS_REFUSED,
				    "the image has room for %zu bytes there, not %zu", old,
				    edid->size);
		return error_hint(err, "the EDID alone can go to another file");
	}
	for (size_t at = 0; !at || at + edid->size <= room; at += period)
		memcpy(place + at, edid->bytes, edid->size);
	return STATUS_OK;
}

static bool same_but_for_layout(const char *a, const char *b)
{
	for (;; a++, b++) {
		a += strspn(a, " \t\r\n");
		b += strspn(b, " \t\r\n");
		if (tolower((uint8_t)*a) != tolower((uint8_t)*b) || !*a)
			return !*a && !*b;
	}
}

/* Whether each comment in the YAML @text also occurs in @ours, the text that ddctool writes. */
static bool has_only_our_comments(const char *text, const char *ours)
{
	for (const char *at = text; (at = strchr(at, '#')); at++) {
		size_t length = strcspn(at, "\n");

		while (at[length - 1] == ' ')
			length--;
		if ((at == text || isspace((uint8_t)at[-1])) &&
		    !memmem(ours, strlen(ours), at, length))
			return false;
	}
	return true;
}

/*
 * If the file holds nothing beyond what one of ddctool's formats would write, replaces it with
 * @edid in that format. False otherwise.
 */
static bool write_anew(struct file_data *file, const char *text, const struct load *load,
		       const struct edid *edid)
{
	char key[WINDOWS_KEY_SIZE] = "";
	struct document document = { load->edid.bytes, load->edid.size + load->spare, key, NULL };
	struct edid whole;

	windows_device_key(load->key, key, &(struct error){ 0 });
	for (const struct format *format = &formats[FORMAT_HEX]; format->name; format++) {
		size_t size;
		char *ours = format_render(format, &document, &size);
		const bool same =
			ours && (load->is_yaml ? format == &formats[FORMAT_YAML] &&
							 has_only_our_comments(text, ours) :
						 same_but_for_layout(ours, text));

		free(ours);
		if (!same)
			continue;
		/* Padding after the EDID stays. */
		edid_set(&whole, document.bytes,
			 load->spare ? max_size(document.size, edid->size) : edid->size);
		memcpy(whole.bytes, edid->bytes, edid->size);
		ours = format_render(
			format, &(struct document){ whole.bytes, whole.size, key, NULL }, &size);
		if (ours) {
			free(file->bytes);
			*file = (struct file_data){ (uint8_t *)ours, size };
		}
		return ours;
	}
	return false;
}

static void patch_records(struct file_data *file, const char *text, const struct load *load,
			  const struct edid *edid)
{
	struct stream stream = { 0 };

	if (!records_read(text, &stream, &(struct error){ 0 }) &&
	    load->place.offset + edid->size <= stream.size)
		records_patch((char *)file->bytes, &stream, load->place.offset, edid->bytes,
			      edid->size);
	stream_free(&stream);
}

/*
 * The value of the two hex digits at @c, if they form a word, with or without 0x; or -1. Characters
 * are @step bytes apart, which is 2 in UTF-16.
 */
static int pair_at(const uint8_t *c, size_t step)
{
	const int high = text_hex_digit((char)c[0]), low = text_hex_digit((char)c[step]);
	const uint8_t before = *(c - step);

	if (high < 0 || low < 0 || isalnum(c[2 * step]))
		return -1;
	if (before == '"' || (isalnum(before) && (before | 0x20) != 'x'))
		return -1;
	return high << 4 | low;
}

/*
 * Finds the old EDID's bytes in the text one after another, from its first line on, and overwrites
 * the digits of those that changed.
 */
static void patch_pairs(struct file_data *file, const struct load *load, const struct edid *edid)
{
	const size_t step = file->bytes[0] == 0xff ? 2 : 1;
	const char *digits = "0123456789abcdef";
	uint32_t line = 1;
	size_t at = 0;

	for (uint8_t *c = file->bytes + step;
	     c + 2 * step < file->bytes + file->size && at < edid->size; c += step) {
		line += *c == '\n';
		if (line < load->place.line || pair_at(c, step) != load->edid.bytes[at])
			continue;
		if (*c == 'F')
			digits = "0123456789ABCDEF";
		if (edid->bytes[at] != load->edid.bytes[at]) {
			c[0] = (uint8_t)digits[edid->bytes[at] >> 4];
			c[step] = (uint8_t)digits[edid->bytes[at] & 15];
		}
		at++;
	}
}

static bool is_c_or_windows(const char *text)
{
	const char *header = strcasestr(text, "0xff"), *brace = strchr(text, '{');

	if (text_starts_with(text, "Windows Registry Editor") || text_starts_with(text, "REGEDIT4"))
		return true;
	if (!header)
		return false;

	const bool is_c_array = brace && brace < header && strstr(header, "};");

	return is_c_array || strcasestr(text, "EDID_OVERRIDE");
}

/* Patching text is heuristic, so the result is parsed again and must give @edid. */
static bool reads_back(const struct file_data *file, const struct load *load,
		       const struct edid *edid)
{
	struct load *again = calloc(1, sizeof(*again));

	if (!again)
		return false;
	again->index = load->index;

	const bool same = !load_edid(again, file->bytes, file->size, &(struct error){ 0 }) &&
			  again->count == load->count && again->edid.size == edid->size &&
			  !memcmp(again->edid.bytes, edid->bytes, edid->size);

	free(again);
	return same;
}

static enum status patch_text(struct file_data *file, const struct load *load,
			      const struct edid *edid, struct error *err)
{
	char *text = malloc(file->size + 1);
	bool done = false;

	if (!text)
		return error_no_memory(err);
	charset_to_ascii(file->bytes, file->size, text);
	if (write_anew(file, text, load, edid)) {
		done = true;
	} else if (!load->is_yaml && edid->size == load->edid.size &&
		   (records_present(text) || is_c_or_windows(text))) {
		if (records_present(text))
			patch_records(file, text, load, edid);
		else
			patch_pairs(file, load, edid);
		done = reads_back(file, load, edid);
	}
	free(text);
	if (done)
		return STATUS_OK;
	if (load->is_yaml) {
		error_set_unchanged(err, STATUS_REFUSED,
				    "the comments in this YAML file would be lost");
		return error_hint(err,
				  "name another file with -o, or change the value in an editor");
	}
	error_set_unchanged(err, STATUS_REFUSED,
			    "this text cannot be written back as it is, so it would be lost");
	return error_hint(err, "name another file with -o, or a form with --format");
}

enum status rewrite_file(const struct file_data *source, const struct load *load,
			 const struct edid *edid, struct file_data *result, struct error *err)
{
	*result = (struct file_data){ calloc(max_size(source->size, edid->size) + 1, 1),
				      source->size };
	if (!result->bytes)
		return error_no_memory(err);
	memcpy(result->bytes, source->bytes, source->size);
	return (load->place.line ? patch_text : patch_image)(result, load, edid, err);
}
