#include "edid/modes/request.h"

#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* What DisplayID can hold, and the least that edid-decode and Linux take for a timing. */
#define LEAST_KHZ 10000
#define MOST_KHZ 16777216

static bool is_near(double hz, double wanted, double within)
{
	return hz > wanted - within && hz < wanted + within;
}

/* A whole number stands for 59.94 and 60.3 too, and 72 for VGA's 72.8; a fraction for itself. */
static bool has_rate(const struct mode *mode, double hz)
{
	const double rate = mode_refresh_hz(mode);

	return is_near(rate, hz, hz == (uint32_t)hz ? 0.5 : 0.02) ||
	       (hz == 72 && is_near(rate, 72.809, 0.001));
}

static bool has_size(const struct mode *a, const struct mode *b)
{
	return a->width == b->width && a->height == b->height &&
	       mode_is_interlaced(a) == mode_is_interlaced(b);
}

bool request_matches(const struct request *r, const struct timing *timing)
{
	/* Two codes for one timing differ in their aspect ratio. */
	if (r->by_vic && timing->vic)
		return timing->vic == r->vic;
	if (r->exact)
		return mode_equals(&r->mode, &timing->mode);

	const struct mode sent_once = mode_unrepeated(&timing->mode);

	/* CVT rounds its clock, which can take a small mode a whole hertz off. */
	return (has_size(&r->mode, &timing->mode) ||
		(timing->vic && has_size(&r->mode, &sent_once))) &&
	       (r->hz == 0 || has_rate(&timing->mode, r->hz) ||
		mode_equals(&r->mode, &timing->mode));
}

/* CTA-861's timing, else DMT's, else CVT with reduced blanking. */
static bool look_up(struct request *r)
{
	const struct mode size = r->mode, *found = NULL;

	/* The codes of 1440 and 2880 pixels repeat each pixel. */
	for (uint32_t vic = 1; vic <= UINT8_MAX && size.width != 2880 &&
			       (size.width != 1440 || mode_is_interlaced(&size));
	     vic++) {
		const struct mode *mode = mode_of_vic(vic);

		if (!mode)
			continue;
		r->mode = mode->width == size.width || !mode_is_interlaced(mode) ?
				  *mode :
				  mode_unrepeated(mode);
		if (!has_size(&r->mode, &size))
			continue;
		r->vic = vic;
		if (has_rate(&r->mode, r->hz))
			return true;
		/* 59.94 and its kin are the same timing on a slower clock. */
		r->mode.clock_khz = (uint32_t)(r->mode.clock_khz / 1.001 + 0.5);
		r->vic = 0;
		if (has_rate(&r->mode, r->hz))
			return true;
	}
	for (uint32_t id = 1; mode_of_dmt(id); id++)
		if (has_size(mode_of_dmt(id), &size) && has_rate(mode_of_dmt(id), r->hz) &&
		    (!found || mode_of_dmt(id)->flags & MODE_REDUCED))
			found = mode_of_dmt(id);
	r->mode = found ? *found : size;
	return found || (!mode_is_interlaced(&size) &&
			 mode_calculate(&r->mode, FORMULA_CVT_RB, size.width, size.height, r->hz));
}

static bool take_number(const char **at, uint32_t *value)
{
	char *end;

	if (!isdigit((uint8_t) * *at))
		return false;

	const unsigned long number = strtoul(*at, &end, 10);

	*at = end;
	*value = (uint32_t)number;
	return number && number <= UINT16_MAX;
}

static bool take_decimal(const char **at, double *value)
{
	const size_t length = strspn(*at, "0123456789.");
	char *end;

	*value = strtod(*at, &end);

	const bool sound = length && end == *at + length && *value >= 1 && *value < 1e5;

	*at = end;
	return sound;
}

static bool parse_size(struct request *r, const char *text, bool any_rate)
{
	static const char *const formulas[] = { [FORMULA_CVT] = ",cvt", ",rb", ",rb2" };
	struct mode *m = &r->mode;

	if (!take_number(&text, &m->width) || (*text++ | 0x20) != 'x' ||
	    !take_number(&text, &m->height))
		return false;
	m->flags = *text == 'i' ? MODE_INTERLACED : 0;
	text += *text == 'i';
	if (!*text)
		return any_rate;
	if (*text++ != '@' || !take_decimal(&text, &r->hz))
		return false;
	text += strncasecmp(text, "hz", 2) ? 0 : 2;
	r->exact = *text;
	for (enum formula f = FORMULA_CVT; f <= FORMULA_CVT_RB2; f++)
		if (!strcasecmp(text, formulas[f]))
			return !m->flags && mode_calculate(m, f, m->width, m->height, r->hz);
	return !*text && (look_up(r) || any_rate);
}

