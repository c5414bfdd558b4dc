#include "core/chip.h"

#include <strings.h>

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

const struct chip *chip_find(const char *name)
{
	for (const struct chip *chip = chips; chip->name; chip++)
		if (!strcasecmp(name, chip->name))
			return chip;
	return NULL;
}
