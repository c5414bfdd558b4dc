#include "edit/arguments.h"

#include "base/text.h"
#include "edid/fields/families.h"
#include "edit/capabilities.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define PLAIN_SIZE 64
#define MAX_HZ 510

/* Removes spaces, except between two digits, so that "1 2" is refused and not read as 12. */
static void squeeze(char *plain)
{
	char *to = plain;

	for (const char *from = plain; *from; from++)
		if (*from != ' ' ||
		    (to > plain && isdigit((uint8_t)to[-1]) && isdigit((uint8_t)from[1])))
			*to++ = *from;
	*to = '\0';
}

/*
 * Normalises @text with text_fold(), and removes any of the @units after a number. @units ends with
 * NULL, or is NULL.
 */
static char *without_units(const char *text, const char *const *units, char plain[PLAIN_SIZE])
{
	if (!text_fold(text, plain, PLAIN_SIZE))
		plain[0] = '\0';
	squeeze(plain);
	for (; units && *units; units++)
		for (char *at = plain; (at = strstr(at, *units));) {
			const char *rest = at + strlen(*units);

			if (at > plain && isdigit((uint8_t)at[-1]) && !isdigit((uint8_t)*rest))
				memmove(at, rest, strlen(rest) + 1);
			else
				at++;
		}
	return plain;
}

#define UNITS(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* Parses two whole numbers with @separator between them. Modifies @plain. */
static bool split_pair(char *plain, const char *separator, uint32_t max, uint32_t *first,
		       uint32_t *second)
{
	char *at = strstr(plain, separator);

	if (!at)
		return false;
	*at = '\0';
	return text_to_u32(plain, max, first) && text_to_u32(at + strlen(separator), max, second);
}

/* The index of @plain among the words, or their count if it is none of them. */
static size_t find_word(const char *plain, const char *(*word)(size_t n))
{
	size_t n = 0;

	while (word(n) && strcmp(plain, word(n)) != 0)
		n++;
	return n;
}

enum status argument_mode(struct operation *o, struct error *err)
{
	return request_parse(&o->mode, o->text, false, err);
}

enum status argument_modes(struct operation *o, struct error *err)
{
	return request_parse(&o->mode, o->text, true, err);
}

enum status argument_clock(struct operation *o, struct error *err)
{
	char plain[PLAIN_SIZE], *end,
		*comma = strchr(without_units(o->text, UNITS("mhz"), plain), ',');

	/*
	 * A comma is a decimal point, unless three digits follow: then it could separate thousands.
	 */
	if (comma && strlen(comma) != 4)
		*comma = '.';

	const double mhz = strtod(plain, &end);

	if (plain[strspn(plain, "+0123456789.e")] || *end || !(mhz >= 10 && mhz <= 16777))
		return error_set(err, STATUS_USAGE,
				 "'%s' is not a pixel clock: give a number of MHz from 10 to "
				 "16777, as 148.5",
				 o->text);
	o->clock_khz = (uint32_t)(mhz * 1000 + 0.5);
	return STATUS_OK;
}

enum status argument_range(struct operation *o, struct error *err)
{
	char plain[PLAIN_SIZE];

	without_units(o->text, UNITS("hz"), plain);
	if ((split_pair(plain, "-", MAX_HZ, &o->min_hz, &o->max_hz) ||
	     split_pair(plain, "to", MAX_HZ, &o->min_hz, &o->max_hz)) &&
	    o->min_hz && o->min_hz <= o->max_hz)
		return STATUS_OK;
	return error_set(
		err, STATUS_USAGE,
		"'%s' is not a range: give two whole numbers from 1 to %u Hz, the lower first",
		o->text, MAX_HZ);
}

enum status argument_size(struct operation *o, struct error *err)
{
	const struct operation_type *type = o->type;
	struct screen_size *size = &o->size;
	char plain[PLAIN_SIZE];

	if (split_pair(without_units(o->text, UNITS("mm"), plain), "x", type->max, &size->width_mm,
		       &size->height_mm) &&
	    min_size(size->width_mm, size->height_mm) >= type->min)
		return STATUS_OK;
	return error_set(
		err, STATUS_USAGE,
		"'%s' is not a screen size: give a width and a height from %u to %u mm, as 600x340",
		o->text, type->min, type->max);
}

const char *argument_depth_word(size_t n)
{
	return (const char *const[]){ "6", "8", "10", "12", NULL }[n];
}

enum status argument_depth(struct operation *o, struct error *err)
{
	char plain[PLAIN_SIZE];
	const size_t n =
		find_word(without_units(o->text, UNITS("bits", "-bit", "bit", "bpc"), plain),
			  argument_depth_word);

	o->bits = 6 + 2 * (uint32_t)n;
	return argument_depth_word(n) ?
		       STATUS_OK :
		       error_set(err, STATUS_USAGE,
				 "--depth takes 6, 8, 10 or 12 bits per colour, not '%s'", o->text);
}