static bool parse_flags(struct mode *m, const char *text)
{
	static const struct {
		const char *name;
		uint32_t flag;
	} flags[] = { { "+hsync", MODE_H_POSITIVE },
		      { "+vsync", MODE_V_POSITIVE },
		      { "-hsync", 0 },
		      { "-vsync", 0 },
		      { "interlace", MODE_INTERLACED } };

	while (*(text += strspn(text, " \t\r\n"))) {
		size_t i = 0;

		while (i < COUNT_OF(flags) &&
		       strncasecmp(text, flags[i].name, strlen(flags[i].name)) != 0)
			i++;
		if (i == COUNT_OF(flags))
			return false;
		m->flags |= flags[i].flag;
		text += strlen(flags[i].name);
	}
	return true;
}

/* [Modeline] ["name"] MHz, four horizontal and four vertical figures, and flags. */
static bool parse_modeline(struct request *r, const char *text)
{
	struct mode *m = &r->mode;
	uint32_t n[8];
	double mhz;

	text += strspn(text, " \t");
	if (!strncasecmp(text, "modeline", 8))
		text += 8 + strspn(text + 8, " \t");
	if (*text == '"' && strchr(text + 1, '"'))
		text = strchr(text + 1, '"') + 1;
	else if (strspn(text, "0123456789.") < strcspn(text, " \t"))
		text += strcspn(text, " \t");
	text += strspn(text, " \t");
	if (!take_decimal(&text, &mhz))
		return false;
	for (size_t i = 0; i < COUNT_OF(n); i++) {
		text += strspn(text, " \t");
		if (!take_number(&text, &n[i]) || (i % 4 && n[i] < n[i - 1] + (i % 4 == 2)))
			return false;
	}
	if (!parse_flags(m, text))
		return false;

	const uint32_t fields = mode_is_interlaced(m) ? 2 : 1;

	*m = (struct mode){ n[0],
			    n[4],
			    (uint32_t)(mhz * 1000 + 0.5),
			    (int32_t)(n[1] - n[0]),
			    (int32_t)(n[2] - n[1]),
			    (int32_t)(n[3] - n[2]),
			    (int32_t)((n[5] - n[4]) / fields),
			    (int32_t)((n[6] - n[5]) / fields),
			    (int32_t)((n[7] - n[6]) / fields),
			    m->flags };
	r->exact = true;
	return m->v_sync > 0 && m->height % fields == 0 && mode_refresh_hz(m) >= 1 &&
	       mode_refresh_hz(m) <= 1024;
}

enum status request_parse(struct request *r, const char *text, bool any_rate, struct error *err)
{
	bool sound;

	*r = (struct request){ 0 };
	if (!strncasecmp(text, "vic:", 4)) {
		if (!text_to_u32(text + 4, UINT8_MAX, &r->vic) || !mode_of_vic(r->vic))
			return error_set(err, STATUS_USAGE,
					 "'%s' is not a VIC: VICs are 1 to 127 and 193 to 219",
					 text);
		r->mode = *mode_of_vic(r->vic);
		sound = r->exact = r->by_vic = true;
	} else {
		sound = strpbrk(text, " \t") ? parse_modeline(r, text) :
					       parse_size(r, text, any_rate);
	}
	if (!sound) {
		error_set(
			err, STATUS_USAGE, "'%s' is not a mode%s", text,
			strpbrk(text, " \t") ?
				": a modeline has a clock in MHz, and then two sets of four rising "
				"numbers" :
			!strchr(text, '@') && r->mode.height ?
				": it needs a refresh rate, after an @" :
			mode_is_interlaced(&r->mode) ?
				": no standard has that interlaced timing, so give a modeline" :
				"");
		return error_hint(err, "write 2560x1440@75, with ,cvt or ,rb2 if you like; vic:97; "
				       "or an X modeline in quotes");
	}
	if (!any_rate && (r->mode.clock_khz < LEAST_KHZ || r->mode.clock_khz > MOST_KHZ))
		return error_set(err, STATUS_USAGE,
				 "'%s' has a pixel clock of %.2f MHz; an EDID holds 10 to 16777",
				 text, r->mode.clock_khz / 1000.0);
	return STATUS_OK;
}
