#include "core/chip.h"

#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define VCLK_HIGH "VCLK (pin 7) high"
#define WC_HIGH "WC (pin 3) high"
#define FUSE_GATE "VCLK (pin 7) high and, once the fuse is set, WP (pin 3) high or open"
#define WP_LOW "WP (pin 7) low"

/* clang-format off */
const struct chip chips[] = {
	{ .name = "st24lc21", .size = 128, .page = 8, .ddc1 = CHIP_DDC1_POWER_CYCLE,
	  .writes_need = VCLK_HIGH },
	{ .name = "st24lc21b", .size = 128, .page = 8, .ddc1 = CHIP_DDC1_POWER_CYCLE,
	  .writes_need = VCLK_HIGH },
	{ .name = "st24lw21", .size = 128, .page = 8, .ddc1 = CHIP_DDC1_POWER_CYCLE,
	  .writes_need = WC_HIGH, .wp = CHIP_WP_HIGH_WRITES },
	{ .name = "st24fc21", .size = 128, .page = 8, .ddc1 = CHIP_DDC1_RECOVERS,
	  .writes_need = VCLK_HIGH },
	{ .name = "st24fw21", .size = 128, .page = 8, .ddc1 = CHIP_DDC1_RECOVERS,
	  .writes_need = WC_HIGH, .wp = CHIP_WP_HIGH_WRITES },
	{ .name = "24lcs21", .size = 128, .page = 8, .ddc1 = CHIP_DDC1_POWER_CYCLE,
	  .writes_need = FUSE_GATE, .wp = CHIP_WP_HIGH_WRITES, .fuse = true },
	{ .name = "24lc21a", .size = 128, .page = 8, .ddc1 = CHIP_DDC1_RECOVERS,
	  .writes_need = VCLK_HIGH },
	{ .name = "24lcs21a", .size = 128, .page = 8, .ddc1 = CHIP_DDC1_RECOVERS,
	  .writes_need = FUSE_GATE, .wp = CHIP_WP_HIGH_WRITES, .fuse = true },
	{ .name = "24lcs22a", .size = 256, .page = 8, .ddc1 = CHIP_DDC1_RECOVERS,
	  .writes_need = FUSE_GATE, .wp = CHIP_WP_HIGH_WRITES, .fuse = true },
	{ .name = "24c01", .size = 128, .page = 8,
	  .writes_need = WP_LOW, .wp = CHIP_WP_LOW_WRITES },
	{ .name = "24c02", .size = 256, .page = 8,
	  .writes_need = WP_LOW, .wp = CHIP_WP_LOW_WRITES },
	{ .name = "m24c02", .size = 256, .page = 16,
	  .writes_need = "WC (pin 7) low", .wp = CHIP_WP_LOW_WRITES },
	{ .name = "24c04", .size = 512, .page = 16, .layout = CHIP_BANKS,
	  .writes_need = WP_LOW, .wp = CHIP_WP_LOW_WRITES },
	{ .name = "24c08", .size = 1024, .page = 16, .layout = CHIP_BANKS,
	  .writes_need = WP_LOW, .wp = CHIP_WP_LOW_WRITES },
	{ .name = "24c16", .size = 2048, .page = 16, .layout = CHIP_BANKS,
	  .writes_need = WP_LOW, .wp = CHIP_WP_LOW_WRITES },
	{ .name = "24c32", .size = 4096, .page = 32, .layout = CHIP_TWO_BYTES,
	  .writes_need = WP_LOW, .wp = CHIP_WP_LOW_WRITES },
	{ .name = "24c64", .size = 8192, .page = 32, .layout = CHIP_TWO_BYTES,
	  .writes_need = WP_LOW, .wp = CHIP_WP_LOW_WRITES },
	{ .name = "cat24c208", .size = 512, .page = 16, .write_enable_bit = true,
	  .writes_need = "the WE bit set in its register at 0x31" },
	{ 0 },
};
/* clang-format on */

_Static_assert(sizeof(chips->page) == 1 && sizeof(chips->size) == 2,
	       "CHIP_MAX_PAGE and EDID_MAX_SIZE must hold any page and size");

#define NAME_SIZE 32

/* Makers' names for the plain 24Cxx series. */
static const char *const plain_series[] = { "at24c", "cat24c", "cat24wc", "m24c", "st24c", "br24g",
					    "br24l", "fm24c",  "24lc",	  "24aa", "24fc" };

/* Copies @printed in lower case, without the temperature range and package after '-' or '/'. */
static void fold(const char *printed, char name[NAME_SIZE])
{
	snprintf(name, NAME_SIZE, "%.*s", (int)strcspn(printed, "-/"), printed);
	for (char *c = name; *c; c++)
		*c = (char)tolower((uint8_t)*c);
}

static void make_plain(char name[NAME_SIZE])
{
	char plain[NAME_SIZE] = "";

	for (size_t n = 0; n < COUNT_OF(plain_series); n++) {
		const char *rest = name + strlen(plain_series[n]);

		if (!text_starts_with(name, plain_series[n]))
			continue;
		snprintf(plain, sizeof(plain), "24c%s", rest);
		memcpy(name, plain, sizeof(plain));
		return;
	}
}

/*
 * Whether @rest is only the letters for a part's revision and package. ST ends those with a digit
 * and "tr". The 24AA02UID and 24AA02E48 do not match: half of each is read-only.
 */
static bool is_suffix(const char *rest)
{
	const size_t letters = strspn(rest, "abcdfghijklmnopqrstvwxyz");

	if (!rest[letters])
		return letters <= 3;
	if (rest[letters] == 'e' && !rest[letters + 1])
		return !letters;
	return letters && isdigit((uint8_t)rest[letters]) &&
	       (!rest[letters + 1] || !strcmp(rest + letters + 1, "tr"));
}

static const struct chip *find_longest(const char *name)
{
	const struct chip *found = NULL;

	for (const struct chip *chip = chips; chip->name; chip++) {
		if (!text_starts_with(name, chip->name) || !is_suffix(name + strlen(chip->name)))
			continue;
		if (!found || strlen(chip->name) > strlen(found->name))
			found = chip;
	}
	return found;
}

const struct chip *chip_find(const char *printed)
{
	char name[NAME_SIZE];

	fold(printed, name);

	const struct chip *as_printed = find_longest(name);

	if (as_printed)
		return as_printed;
	make_plain(name);
	return find_longest(name);
}

const struct chip *chip_nearest(const char *printed)
{
	const struct chip *nearest = chips;
	char name[NAME_SIZE], plain[NAME_SIZE];
	size_t min = SIZE_MAX;

	fold(printed, name);
	fold(printed, plain);
	make_plain(plain);
	for (const struct chip *chip = chips; chip->name; chip++) {
		/* A name that extends @name, as 24lc21a does 24lc21, is nearest. */
		const size_t distance = text_starts_with(chip->name, name) ?
						0 :
						min_size(text_distance(name, chip->name),
							 text_distance(plain, chip->name));

		if (distance < min) {
			min = distance;
			nearest = chip;
		}
	}
	return nearest;
}
