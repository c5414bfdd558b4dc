/* The STV0502's registers by the names that users give them. */
#pragma once

#include "stv0502/bus.h"

struct stv0502_field {
	const char *name;
	const char *const *words; /* for each value, or NULL for plain numbers */
	uint8_t address, shift, mask; /* @mask is before the shift */
	bool decibels;
};

/* Ends with a NULL name. */
extern const struct stv0502_field stv0502_fields[];

/* Settings that have been checked, but not yet laid over the chip's registers. Start at zero. */
struct stv0502_change {
	uint8_t bits[STV0502_REGISTERS], given[STV0502_REGISTERS];
	double gain_db; /* 0 if not given */
};

enum status stv0502_field_find(const char *name, size_t length, const struct stv0502_field **field,
			       struct error *err);
uint8_t stv0502_field_value(const struct stv0502_field *field, const uint8_t *registers);

/* The whole gain, with the 12 dB of high gain. */
double stv0502_gain_db(const uint8_t *registers);

/* Checks @count settings of the form NAME=VALUE, each alone and against one another. */
enum status stv0502_change_parse(struct stv0502_change *change, char *const *settings, size_t count,
				 struct error *err);

/* Applies @change. A gain switches the high-gain bit only if it cannot be reached otherwise. */
void stv0502_change_apply(const struct stv0502_change *change, uint8_t *registers);