const char *argument_audio_word(size_t n)
{
	return (const char *const[]){ "none", "stereo", "5.1", "7.1", NULL }[n];
}

enum status argument_audio(struct operation *o, struct error *err)
{
	static const uint32_t channels[] = { 0, 2, 6, 8 };
	char plain[PLAIN_SIZE], *comma = strchr(without_units(o->text, NULL, plain), ',');

	if (comma)
		*comma = '.';

	const size_t n = find_word(strcmp(plain, "2.0") ? plain : "stereo", argument_audio_word);

	if (n == COUNT_OF(channels))
		return error_set(err, STATUS_USAGE, "--audio takes none|stereo|5.1|7.1, not '%s'",
				 o->text);
	o->channels = channels[n];
	return STATUS_OK;
}

enum status argument_port(struct operation *o, struct error *err)
{
	char plain[PLAIN_SIZE];

	without_units(o->text, NULL, plain);
	o->port = port_of_word(strcmp(plain, "displayport") ? plain : "dp");
	return o->port != PORT_OTHER ?
		       STATUS_OK :
		       error_set(err, STATUS_USAGE,
				 "unknown port '%s': give hdmi, dp, dvi, vga, edp or lvds",
				 o->text);
}

const char *argument_nits_word(size_t n)
{
	return n ? NULL : ARGUMENT_FROM_DISPLAYID;
}

static const char *broken_rule(const struct luminance *n, size_t count)
{
	if (!(n->peak >= HDR_MIN_NITS && n->peak <= HDR_MAX_NITS))
		return "the peak must be from 51 to 12500 nits";
	if (count > 1 && !(n->average >= HDR_MIN_NITS && n->average <= n->peak))
		return "the average must be from 51 nits up to the peak";
	if (!(n->black >= 0 && n->black <= n->peak / 100))
		return "black must be from 0 to a hundredth of the peak";
	return NULL;
}

enum status argument_nits(struct operation *o, struct error *err)
{
	double *const figures[] = { &o->nits.peak, &o->nits.average, &o->nits.black };
	char plain[PLAIN_SIZE], *end;
	const char *at =
		without_units(o->text, UNITS("nits", "nit", "cd/m2", "cd/m\xc2\xb2"), plain);
	size_t count = 0;

	if (!strcmp(at, ARGUMENT_FROM_DISPLAYID))
		return STATUS_OK;
	do {
		*figures[count++] = strtod(at, &end);
		if (end == at)
			break;
		at = end + 1;
	} while (count < COUNT_OF(figures) && *end == ',');
	if (*end || end == at)
		return error_set(err, STATUS_USAGE,
				 "--hdr takes PEAK[,AVERAGE[,BLACK]] in nits, with a point for "
				 "decimals, or " ARGUMENT_FROM_DISPLAYID "; not '%s'",
				 o->text);
	if (broken_rule(&o->nits, count))
		return error_set(err, STATUS_USAGE, "--hdr %s: %s", o->text,
				 broken_rule(&o->nits, count));
	if (count < COUNT_OF(figures))
		o->nits.black = -1;
	return STATUS_OK;
}

enum status argument_address(struct operation *o, struct error *err)
{
	const char *rule = NULL;

	if (!codec_address.parse(o->text, &o->number))
		rule = "give four hex digits with dots between them";
	for (uint32_t rest = o->number; !rule && rest; rest = rest << 4 & UINT16_MAX)
		if (!(rest >> 12))
			rule = "after a 0, all further digits must be 0";
	return rule ? error_set(err, STATUS_USAGE, "%s is not a physical address: %s", o->text,
				rule) :
		      STATUS_OK;
}

enum status argument_number(struct operation *o, struct error *err)
{
	const struct operation_type *type = o->type;
	char plain[PLAIN_SIZE];

	if (text_to_u32(without_units(o->text, NULL, plain), type->max, &o->number) &&
	    o->number >= type->min)
		return STATUS_OK;
	error_set(err, STATUS_USAGE, "--%s takes a number from %u to %u, not '%s'", type->name,
		  type->min, type->max, o->text);
	if (strpbrk(plain, "abcdef") && !plain[strspn(plain, "0123456789abcdef")])
		return error_hint(err, "a hexadecimal number starts with 0x, as 0x%s", o->text);
	return err->status;
}

enum status argument_assignment(struct operation *o, struct error *err)
{
	char plain[PLAIN_SIZE];
	uint32_t offset;

	if (isalpha((uint8_t)*o->text) && strchr(o->text, '='))
		return STATUS_OK;
	if (!split_pair(without_units(o->text, NULL, plain), "=", EDID_MAX_SIZE - 1, &offset,
			&o->number) ||
	    o->number > UINT8_MAX)
		return error_set(
			err, STATUS_USAGE,
			"'%s' is neither NAME=VALUE nor OFFSET=VALUE with a value from 0 to 255",
			o->text);
	o->offset = offset;
	return STATUS_OK;
}
