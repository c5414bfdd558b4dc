/* PATH.state has a line "NAME NUMBER..." for each field of the board that outlasts a process. */
#include "sim/sim.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ONE(name, member, max)                                             \
	{                                                                  \
		name, offsetof(struct sim_board, member),                  \
			sizeof(((struct sim_board *)NULL)->member), 1, max \
	}
#define EACH(name, member, type, count, max)                                       \
	{                                                                          \
		name, offsetof(struct sim_board, member), sizeof(type), count, max \
	}

static const struct field {
	const char *name;
	size_t offset, size, count;
	uint32_t max;
} fields[] = {
	EACH("host", host, enum drive, PIN_SCLK, DRIVE_RELEASE),
	EACH("level", eeprom.level, bool, PIN_SCLK, 1),
	EACH("latch", eeprom.latch, uint8_t, SIM_MAX_PAGE, UINT8_MAX),
	EACH("in-latch", eeprom.in_latch, uint8_t, SIM_MAX_PAGE, 1),
	ONE("latched", eeprom.latched, 1),
	ONE("latch-start", eeprom.latch_start, SIM_MAX_SIZE - SIM_MAX_PAGE),
	ONE("mode", eeprom.mode, SIM_MODE_I2C),
	ONE("phase", eeprom.phase, SIM_REGISTER_IN),
	ONE("clocks", eeprom.clocks, 9),
	ONE("shift", eeprom.shift, UINT8_MAX),
	ONE("high", eeprom.high, UINT8_MAX),
	ONE("segment", eeprom.segment, UINT8_MAX),
	ONE("pointer", eeprom.pointer, UINT16_MAX),
	ONE("stream-bit", eeprom.stream_bit, SIM_DDC1_BITS - 1),
	ONE("startup-pulses", eeprom.startup_pulses, 9),
	ONE("enabled", eeprom.enabled, 1),
	ONE("output", eeprom.output, 1),
	ONE("addressed", eeprom.addressed, 1),
	EACH("ram", eeprom.scaler.ram, uint8_t, SIM_RAM_SIZE, UINT8_MAX),
	EACH("unsaved", eeprom.scaler.unsaved, bool, SIM_RAM_SIZE, 1),
};

static FILE *open_state(const struct sim *sim, const char *mode)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s.state", sim->store.path);
	return fopen(path, mode);
}

void sim_state_save(struct sim *sim)
{
	for (enum pin pin = 0; pin < PIN_SCLK && sim->lines == SIM_LINES_RELEASE; pin++)
		sim_board_drive(&sim->board, pin, DRIVE_RELEASE, sim->now += 10 * US);
	/* A scaler that still has power saves its RAM before the next run. */
	sim_eeprom_wait(&sim->board.eeprom, sim->board.eeprom.scaler.save_at);

	FILE *file = sim->lines ? open_state(sim, "we") : NULL;

	if (!file)
		return;
	for (const struct field *f = fields; f < fields + COUNT_OF(fields); f++) {
		const void *at = (const char *)&sim->board + f->offset;

		fputs(f->name, file);
		for (size_t i = 0; i < f->count; i++)
			fprintf(file, " %" PRIu32,
				f->size == 1 ? ((const uint8_t *)at)[i] :
					       ((const uint32_t *)at)[i]);
		fputc('\n', file);
	}
	fclose(file);
}

static bool load_line(struct sim_board *board, char *line)
{
	const char *name = strsep(&line, " ");
	const struct field *f = fields;

	while (f < fields + COUNT_OF(fields) && strcmp(f->name, name) != 0)
		f++;
	if (f == fields + COUNT_OF(fields) || !line)
		return false;
	for (size_t i = 0; i < f->count; i++) {
		void *at = (char *)board + f->offset;
		const char *word = line;
		const unsigned long value = strtoul(word, &line, 10);

		if (line == word || value > f->max)
			return false;
		if (f->size == 1)
			((uint8_t *)at)[i] = (uint8_t)value;
		else
			((uint32_t *)at)[i] = (uint32_t)value;
	}
	return true;
}

enum status sim_state_load(struct sim *sim, struct error *err)
{
	FILE *file = sim->lines ? open_state(sim, "re") : NULL;
	bool sound = file || !sim->lines || errno == ENOENT;
	char line[2048];

	while (file && sound && fgets(line, sizeof(line), file))
		sound = load_line(&sim->board, line);
	if (file)
		fclose(file);
	sim->board.timing.scl_low = !sim->board.eeprom.level[PIN_SCL];
	if (sound)
		return STATUS_OK;
	error_set(err, STATUS_USAGE, "%s.state is unreadable or damaged", sim->store.path);
	return error_hint(err, "remove it to start from an idle bus");
}
