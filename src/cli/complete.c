#include "cli/complete.h"

#include "base/text.h"
#include "cli/command.h"
#include "core/stv0502_field.h"
#include "deflection/circuit.h"
#include "forms/format.h"
#include "station/attempts.h"
#include "target/target.h"

#include <stdarg.h>
#include <string.h>

/* What has been typed of the word. Its first @kept characters, as in "--chip=", stay. */
struct typed {
	const char *text;
	size_t kept;
};

static PRINTF(2, 3) void offer(const struct typed *typed, const char *format, ...)
{
	char word[128];
	va_list args;

	va_start(args, format);
	vsnprintf(word, sizeof(word), format, args);
	va_end(args);
	if (text_starts_with(word, typed->text + typed->kept))
		printf("%.*s%s\n", (int)typed->kept, typed->text, word);
}

static void offer_bus(void *context, const struct bus_info *info)
{
	if (info->role == BUS_ANY)
		offer(context, "/dev/i2c-%u", info->number);
	if (info->connector[0]) {
		offer(context, "%s", info->connector);
		offer(context, "%s", strchr(info->connector, '-') + 1);
	}
}

static void offer_targets(struct typed *typed)
{
	sysfs_each_bus(offer_bus, typed);
	offer(typed, "gpio:gpiochip0,");
	for (size_t i = 0; sim_chip_name(i); i++)
		offer(typed, "sim:%s", sim_chip_name(i));
}

static void offer_stv0502(const struct typed *typed, bool values)
{
	for (const struct stv0502_field *f = stv0502_fields; f->name; f++) {
		if (!values || !strchr(typed->text, '='))
			offer(typed, values ? "%s=" : "%s", f->name);
		else
			for (size_t i = 0; f->words && i <= f->mask; i++)
				if (f->words[i])
					offer(typed, "%s=%s", f->name, f->words[i]);
	}
}

/* @kind starts with the name that the help gives to an operand or to an option's value. */
static void offer_kind(struct typed *typed, const char *kind)
{
	static const char *const files[] = { "FILE", "SOURCE", "TEMPLATE", "LEDGER" };

	for (size_t i = 0; i < COUNT_OF(files); i++)
		if (text_starts_with(kind, files[i]))
			puts(":files");
	if (text_starts_with(kind, "TARGET") || text_starts_with(kind, "SOURCE"))
		offer_targets(typed);
	if (text_starts_with(kind, "NAME"))
		offer_stv0502(typed, kind[4] == '=');
	for (size_t i = 0; text_starts_with(kind, "PART") && i < PART_COUNT; i++)
		offer(typed, "%s=", part_table[i].name);
	for (const struct chip *chip = chips; !strcmp(kind, "CHIP") && chip->name; chip++)
		offer(typed, "%s", chip->name);
	for (const struct format *f = formats; !strcmp(kind, "FORMAT") && f->name; f++)
		offer(typed, "%s", f->name);
	for (size_t i = 0; !strcmp(kind, "RESULT") && i < RESULT_COUNT; i++)
		offer(typed, "%s", result_names[i]);
	for (size_t i = 0; !strcmp(kind, "HZ") && i < 2; i++)
		offer(typed, i ? "400k" : "100k");
	for (size_t i = 0; !strcmp(kind, "csv|json") && i < 2; i++)
		offer(typed, i ? "json" : "csv");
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
	const uint64_t allowed = command->options | OPTS_ALWAYS;
	struct typed typed = { words[count - 1], 0 };
	size_t operands = 0;

	for (size_t i = 0; i < count; i++) {
		const enum option_id id = options_find(words[i], allowed);
		const char *kind = id == OPT_COUNT ? NULL : option_table[id].value;
		const char *value = kind ? options_value_in(words[i]) : NULL;

		if (value && i + 1 == count)
			typed.kept = (size_t)(value - words[i]);
		if (kind && i + (value ? 1 : 2) == count) {
			offer_kind(&typed, kind);
			return;
		}
		operands += id == OPT_COUNT && i + 1 < count;
		i += kind && !value;
	}
	if (typed.text[0] != '-')
		offer_kind(&typed, operand_kind(command, operands));
	for (enum option_id id = 0; typed.text[0] == '-' && id < OPT_COUNT; id++)
		if (allowed >> id & 1)
			offer(&typed, "--%s", option_table[id].name);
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
