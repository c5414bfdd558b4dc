#include "sim/part.h"

#define PLAIN(cells, row) .size = (cells), .page = (row), .gate = SIM_GATE_WP_LOW
#define DUAL(cells, writes, returns, valid_ns) \
	.size = (cells), .page = 8, .gate = (writes), .ddc1 = (returns), .vclk_valid_ns = (valid_ns)

const struct sim_part sim_parts[] = {
	{ "st24lc21", DUAL(128, SIM_GATE_VCLK, SIM_DDC1_UNTIL_SCL, 500), .dont_care = 7 },
	{ "st24lc21b", DUAL(128, SIM_GATE_VCLK, SIM_DDC1_UNTIL_SCL, 500), .dont_care = 7 },
	{ "st24lw21", DUAL(128, SIM_GATE_WC_HIGH, SIM_DDC1_UNTIL_SCL, 500), .dont_care = 7 },
	{ "st24fc21", DUAL(128, SIM_GATE_VCLK, SIM_DDC1_RECOVERS, 500), .dont_care = 7 },
	{ "st24fw21", DUAL(128, SIM_GATE_WC_HIGH, SIM_DDC1_RECOVERS, 500), .dont_care = 7 },
	{ "24lcs21", DUAL(128, SIM_GATE_FUSE, SIM_DDC1_UNTIL_SCL, 2000) },
	{ "24lc21a", DUAL(128, SIM_GATE_VCLK, SIM_DDC1_RECOVERS, 2000) },
	{ "24lcs21a", DUAL(128, SIM_GATE_FUSE, SIM_DDC1_RECOVERS, 2000) },
	{ "24lcs22a", DUAL(256, SIM_GATE_FUSE, SIM_DDC1_RECOVERS, 2000) },
	{ "24c01", PLAIN(128, 8) },
	{ "24c02", PLAIN(256, 8) },
	{ "m24c02", PLAIN(256, 16), .refuses_data = true },
	{ "24c04", PLAIN(512, 16), .dont_care = 1, .layout = SIM_BANKS },
	{ "24c08", PLAIN(1024, 16), .dont_care = 3, .layout = SIM_BANKS },
	{ "24c16", PLAIN(2048, 16), .dont_care = 7, .layout = SIM_BANKS },
	{ "24c32", PLAIN(4096, 32), .layout = SIM_TWO_BYTES },
	{ "24c64", PLAIN(8192, 32), .layout = SIM_TWO_BYTES },
	/* One bank as the DDC port sees it. */
	{ "cat24c208", .size = 512, .page = 16, .gate = SIM_GATE_REGISTER },
	/* No real part: all that E-DDC can address. */
	{ "eddc", PLAIN(SIM_MAX_SIZE, 16) },
	{ 0 },
};
