#include "deflection/circuit.h"

#include "deflection/quantity.h"

#include <string.h>

const struct part_info part_table[PART_COUNT] = {
	[R25] = { "r25", "ohm", 6.8e3 },
	[C17] = { "c17", "F", 1.8e-9 },
	[R26] = { "r26", "ohm", 22e3 },
	[P4] = { "p4", "ohm", 47e3 },
	[R24] = { "r24", "ohm", 56e3 },
	[C21] = { "c21", "F", 220e-12 },
	[R27] = { "r27", "ohm", 100e3 },
	[R7] = { "r7", "ohm", 39e3 },
	[P3] = { "p3", "ohm", 47e3 },
	[R8] = { "r8", "ohm", 5.1e3 },
	[R21] = { "r21", "ohm", 62e3 },
	[C16] = { "c16", "F", 220e-9 },
	[R22] = { "r22", "ohm", 220e3 },
	[R5] = { "r5", "ohm", 39e3 },
	[P2] = { "p2", "ohm", 47e3 },
	[R6] = { "r6", "ohm", 5.1e3 },
	[R3] = { "r3", "ohm", 51e3 },
	[P1] = { "p1", "ohm", 47e3 },
	[R4] = { "r4", "ohm", 22e3 },
	[R20] = { "r20", "ohm", 150e3 },
	[C15] = { "c15", "F", 1e-6 },
	/*
	 * The application note gives none of these three. The flyback voltage follows from its R27,
	 * and the sync current from its C21. The flyback time is assumed.
	 */
	[FLYBACK_V] = { "vfly", "V", 100.6 },
	[FLYBACK_S] = { "tfly", "s", 5e-6 },
	[SYNC_A] = { "i5", "A", 425e-6 },
};

static enum status set_part(struct circuit *circuit, const char *setting, struct error *err)
{
	const size_t length = strcspn(setting, "=");
	enum part part = 0;

	while (part < PART_COUNT && (strlen(part_table[part].name) != length ||
				     strncasecmp(setting, part_table[part].name, length) != 0))
		part++;
	if (part == PART_COUNT || !setting[length]) {
		error_set(err, STATUS_USAGE,
			  "'%s' is not PART=VALUE with a part that the formulas use", setting);
		return error_hint(
			err, "ddctool-tda9102(1) lists the parts, such as r25=6.8k and c17=1n8");
	}

	const struct part_info *info = &part_table[part];
	double *value = &circuit->part[part];

	if (!quantity_parse(setting + length + 1, info->unit, value))
		return error_set(err, STATUS_USAGE,
				 "%s takes a value in %s, as 4k7 or 220n, not '%s'", info->name,
				 info->unit, setting + length + 1);
	/*
	 * A value far from the reference probably lacks its prefix. Resistors have no upper limit,
	 * since a huge value stands for one that is left out.
	 */
	if (*value < info->reference / PART_MAX_RATIO ||
	    (part_table[part].unit[0] != 'o' && *value > info->reference * PART_MAX_RATIO))
		return error_set(err, STATUS_USAGE, "%s is %g %s: is its prefix right?", info->name,
				 *value, info->unit);
	circuit->given |= 1U << part;
	return STATUS_OK;
}

enum status circuit_parse(struct circuit *circuit, char *const *settings, size_t count,
			  struct error *err)
{
	circuit->given = 0;
	for (enum part part = 0; part < PART_COUNT; part++)
		circuit->part[part] = part_table[part].reference;
	for (size_t i = 0; i < count; i++)
		if (set_part(circuit, settings[i], err))
			return err->status;
	return STATUS_OK;
}
