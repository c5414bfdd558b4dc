#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/connect.h"
#include "stv0502/field.h"
#include "target/target.h"

#include <string.h>

static bool invert_rw;

static const struct option options[] = {
	OPTION_FLAG("invert-rw", 0, &invert_rw, "read with R/W = 0 and write with R/W = 1"),
	OPTION_GROUP(stv0502_lines_group),
	{ 0 },
};

static void show_field(struct cli *cli, const struct stv0502_field *field, const uint8_t *registers)
{
	const uint8_t value = stv0502_field_value(field, registers);
	const char *word = field->words ? field->words[value] : NULL;
	json_t *json;
	char key[16];

	if (field->decibels) {
		say(cli, "%s=%.2f", field->name, stv0502_gain_db(registers));
		json = json_real(stv0502_gain_db(registers));
	} else if (field->words) {
		word = text_or(word, "undefined");
		say(cli, "%s=%s", field->name, word);
		json = field->mask == 1 ? json_boolean(value) : json_string(word);
	} else {
		say(cli, field->mask == 0xff && field->name[0] == 'r' ? "%s=0x%02x" : "%s=%u",
		    field->name, value);
		json = json_integer(value);
	}
	snprintf(key, sizeof(key), "%s%s", field->name, field->decibels ? "_db" : "");
	*strchrnul(key, '-') = strchr(key, '-') ? '_' : '\0';
	report_set(cli->report, key, json);
}

/* Finds, and with @registers shows, the settings that the operands after the target name. */
static enum status each_named(struct cli *cli, const uint8_t *registers)
{
	for (size_t i = 1; i < cli->count; i++) {
		const char *name = cli->operands[i];
		const struct stv0502_field *field;

		if (stv0502_field_find(name, registers ? strcspn(name, "=") : strlen(name), &field,
				       &cli->error))
			return cli->error.status;
		if (registers)
			show_field(cli, field, registers);
	}
	return STATUS_OK;
}

/* Reads, or with @change writes, or resets; then shows what the chip holds. */
static enum status talk(struct cli *cli, const struct stv0502_change *change, bool reset)
{
	const char *name = cli->operands[0];
	struct target target;
	uint8_t registers[STV0502_REGISTERS], wanted[STV0502_REGISTERS];

	if (connect_open(cli, name, TARGET_STV0502, &target))
		return cli->error.status;

	struct stv0502 chip = { .pins = target.device.pins,
				.clock = target.device.clock,
				.log = target.device.log,
				.speed_hz = target.device.speed_hz,
				.invert_rw = invert_rw };
	enum status status = reset ? stv0502_reset(&chip, registers, &cli->error) :
				     stv0502_read(&chip, change != NULL, registers, &cli->error);

	if (!status && chip.may_have_changed)
		tell("note: SDATA has no pull-up, which can hide that the bus is out of step. If "
		     "it "
		     "was, the registers may have changed and these values are wrong");
	if (!status && change) {
		memcpy(wanted, registers, sizeof(wanted));
		stv0502_change_apply(change, wanted);
		if ((wanted[1] ^ registers[1]) & ~change->given[1])
			tell("note: that gain needs the other setting of high-gain");
		status = stv0502_write(&chip, registers, wanted, &cli->error);
	}
	if (connect_close(cli, name, &target, status))
		return cli->error.status;
	for (const struct stv0502_field *f = stv0502_fields; cli->count == 1 && f->name; f++)
		show_field(cli, f, registers);
	return each_named(cli, registers);
}

static enum status run_get(struct cli *cli)
{
	return each_named(cli, NULL) ? cli->error.status : talk(cli, NULL, false);
}

static enum status run_set(struct cli *cli)
{
	struct stv0502_change change = { 0 };

	if (stv0502_change_parse(&change, cli->operands + 1, cli->count - 1, &cli->error))
		return cli->error.status;
	return talk(cli, &change, false);
}

static enum status run_reset(struct cli *cli)
{
	return talk(cli, NULL, true);
}

static void offer_settings(struct typed *typed, const char *kind)
{
	const bool values = *kind == 'N' && kind[4] == '=';

	for (const struct stv0502_field *f = stv0502_fields; *kind == 'N' && f->name; f++) {
		if (!values || !strchr(typed->text, '='))
			offer(typed, values ? "%s=" : "%s", f->name);
		else
			for (size_t i = 0; f->words && i <= f->mask; i++)
				if (f->words[i])
					offer(typed, "%s=%s", f->name, f->words[i]);
	}
}

const struct command command_stv0502_get = {
	.name = "stv0502 get",
	.operands = "TARGET [NAME...]",
	.options = options,
	.summary = "Read an STV0502's settings",
	.example = "stv0502 get gpio:gpiochip0,sclk=5,sdata=6 gain black-level",
	.run = run_get,
	.offer = offer_settings,
};

const struct command command_stv0502_set = {
	.name = "stv0502 set",
	.operands = "TARGET NAME=VALUE...",
	.options = options,
	.summary = "Change an STV0502's settings and read them back",
	.example = "stv0502 set sim:stv0502 gain=12.5 black-level=16 mic-agc=on",
	.run = run_set,
	.offer = offer_settings,
};

const struct command command_stv0502_reset = {
	.name = "stv0502 reset",
	.operands = "TARGET",
	.options = options,
	.summary = "Reset an STV0502 and check its power-on values",
	.example = "stv0502 reset gpio:gpiochip0,sclk=5,sdata=6",
	.run = run_reset,
};
