/*
 * Plays pin changes to the EEPROM model, and prints what it answers. For replay.py.
 *
 * Usage: player MODEL SIZE PAGE DONT_CARE POWER_UP_POINTER NACKS_FIRST IGNORES_SEGMENT
 * Each line of the input is "NANOSECONDS LETTER VALUE":
 *   c, d, w, v  SCL, SDA, WP or VCC goes to VALUE
 *   t  write cycles take VALUE nanoseconds from now on
 *   s  prints the level that the model drives SDA to
 *   l  the cell that is sent next holds VALUE, unless it was read or written before;
 *      prints its address (-1 if none is sent) and 0 for new, 1 for read, 2 for written
 *   p  the same, but the cell stays unknown
 */
#include "sim/eeprom.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum knowledge {
	UNKNOWN,
	READ,
	WRITTEN
};

struct player {
	struct sim_eeprom chip;
	uint8_t cells[SIM_MAX_SIZE];
	enum knowledge known[SIM_MAX_SIZE];
};

static void stored(void *context, uint32_t page_start, bool sets_fuse)
{
	struct player *p = context;

	(void)sets_fuse;
	for (uint32_t i = 0; i < p->chip.part.page; i++)
		if (p->chip.in_latch[i])
			p->known[page_start + i] = WRITTEN;
}

static void learn(struct player *p, uint8_t value, enum knowledge then)
{
	const uint32_t at = (p->chip.segment * 256 + p->chip.pointer) % p->chip.part.size;

	if (p->chip.phase != SIM_DATA_OUT) {
		puts("-1 0");
		return;
	}
	printf("%u %d\n", at, (int)p->known[at]);
	if (p->known[at] == UNKNOWN) {
		p->cells[at] = value;
		p->known[at] = then;
	}
}

static void play(struct player *p, uint64_t now, char letter, uint64_t value)
{
	static const char letters[PIN_COUNT] = {
		[PIN_SCL] = 'c', [PIN_SDA] = 'd', [PIN_WP] = 'w', [PIN_VCC] = 'v'
	};

	for (enum pin pin = 0; pin < PIN_COUNT; pin++)
		if (letter == letters[pin] && p->chip.level[pin] != (value != 0))
			sim_eeprom_edge(&p->chip, pin, value != 0, now);
	if (letter == 't')
		p->chip.write_ns = value;
	else if (letter == 's')
		printf("%d\n", sim_eeprom_output(&p->chip, now));
	else if (letter == 'l' || letter == 'p')
		learn(p, (uint8_t)value, letter == 'l' ? READ : UNKNOWN);
}

int main(int argc, char **argv)
{
	static struct player p;
	const struct sim_part *model = sim_parts;
	char line[80];

	while (argc == 8 && model->name && strcmp(model->name, argv[1]) != 0)
		model++;
	if (argc != 8 || !model->name)
		return 2;

	struct sim_part part = *model;

	part.size = (uint16_t)strtoul(argv[2], NULL, 0);
	part.page = (uint8_t)strtoul(argv[3], NULL, 0);
	part.dont_care = (uint8_t)strtoul(argv[4], NULL, 0);
	sim_eeprom_init(&p.chip, &part, p.cells);
	p.chip.power_up_pointer = (uint32_t)strtoul(argv[5], NULL, 0);
	p.chip.nacks_first = argv[6][0] == '1';
	p.chip.ignores_segment = argv[7][0] == '1';
	p.chip.stored = stored;
	p.chip.context = &p;
	/* The model's delay is the limit for 100 kHz, and some hosts clock faster. */
	p.chip.scl_valid_ns = 0;
	sim_eeprom_edge(&p.chip, PIN_VCC, false, 0);
	sim_eeprom_edge(&p.chip, PIN_VCC, true, 0);
	/* No recording has VCLK: a dual-mode part may write, and has left DDC1. */
	sim_eeprom_edge(&p.chip, PIN_VCLK, true, 0);
	p.chip.mode = SIM_MODE_I2C;
	while (fgets(line, sizeof(line), stdin)) {
		char *rest;
		const uint64_t now = strtoull(line, &rest, 10);

		if (strlen(rest) < 4)
			return 2;
		play(&p, now, rest[1], strtoull(rest + 2, NULL, 10));
	}
	return 0;
}
