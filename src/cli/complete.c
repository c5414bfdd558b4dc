#include "cli/help.h"

#include "base/text.h"

#include <stdarg.h>
#include <string.h>

void offer(const struct typed *typed, const char *format, ...)
{
	char word[128];
	va_list args;

	va_start(args, format);
	vsnprintf(word, sizeof(word), format, args);
	va_end(args);
	if (text_starts_with(word, typed->text + typed->kept))
		printf("%.*s%s\n", (int)typed->kept, typed->text, word);
}

static void offer_commands(const struct typed *typed, const char *group)
{
	const char *last = "";

	for (const struct command *const *c = commands; *c; last = (*c++)->name) {
		const char *name = (*c)->name;
		const size_t first = strcspn(name, " ");

		if (group && command_is_in(*c, group))
			offer(typed, "%s", name + first + 1);
		else if (!group && strncmp(name, last, first + 1) != 0)
			offer(typed, "%.*s", (int)first, name);
	}
	offer(typed, "--help");
	if (!group)
		offer(typed, "--version");
}

/* The operand at position @n; the last again if it repeats. */
static const char *operand_kind(const struct command *command, size_t n)
{
	const char *kind = command->operands;

	for (; n && strchr(kind, ' '); n--)
		kind = strchr(kind, ' ') + 1;
	return n && !strstr(kind, "...") ? "" : kind + (*kind == '[');
}

static void offer_arguments(const struct command *command, char *const *words, size_t count)
{
	const struct option *const table = command_options(command), *option;
	struct typed typed = { words[count - 1], 0 };
	size_t operands = 0;

	for (size_t i = 0; i < count; i++) {
		option = options_find(table, words[i]);

		const char *kind = option ? option->value : NULL;
		const char *value = kind ? options_value_in(words[i]) : NULL;

		if (value && i + 1 == count)
			typed.kept = (size_t)(value - words[i]);
		if (kind && i + (value ? 1 : 2) == count) {
			for (size_t n = 0; option->choice && option->choice(n); n++)
				offer(&typed, "%s", option->choice(n));
			commands_offer(&typed, kind);
			return;
		}
		operands += !option && i + 1 < count;
		i += kind && !value;
	}
	if (typed.text[0] != '-')
		commands_offer(&typed, operand_kind(command, operands));
	if (typed.text[0] != '-' && command->offer)
		command->offer(&typed, operand_kind(command, operands));
	for (size_t n = 0; typed.text[0] == '-' && (option = options_at(table, n)); n++)
		offer(&typed, "--%s", option->name);
}

void complete_words(char *const *words, size_t count)
{
	size_t used;
	const struct command *command = count ? command_find(words, count - 1, &used) : NULL;

	if (command)
		offer_arguments(command, words + used, count - used);
	else if (count == 1 || count == 2)
		offer_commands(&(struct typed){ words[count - 1], 0 },
			       count == 2 ? words[0] : NULL);
}
