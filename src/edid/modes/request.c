#include "edid/modes/request.h"

#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * The lowest pixel clock that edid-decode and Linux accept, and the highest that DisplayID holds.
 */
#define MIN_KHZ 10000
#define MAX_KHZ 16777216
#define PLAIN_SIZE 1024
#define BLANKS " \t\r\n"

static bool is_near(double hz, double wanted, double within)
{
	return hz > wanted - within && hz < wanted + within;
}

/*
 * A whole rate matches within 0.5 Hz, so 60 matches 59.94 and 60.3, and 72 also matches VGA's 72.8.
 * A rate with a fraction must match within 0.02 Hz.
 */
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
	if (r->exact) {
		const struct mode fitted = descriptor_fit_porch(&r->mode);

		return mode_equals(&r->mode, &timing->mode) || mode_equals(&fitted, &timing->mode);
	}

	const struct mode sent_once = mode_unrepeated(&timing->mode);

	if (!has_size(&r->mode, &timing->mode) && !(timing->vic && has_size(&r->mode, &sent_once)))
		return false;
	if (r->hz == 0 || has_rate(&timing->mode, r->hz))
		return true;
	/* CVT rounds its clock, which can take a small mode a whole hertz off. */
	return mode_equals(&r->mode, &timing->mode) || mode_equals(&r->full, &timing->mode);
}

static bool look_up_vic(struct request *r)
{
	const struct mode size = r->mode;

	/*
	 * The VICs that are 1440 or 2880 pixels wide repeat each pixel, so they are not used for
	 * those widths, except for 1440 interlaced.
	 */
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
		/* Rates such as 59.94 Hz are the same timing with the clock divided by 1.001. */
		r->mode.clock_khz = (uint32_t)(r->mode.clock_khz / 1.001 + 0.5);
		r->vic = r->only_420 ? vic : 0;
		if (has_rate(&r->mode, r->hz))
			return true;
	}
	r->vic = 0;
	r->mode = size;
	return false;
}

bool request_misses_rate(const struct mode *mode, double hz)
{
	return !is_near(mode_refresh_hz(mode), hz, hz / 100);
}

/*
 * Adjusts the clock to meet @hz. CVT's minimum blanking and its clock steps can put a small mode
 * far off its rate.
 */
static void meet_rate(struct mode *mode, double hz)
{
	if (mode->clock_khz && request_misses_rate(mode, hz))
		mode->clock_khz =
			10 * (uint32_t)ceil(mode->clock_khz * hz / mode_refresh_hz(mode) / 10);
}

/* The VGA card's own modes at 70 Hz, which no list of an EDID has. A fixed-rate CRT needs them. */
static const struct mode *find_vga_mode(const struct mode *size, double hz)
{
	static const struct mode modes[] = {
		{ 640, 350, 25175, 16, 96, 48, 37, 2, 60, MODE_H_POSITIVE },
		{ 640, 400, 25175, 16, 96, 48, 12, 2, 35, MODE_V_POSITIVE },
		{ 720, 350, 28322, 18, 108, 54, 37, 2, 60, MODE_H_POSITIVE },
	};

	for (size_t n = 0; n < COUNT_OF(modes); n++)
		if (has_size(&modes[n], size) && has_rate(&modes[n], hz))
			return &modes[n];
	return NULL;
}

/* CTA-861's timing, else DMT's, else an established one, else CVT with reduced blanking. */
static bool look_up(struct request *r)
{
	const struct mode size = r->mode, *found = NULL, *full = NULL, *m;

	if (look_up_vic(r))
		return true;
	for (uint32_t id = 1; (m = mode_of_dmt(id)); id++) {
		if (!has_size(m, &size) || !has_rate(m, r->hz))
			continue;
		if (!found || m->flags & MODE_REDUCED)
			found = m;
		if (!full && !(m->flags & MODE_REDUCED))
			full = m;
	}
	for (size_t bit = 0; !found && bit < MODES_ESTABLISHED; bit++) {
		m = mode_established(bit);
		r->is_legacy = has_size(m, &size) && has_rate(m, r->hz);
		if (r->is_legacy)
			found = full = m;
	}
	if (!full)
		full = find_vga_mode(&size, r->hz);
	r->is_calculated = !found;
	if (found)
		r->mode = *found;
	else if (mode_is_interlaced(&size) ||
		 !mode_calculate(&r->mode, FORMULA_CVT_RB, size.width, size.height, r->hz))
		return false;
	if (!full)
		mode_calculate(&r->full, FORMULA_CVT, size.width, size.height, r->hz);
	else if (full != found)
		r->full = *full;
	return true;
}

