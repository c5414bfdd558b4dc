#include "cli/options.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

struct use {
	const struct option *option;
	const char *text;
};

enum status option_flag(const struct option *option, const char *text, struct error *err)
{
	(void)text, (void)err;
	*(bool *)option->to = true;
	return STATUS_OK;
}

enum status option_text(const struct option *option, const char *text, struct error *err)
{
	(void)err;
	*(const char **)option->to = text;
	return STATUS_OK;
}

enum status option_texts(const struct option *option, const char *text, struct error *err)
{
	struct text_list *list = option->to;
	const char **texts = reallocarray(list->texts, list->count + 1, sizeof(*texts));

	if (!texts)
		return error_no_memory(err);
	texts[list->count++] = text;
	list->texts = texts;
	return STATUS_OK;
}

enum status option_number(const struct option *option, const char *text, struct error *err)
{
	struct number_option *number = option->to;

	number->given =
		text_to_u32(text, option->max, &number->value) && number->value >= option->min;
	return number->given ?
		       STATUS_OK :
		       error_set(err, STATUS_USAGE, "--%s takes a number from %u to %u, not '%s'",
				 option->name, option->min, option->max, text);
}

enum status option_choice(const struct option *option, const char *text, struct error *err)
{
	struct number_option *n = option->to;

	for (*n = (struct number_option){ true, 0 }; option->choice(n->value); n->value++)
		if (!strcasecmp(text, option->choice(n->value)))
			return STATUS_OK;
	error_set(err, STATUS_USAGE, "unknown %s '%s'", option->name, text);
	return error_hint(err, "--%s: %s", option->name, option->help);
}

// NOLINTNEXTLINE(misc-no-recursion): groups nest no deeper than their tables are written.
static const struct option *count_down(const struct option *table, size_t *n)
{
	for (; table && (table->name || table->group); table++) {
		if (!table->group && !(*n)--)
			return table;

		const struct option *found = count_down(table->group, n);

		if (found)
			return found;
	}
	return NULL;
}

const struct option *options_at(const struct option *table, size_t n)
{
	return count_down(table, &n);
}

// NOLINTNEXTLINE(misc-no-recursion): as above.
const char *options_heading(const struct option *table, const struct option *option)
{
	for (; table && (table->name || table->group); table++) {
		const char *heading = options_heading(table->group, option);

		if (heading)
			return heading;
		if (table->group && table->help && options_at(table->group, 0) == option)
			return table->help;
	}
	return NULL;
}

const struct option *options_find(const struct option *table, const char *word)
{
	const struct option *option;

	for (size_t n = 0; word[0] == '-' && word[1] && (option = options_at(table, n)); n++) {
		const size_t length = strcspn(word + 2, "=");

		if (word[1] == '-' ? strlen(option->name) == length &&
					     !strncmp(word + 2, option->name, length) :
				     word[1] == option->letter)
			return option;
	}
	return NULL;
}

const char *options_value_in(const char *word)
{
	const char *equals = strchr(word, '=');

	if (word[1] == '-')
		return equals ? equals + 1 : NULL;
	return word[2] ? word + 2 : NULL;
}

bool options_were_given(const struct options_given *given, const struct option *option)
{
	for (size_t n = 0; n < given->count; n++)
		if (given->options[n] == option)
			return true;
	return false;
}

/* Leaves the options that have values in @uses, which ends with a NULL one. */
static enum status sort_words(const struct option *table, char **words, size_t *count,
			      struct use *uses, struct options_given *given, struct error *err)
{
	char **const end = words + *count;
	bool ended = false;

	*count = 0;
	for (char **at = words; at < end; at++) {
		char *word = *at;

		if (ended || word[0] != '-' || !word[1]) {
			words[(*count)++] = word;
			continue;
		}
		ended = !strcmp(word, "--");

		const struct option *option = options_find(table, word);
		const char *value = options_value_in(word);

		if (!option && !ended)
			return error_set(err, STATUS_USAGE, "unknown option '%s'", word);
		if (option && !option->value && value)
			return error_set(err, STATUS_USAGE, "--%s takes no value", option->name);
		if (option && option->value && !value && ++at == end)
			return error_set(err, STATUS_USAGE, "%s needs a value", word);
		if (option && !options_were_given(given, option) &&
		    given->count < COUNT_OF(given->options))
			given->options[given->count++] = option;
		if (option && option->parse == option_flag)
			option_flag(option, NULL, err);
		else if (option)
			*uses++ = (struct use){ option, value || !option->value ? value : *at };
	}
	return STATUS_OK;
}

enum status options_parse(const struct option *table, char **words, size_t *count, const bool *stop,
			  struct options_given *given, struct error *err)
{
	struct use *uses = calloc(*count + 1, sizeof(*uses));
	enum status status =
		uses ? sort_words(table, words, count, uses, given, err) : error_no_memory(err);

	for (const struct use *use = uses; !status && !*stop && use->option; use++) {
		const struct use *later = use + 1;

		while (later->option && later->option != use->option)
			later++;
		if (use->option->repeats || !later->option)
			status = use->option->parse(use->option, use->text, err);
	}
	free(uses);
	return status;
}
