/* Options are declared once, beside their code, in tables that point at typed variables. */
#pragma once

#include "base/error.h"

#include <stdbool.h>

struct option;

/* Turns @text, which is NULL for a flag, into the value at @option->to. */
typedef enum status option_parser(const struct option *option, const char *text, struct error *err);

/* What an option's value names, if it is a path. A job file resolves each kind differently. */
enum option_path {
	OPTION_NO_PATH,
	OPTION_PATH_FILE,
	OPTION_PATH_LEDGER, /* or a URL */
	OPTION_PATH_PROGRAM, /* or a name on the PATH */
};

/* A table ends with { 0 }. */
struct option {
	const char *name;
	char letter;
	bool repeats; /* each use is parsed, in order; otherwise only the last */
	bool not_in_jobs; /* a job file has no key for it */
	enum option_path path;
	const char *value; /* its name in the help; NULL for a flag */
	const char *help;
	option_parser *parse;
	void *to;
	uint32_t min, max;
	const char *(*choice)(size_t n); /* the @n-th value to complete, or NULL */
	/* If set, this row only includes another table, with @help as its heading. */
	const struct option *group;
};

struct number_option {
	bool given;
	uint32_t value;
};

static inline const uint32_t *number_if_given(const struct number_option *number)
{
	return number->given ? &number->value : NULL;
}

struct text_list {
	const char **texts;
	size_t count;
};

/* Adds to a struct text_list, for an option that repeats. */
option_parser option_texts;

/*
 * These store a bool, a const char *, a struct number_option, and a choice's index in one of those.
 */
option_parser option_flag, option_text, option_number, option_choice;

#define OPTION(long_name, short_name, value_name, help_text, parser, variable, ...)   \
	{                                                                             \
		.name = (long_name), .letter = (short_name), .value = (value_name),   \
		.help = (help_text), .parse = (parser), .to = (variable), __VA_ARGS__ \
	}
#define OPTION_FLAG(name, letter, variable, help) \
	OPTION(name, letter, NULL, help, option_flag, variable, )
#define OPTION_TEXT(name, letter, value, variable, help) \
	OPTION(name, letter, value, help, option_text, variable, )
#define OPTION_FILE(name, letter, variable, help) \
	OPTION(name, letter, "FILE", help, option_text, variable, .path = OPTION_PATH_FILE)
#define OPTION_NUMBER(name, value, variable, from, upto, help) \
	OPTION(name, 0, value, help, option_number, variable, .min = (from), .max = (upto))
#define OPTION_GROUP(table)      \
	{                        \
		.group = (table) \
	}

/* Options that the help and the manual show under a heading. */
#define OPTION_SECTION(heading, ...)                             \
	{                                                        \
		.help = (heading), .group = OPTIONS(__VA_ARGS__) \
	}

/* A whole table, in place. */
#define OPTIONS(...) ((const struct option[]){ __VA_ARGS__, { 0 } })

/* The @n-th option of @table and its groups, or NULL. */
const struct option *options_at(const struct option *table, size_t n);

/* The heading of the section of @table that starts with @option, or NULL. */
const char *options_heading(const struct option *table, const struct option *option);

/* The option that @word names, as --name, --name=value or -x; or NULL. Never an abbreviation. */
const struct option *options_find(const struct option *table, const char *word);

/* The value inside the option @word, as in --name=value or -xvalue, or NULL. */
const char *options_value_in(const char *word);

/* The options that a command line has. */
struct options_given {
	const struct option *options[128];
	size_t count;
};

bool options_were_given(const struct options_given *given, const struct option *option);

/*
 * Moves the operands among the *@count @words to their front, and counts them. Parses the flags,
 * and then the values unless *@stop has become true.
 */
enum status options_parse(const struct option *table, char **words, size_t *count, const bool *stop,
			  struct options_given *given, struct error *err);
