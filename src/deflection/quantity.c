#include "deflection/quantity.h"

#include "base/text.h"
#include "base/util.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

/* "meg" is SPICE's, and must be tried before "m". */
static const struct {
	const char *text;
	double factor;
} prefixes[] = {
	{ "meg", 1e6 },	    { "M", 1e6 },  { "k", 1e3 },  { "K", 1e3 },	  { "R", 1 },
	{ "r", 1 },	    { "m", 1e-3 }, { "u", 1e-6 }, { "U", 1e-6 },  { "\u00b5", 1e-6 },
	{ "\u03bc", 1e-6 }, { "n", 1e-9 }, { "N", 1e-9 }, { "p", 1e-12 }, { "P", 1e-12 },
};

static bool is_unit(const char *text, const char *unit)
{
	if (!*text || !strcasecmp(text, unit))
		return true;
	return !strcmp(unit, "ohm") &&
	       (!strcasecmp(text, "ohms") || !strcmp(text, "\u03a9") || !strcmp(text, "\u2126"));
}

bool quantity_parse(const char *text, const char *unit, double *value)
{
	char *end;

	if (!strspn(text, DIGITS ".") || strpbrk(text, "xX"))
		return false;
	*value = strtod(text, &end);

	const bool whole = end == text + strspn(text, DIGITS);
	const char *at = end + strspn(end, " ");

	for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
		double place = 1;

		if (!text_starts_with(at, prefixes[i].text))
			continue;
		/* In 4k7 the prefix stands for the decimal point. */
		for (at += strlen(prefixes[i].text); whole && *at >= '0' && *at <= '9'; at++)
			*value += (*at - '0') * (place /= 10);
		*value *= prefixes[i].factor;
		break;
	}
	return is_unit(at, unit) && *value > 0 && *value < 1e12;
}

const char *quantity_format(double value, char text[QUANTITY_TEXT_SIZE])
{
	static const char *const steps[] = { "p", "n", "u", "m", "", "k", "M" };
	size_t step = 4;

	for (; step && value > 0 && value < 0.999995; step--)
		value *= 1000;
	for (; step + 1 < COUNT_OF(steps) && value >= 999.995; step++)
		value /= 1000;
	snprintf(text, QUANTITY_TEXT_SIZE, "%.5g%s", value, steps[step]);
	return text;
}

double quantity_nearest_e24(double value)
{
	static const uint8_t series[] = { 10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33,
					  36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91, 100 };
	double decade = 1;
	size_t i = 0;

	while (value / decade >= 100)
		decade *= 10;
	while (value / decade < 10)
		decade /= 10;
	value /= decade;
	while (i + 1 < COUNT_OF(series) && value * value > series[i] * series[i + 1])
		i++;
	return series[i] * decade;
}
