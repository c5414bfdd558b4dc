/* Every option of every command, and the command line's parser. */
#pragma once

#include "base/error.h"

#include <stdbool.h>

enum option_id {
	OPT_LEDGER,
	OPT_SERIALS,
	OPT_PATTERN,
	OPT_SCAN,
	OPT_LOOP,
	OPT_UNITS,
	OPT_NEW_SERIAL,
	OPT_DDC1,
	OPT_STATION,
	OPT_TIMEOUT,
	OPT_SERIAL_FILTER,
	OPT_DATE,
	OPT_SINCE,
	OPT_UNTIL,
	OPT_RESULT,
	OPT_TABLE_FORMAT,
	OPT_OUTPUT,
	OPT_FORMAT,
	OPT_REG_KEY,
	OPT_KEEP_IMAGE,
	OPT_REPLACE,
	OPT_RAW,
	OPT_SIZE,
	OPT_INDEX,
	OPT_SERIAL,
	OPT_SERIAL_TEXT,
	OPT_NAME,
	OPT_WEEK,
	OPT_YEAR,
	OPT_MAKER,
	OPT_PRODUCT,
	OPT_REPAIR,
	OPT_YES,
	OPT_DRY_RUN,
	OPT_BACKUP,
	OPT_SET_FUSE,
	OPT_KEEP_FUSE,
	OPT_FUSE_IF_CHANGED,
	OPT_EXPECT,
	OPT_INVERT_RW,
	OPT_CHIP,
	OPT_PINS,
	OPT_SPEED,
	OPT_TRACE,
	OPT_FORCE,
	OPT_JSON,
	OPT_HELP,
	OPT_COUNT,
};

#define OPT(name) (1ULL << OPT_##name)
#define OPTS_ALWAYS (OPT(JSON) | OPT(HELP))
#define OPTS_TARGET (OPT(CHIP) | OPT(PINS) | OPT(SPEED) | OPT(TRACE) | OPT(FORCE))
#define OPTS_SOURCE (OPTS_TARGET | OPT(INDEX))
#define OPTS_OUTPUT (OPT(OUTPUT) | OPT(FORMAT) | OPT(REG_KEY))
#define OPTS_FUSE (OPT(SET_FUSE) | OPT(KEEP_FUSE) | OPT(FUSE_IF_CHANGED))

struct option_info {
	const char *name;
	char letter;
	const char *value; /* its name in the help, which also picks the completion; NULL: a flag */
	const char *help;
};

extern const struct option_info option_table[OPT_COUNT];

struct arguments {
	const char *option[OPT_COUNT]; /* NULL if absent, "" for a flag */
	char **operands;
	size_t count;
};

/* The option among @allowed that @word names, as --name, --name=value or -x; else OPT_COUNT. */
enum option_id options_find(const char *word, uint64_t allowed);

/* The value inside the option @word, as in --name=value or -xvalue, or NULL. */
const char *options_value_in(const char *word);

/* Parses @words, and moves the operands to their front. Names are never abbreviated. */
enum status options_parse(char **words, size_t count, uint64_t allowed, struct arguments *args,
			  struct error *err);

/* Reads a numeric option into *@value if it was given. */
enum status options_number(const struct arguments *args, enum option_id id, uint32_t least,
			   uint32_t most, uint32_t *value, struct error *err);
