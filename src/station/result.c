#include "station/result.h"

#include <string.h>

const char *const result_names[RESULT_COUNT] = { "pass",	"known",   "fail",
						 "interrupted", "reissue", "audit-pass",
						 "audit-fail" };

enum result result_from_name(const char *name)
{
	enum result result = RESULT_PASS;

	while (result < RESULT_COUNT && strcmp(name, result_names[result]) != 0)
		result++;
	return result;
}