struct mode request_in_yaml(const struct request *r)
{
	struct mode m = r->mode;

	m.v_back -= r->carried_lines;
	if (r->is_legacy || r->is_calculated)
		mode_calculate(&m, FORMULA_CVT_RB, m.width, m.height, r->hz);
	return m;
}

/* Each take function consumes its token at *@at, and the blanks after it. */
static bool take(const char **at, const char *word)
{
	if (strncasecmp(*at, word, strlen(word)) != 0)
		return false;
	*at += strlen(word);
	*at += strspn(*at, BLANKS);
	return true;
}

static bool take_number(const char **at, uint32_t *value)
{
	char *end;

	if (!isdigit((uint8_t) * *at))
		return false;

	const unsigned long number = strtoul(*at, &end, 10);

	*at = end + strspn(end, BLANKS);
	*value = (uint32_t)number;
	return number && number <= UINT16_MAX;
}

/* Accepts a decimal point or a decimal comma. */
static bool take_decimal(const char **at, double *value)
{
	char digits[PLAIN_SIZE], *end;
	const size_t whole = strspn(*at, "0123456789.");
	const bool has_comma = (*at)[whole] == ',' && isdigit((uint8_t)(*at)[whole + 1]);
	const size_t length = has_comma ? whole + 1 + strspn(*at + whole + 1, "0123456789") : whole;

	snprintf(digits, sizeof(digits), "%.*s", (int)length, *at);
	if (has_comma && whole < strlen(digits))
		digits[whole] = '.';
	*value = strtod(digits, &end);
	*at += length + strspn(*at + length, BLANKS);
	return !*end && *value >= 1 && *value < 1e5;
}

/*
 * Whether the comma in the rate at @text could also separate two rates, as in 60,120. It is clearly
 * decimal if one digit or a 0 follows, or if the rate is a whole number divided by 1.001.
 */
static bool has_unclear_comma(const char *text, double hz)
{
	const char *comma = text + strspn(text, "0123456789");

	if (*comma != ',')
		return false;

	const size_t digits = strspn(comma + 1, "0123456789");

	if (digits < 2 || comma[1] == '0')
		return false;

	const double whole = round(hz);

	/* Displays' rates are multiples of 5 or 6. The last digit may be rounded or cut off. */
	if (fmod(whole, 5) > 0 && fmod(whole, 6) > 0)
		return true;
	return !is_near(hz, whole / 1.001, pow(10, -(double)digits));
}

/* The parsers return the rule that the text breaks, or NULL. */
static const char *take_size(const char **at, struct mode *m)
{
	static const uint32_t sizes[][2] = { { 720, 480 },   { 720, 576 },   { 1280, 720 },
					     { 1920, 1080 }, { 2560, 1440 }, { 3840, 2160 },
					     { 7680, 4320 } };
	static const char rule[] = "it starts with a width and a height, each from 1 to 65535";
	uint32_t first;

	if (!take_number(at, &first))
		return rule;
	if (take(at, "x") || take(at, "*")) {
		m->width = first;
		if (!take_number(at, &m->height))
			return rule;
	} else {
		const bool in_k = take(at, "k");

		if (!in_k && **at != 'p' && **at != 'i')
			return rule;
		m->height = in_k ? 540 * first : first;
		for (size_t i = 0; i < COUNT_OF(sizes); i++)
			if (sizes[i][1] == m->height && (!in_k || first >= 4))
				m->width = sizes[i][0];
		if (!m->width)
			return "that name has no one width, so give the width and the height";
	}
	if (!take(at, "p") && take(at, "i"))
		m->flags = MODE_INTERLACED;
	return NULL;
}

