#include "station/moment.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Returns what follows the time of day, or NULL. *@span is its precision in seconds. */
static const char *read_clock(const char *text, struct tm *clock, int *span)
{
	static const struct {
		const char *format;
		int span;
	} forms[] = { { "%I:%M:%S %p", 1 },
		      { "%I:%M %p", 60 },
		      { "%I %p", 60 },
		      { "%H:%M:%S", 1 },
		      { "%H:%M", 60 } };

	for (size_t n = 0; n < sizeof(forms) / sizeof(*forms); n++) {
		*clock = (struct tm){ 0 };
		*span = forms[n].span;

		const char *end = strptime(text, forms[n].format, clock);

		if (end && *span == 1 && *end == '.' && isdigit((unsigned char)end[1]))
			end += 1 + strspn(end + 1, "0123456789");
		if (end)
			return end + strspn(end, " ");
	}
	return NULL;
}

static bool read_offset(const char *zone, long *offset)
{
	struct tm tm = { 0 };

	if (!strncasecmp(zone, "UTC", 3) || !strncasecmp(zone, "GMT", 3))
		zone += 3;

	const char *end = *zone && strcasecmp(zone, "Z") != 0 ? strptime(zone, "%z", &tm) : "";

	*offset = tm.tm_gmtoff;
	return end && !*end && *offset > -MOMENT_DAY_S && *offset < MOMENT_DAY_S;
}

/* Returns what follows the date at the start of @text, or NULL if there is none. */
static const char *read_date(const char *text, struct tm *day)
{
	const char *end = strptime(text, "%Y-%m-%d", day);
	const int number = day->tm_mday;

	if (end != text + 10 || memchr(text, ' ', 10))
		return NULL;
	timegm(day);
	return day->tm_mday == number ? end : NULL;
}

bool moment_read(const char *text, time_t now, bool last, char utc[MOMENT_SIZE])
{
	struct tm day = { 0 }, clock = { 0 };
	const char *rest = read_date(text, &day), *zone = "";
	int span = MOMENT_DAY_S;
	long offset = 0;

	if (!rest)
		zone = read_clock(text, &clock, &span);
	else if (*rest)
		zone = strchr("Tt _", *rest) ? read_clock(rest + 1, &clock, &span) : NULL;

	const bool local = zone && !strcasecmp(zone, "local");

	if (!zone || (!local && !read_offset(zone, &offset)))
		return false;
	now += offset;
	if (!rest)
		(local ? localtime_r : gmtime_r)(&now, &day);
	clock.tm_year = day.tm_year;
	clock.tm_mon = day.tm_mon;
	clock.tm_mday = day.tm_mday;
	clock.tm_isdst = -1;

	const time_t first = local ? mktime(&clock) : timegm(&clock) - offset;
	const time_t when = last ? first + span - 1 : first;

	if (!gmtime_r(&when, &day) || day.tm_year + 1900 > 9999)
		return false;
	snprintf(utc, MOMENT_SIZE, "%04d", day.tm_year + 1900);
	return strftime(utc + 4, MOMENT_SIZE - 4, "-%m-%dT%H:%M:%S", &day) > 0;
}

bool moment_is_time_of_day(const char *text)
{
	return !read_date(text, &(struct tm){ 0 });
}
