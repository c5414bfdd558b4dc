#include "sim/part.h"

const struct sim_part sim_parts[] = {
	{ "st24lc21", 128, 8, 7, SIM_GATE_VCLK, SIM_DDC1_UNTIL_SCL, 500 },
	{ "st24lc21b", 128, 8, 7, SIM_GATE_VCLK, SIM_DDC1_UNTIL_SCL, 500 },
	{ "st24lw21", 128, 8, 7, SIM_GATE_WC_HIGH, SIM_DDC1_UNTIL_SCL, 500 },
	{ "st24fc21", 128, 8, 7, SIM_GATE_VCLK, SIM_DDC1_RECOVERS, 500 },
	{ "st24fw21", 128, 8, 7, SIM_GATE_WC_HIGH, SIM_DDC1_RECOVERS, 500 },
	{ "24lcs21", 128, 8, 0, SIM_GATE_FUSE, SIM_DDC1_UNTIL_SCL, 2000 },
	{ "24c01", 128, 8, 0, SIM_GATE_WP_LOW, SIM_DDC1_NONE, 0 },
	{ "24c02", 256, 8, 0, SIM_GATE_WP_LOW, SIM_DDC1_NONE, 0 },
	/* One bank as the DDC port sees it. WP stands in for the write-enable bit at 0x31. */
	{ "cat24c208", 512, 16, 0, SIM_GATE_WP_LOW, SIM_DDC1_NONE, 0 },
	/* No real part: all that E-DDC can address. */
	{ "eddc", SIM_MAX_SIZE, 16, 0, SIM_GATE_WP_LOW, SIM_DDC1_NONE, 0 },
	{ 0 },
};