static bool take_420(const char **at)
{
	return take(at, "yuv420") || take(at, "ycbcr420");
}

static const char *parse_vic(struct request *r, const char *text)
{
	const size_t length = strcspn(text, ", ");
	char number[PLAIN_SIZE];

	snprintf(number, sizeof(number), "%.*s", (int)length, text);
	if (!text_to_u32(number, UINT8_MAX, &r->vic) || !mode_of_vic(r->vic))
		return "it is not a VIC: VICs are 1 to 127 and 193 to 219";
	text += length + strspn(text + length, BLANKS);
	r->mode = *mode_of_vic(r->vic);
	r->exact = r->by_vic = true;
	r->only_420 = take(&text, ",") && take_420(&text);
	return *text ? "only ,yuv420 may follow a VIC" : NULL;
}

static const char *parse_size(struct request *r, const char *text, bool any_rate)
{
	static const char *const formulas[] = { [FORMULA_CVT] = "cvt", "rb", "rb2" };
	static const char no_timing[] = "CVT has no timing of that size and rate";
	struct mode *m = &r->mode;
	const char *rule = take_size(&text, m);

	if (rule || (!*text && any_rate))
		return rule;
	if (!take(&text, "@") && !take(&text, "at") && !isdigit((uint8_t)*text))
		return "it needs a refresh rate, after an @";

	const char *rate = text;

	if (!take_decimal(&text, &r->hz) || (r->hz > 1024 && !any_rate))
		return "the refresh rate must be a number from 1 to 1024 Hz";
	r->has_unclear_comma = has_unclear_comma(rate, r->hz);
	take(&text, "hz");
	take(&text, ",");
	for (enum formula f = FORMULA_CVT; f <= FORMULA_CVT_RB2; f++) {
		if (strcmp(text, formulas[f]) != 0)
			continue;
		r->exact = r->by_formula = true;
		if (m->flags)
			return "the formulas are for progressive modes, so give a modeline";
		return mode_calculate(m, f, m->width, m->height, r->hz) ? NULL : no_timing;
	}
	r->own = take(&text, "own");
	r->only_420 = !r->own && take_420(&text);
	if (*text)
		return "after the rate comes one of ,cvt ,rb ,rb2 ,own and ,yuv420, or nothing";
	if (r->only_420)
		return look_up_vic(r) ? NULL :
					"only a mode with a VIC can be listed for 4:2:0 alone, and "
					"CTA-861 has none of that size and rate";

	const bool has_timing = look_up(r);

	/*
	 * A mode that is only searched for keeps CVT's own clock, with which it may have been
	 * listed.
	 */
	if (any_rate || r->own)
		return NULL;
	if (has_timing && r->is_calculated)
		meet_rate(&r->mode, r->hz);
	if (has_timing) {
		meet_rate(&r->full, r->hz);
		return NULL;
	}
	return mode_is_interlaced(m) ?
		       "no standard has that interlaced timing, so give a modeline" :
		       no_timing;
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

	while (*(text += strspn(text, BLANKS))) {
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

/* Skips the word Modeline, and the comment that cvt and gtf print before it. */
static const char *after_keyword(const char *text)
{
	const char *word = *text == '"' ? NULL : strstr(text, "modeline");
	const char *after = word ? word + strlen("modeline") : NULL;

	if (!word || (word != text && !strspn(after, BLANKS "\"")))
		return text;
	return after + strspn(after, BLANKS);
}

/* [Modeline] ["name"] MHz, four horizontal and four vertical figures, and flags. */
static const char *parse_modeline(struct request *r, const char *line)
{
	struct mode *m = &r->mode;
	uint32_t n[8];
	double mhz;

	const char *text = after_keyword(line);

	if (*text == '"' && strchr(text + 1, '"'))
		text = strchr(text + 1, '"') + 1;
	else if (strspn(text, "0123456789.,") < strcspn(text, BLANKS))
		text += strcspn(text, BLANKS);
	text += strspn(text, BLANKS);
	if (!take_decimal(&text, &mhz))
		return "a modeline has a clock in MHz, from 1 to 99999, after its name";
	for (size_t i = 0; i < COUNT_OF(n); i++)
		if (!take_number(&text, &n[i]) || (i % 4 && n[i] < n[i - 1] + (i % 4 == 2)))
			return "a modeline has a clock in MHz, and then two sets of four rising "
			       "numbers";
	if (!parse_flags(m, text))
		return "after its eight numbers, a modeline may have only +hsync, -hsync, +vsync, "
		       "-vsync and interlace";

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
	r->carried_lines = (int32_t)((n[7] - n[4]) / fields) - (m->v_front + m->v_sync + m->v_back);
	m->v_back += r->carried_lines;
	r->exact = true;
	if (m->v_sync <= 0 || m->height % fields)
		return "an interlaced mode needs an even height, and a sync of two lines or more";
	return mode_refresh_hz(m) >= 1 && mode_refresh_hz(m) <= 1024 ?
		       NULL :
		       "its clock and totals give a refresh rate outside 1 to 1024 Hz";
}

/* A size and a rate have five numbers at most, as in 1920x1080@59.94,rb2. */
static bool is_modeline(const char *text)
{
	size_t numbers = 0;

	if (!strpbrk(text, BLANKS))
		return false;
	if (strstr(text, "modeline") || *text == '"')
		return true;
	for (const char *at = text; *at; at++)
		numbers += isdigit((uint8_t)at[0]) && !isdigit((uint8_t)at[1]);
	return numbers > 5 || (numbers > 3 && !strpbrk(text, "x*@"));
}

enum status request_check_clock(const struct mode *m, struct error *err)
{
	if (m->clock_khz >= MIN_KHZ && m->clock_khz <= MAX_KHZ)
		return STATUS_OK;
	return error_set(err, STATUS_USAGE,
			 "that %ux%u mode has a pixel clock of %.2f MHz; an EDID holds 10 to 16777",
			 m->width, m->height, m->clock_khz / 1000.0);
}

enum status request_parse_stored(struct request *r, const char *text, bool any_rate,
				 struct error *err)
{
	const size_t size = strlen(text) + 2;
	char *plain = malloc(size);
	const char *rule;

	*r = (struct request){ 0 };
	if (!plain)
		return error_no_memory(err);
	text_fold(text, plain, size);
	for (size_t n = strlen(plain); n && strchr(BLANKS, plain[n - 1]); n--)
		plain[n - 1] = '\0';

	const char *at = plain + strspn(plain, BLANKS);

	if (is_modeline(at))
		rule = parse_modeline(r, at);
	else if (take(&at, "vic:") || take(&at, "vic"))
		rule = parse_vic(r, at);
	else
		rule = parse_size(r, at, any_rate);
	free(plain);
	if (rule) {
		error_set(err, STATUS_USAGE, "'%.80s%s' is not a mode: %s", text,
			  strlen(text) > 80 ? "..." : "", rule);
		return error_hint(err, "write 2560x1440@75, 1080p60, vic:97, or an X modeline in "
				       "quotes");
	}
	return any_rate || r->own ? STATUS_OK : request_check_clock(&r->mode, err);
}

enum status request_parse(struct request *r, const char *text, bool any_rate, struct error *err)
{
	const enum status status = request_parse_stored(r, text, any_rate, err);

	if (!r->has_unclear_comma)
		return status;
	error_set(err, STATUS_USAGE,
		  "'%.80s' is not a mode: the comma in its rate may be decimal, or part two rates",
		  text);
	return error_hint(err, "give each rate an option of its own, or write a fraction with a "
			       "point, as 74.97");
}
