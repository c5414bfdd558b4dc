#include "stv0502/field.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#define MIN_DB 6.0
#define RANGE_DB 17.7
#define HIGH_DB 12.0
#define HIGH_GAIN 0x20
#define ROUNDING_DB 0.001

static const char *const switch_words[] = { "off", "on" };
/* The datasheet gives 01 no meaning. */
static const char *const test_words[] = { "off", NULL, "agc-out", "adc-in" };

const struct stv0502_field stv0502_fields[] = {
	{ .name = "gain", .address = 0, .mask = 0xff, .decibels = true },
	{ .name = "gain-code", .address = 0, .mask = 0xff },
	{ .name = "high-gain", .address = 1, .shift = 5, .mask = 1, .words = switch_words },
	{ .name = "black-level", .address = 1, .mask = 31 },
	{ .name = "test-mode", .address = 1, .shift = 6, .mask = 3, .words = test_words },
	{ .name = "mic-agc", .address = 2, .mask = 1, .words = switch_words },
	{ .name = "reg0", .address = 0, .mask = 0xff },
	{ .name = "reg1", .address = 1, .mask = 0xff },
	{ .name = "reg2", .address = 2, .mask = 0xff },
	{ 0 },
};

enum status stv0502_field_find(const char *name, size_t length, const struct stv0502_field **field,
			       struct error *err)
{
	for (*field = stv0502_fields; (*field)->name; ++*field)
		if (strlen((*field)->name) == length && !strncmp(name, (*field)->name, length))
			return STATUS_OK;
	error_set(err, STATUS_USAGE, "the STV0502 has no setting '%.*s'", (int)length, name);
	return error_hint(err,
			  "use gain, gain-code, high-gain, black-level, test-mode, mic-agc, or "
			  "reg0 to reg2");
}

uint8_t stv0502_field_value(const struct stv0502_field *field, const uint8_t *registers)
{
	return registers[field->address] >> field->shift & field->mask;
}

double stv0502_gain_db(const uint8_t *registers)
{
	return MIN_DB + RANGE_DB * registers[0] / 255 + (registers[1] & HIGH_GAIN ? HIGH_DB : 0);
}

static bool reaches(double db, bool high)
{
	db -= high ? HIGH_DB : 0;
	return db >= MIN_DB - ROUNDING_DB && db <= MIN_DB + RANGE_DB + ROUNDING_DB;
}

static enum status parse_value(struct stv0502_change *change, const struct stv0502_field *field,
			       const char *text, uint32_t *value, struct error *err)
{
	char *unit;

	*value = 0;
	if (field->decibels) {
		change->gain_db = strtod(text, &unit);
		if ((!*unit || !strcasecmp(unit, "dB")) &&
		    (reaches(change->gain_db, false) || reaches(change->gain_db, true)))
			return STATUS_OK;
		return error_set(err, STATUS_USAGE, "gain takes 6 to 35.7 dB, not '%s'", text);
	}
	for (; field->words && *value <= field->mask; ++*value)
		if (field->words[*value] && !strcasecmp(text, field->words[*value]))
			return STATUS_OK;
	if (text_to_u32(text, field->mask, value) && (!field->words || field->words[*value]))
		return STATUS_OK;
	if (field->words)
		return error_set(err, STATUS_USAGE, "%s takes %s, not '%s'", field->name,
				 field->words == switch_words ? "on or off" :
								"off, agc-out or adc-in",
				 text);
	return error_set(err, STATUS_USAGE, "%s takes 0 to %u, not '%s'", field->name, field->mask,
			 text);
}

enum status stv0502_change_parse(struct stv0502_change *change, char *const *settings, size_t count,
				 struct error *err)
{
	for (size_t i = 0; i < count; i++) {
		const char *equals = strchr(settings[i], '=');
		const struct stv0502_field *field;
		uint32_t value;

		if (!equals)
			return error_set(err, STATUS_USAGE, "'%s' is not NAME=VALUE", settings[i]);
		if (stv0502_field_find(settings[i], (size_t)(equals - settings[i]), &field, err) ||
		    parse_value(change, field, equals + 1, &value, err))
			return err->status;
		if (change->given[field->address] & field->mask << field->shift)
			return error_set(err, STATUS_USAGE, "%s sets bits that are already given",
					 settings[i]);
		change->given[field->address] |= (uint8_t)(field->mask << field->shift);
		change->bits[field->address] |= (uint8_t)(value << field->shift);
	}

	const bool high = change->bits[1] & HIGH_GAIN;

	if (change->gain_db > 0 && (change->given[1] & HIGH_GAIN) &&
	    !reaches(change->gain_db, high))
		return error_set(err, STATUS_USAGE, "with high-gain %s, the gain is %s dB",
				 switch_words[high], high ? "18 to 35.7" : "6 to 23.7");
	return STATUS_OK;
}

void stv0502_change_apply(const struct stv0502_change *change, uint8_t *registers)
{
	for (size_t i = 0; i < STV0502_REGISTERS; i++)
		registers[i] = (uint8_t)((registers[i] & ~change->given[i]) | change->bits[i]);
	if (change->gain_db <= 0)
		return;
	if (!reaches(change->gain_db, registers[1] & HIGH_GAIN))
		registers[1] ^= HIGH_GAIN;
	registers[0] = 0;
	registers[0] =
		(uint8_t)((change->gain_db - stv0502_gain_db(registers)) * 255 / RANGE_DB + 0.5);
}
