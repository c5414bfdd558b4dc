#include "commands/shared.h"
#include "edid/edit.h"

struct number_option date_week, date_year;

const struct option date_group[] = {
	OPTION_NUMBER("week", "N", &date_week, 0, UINT8_MAX,
		      "the week, 1 to 54; 0 for none, 255 for a model year"),
	OPTION_NUMBER("year", "N", &date_year, EDIT_FIRST_YEAR, EDIT_LAST_YEAR,
		      "the year, 1990 to 2245"),
	{ 0 },
};
