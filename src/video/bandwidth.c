#include "video/bandwidth.h"

#include "base/util.h"

#include <math.h>

/* The FRL rates, indexed by the code that SCDC, the EDID and converters all use. */
static const struct lanes fixed_rates[] = { { 0, 0 },	 { 3, 3000 },  { 3, 6000 }, { 4, 6000 },
					    { 4, 8000 }, { 4, 10000 }, { 4, 12000 } };

uint32_t bandwidth_tmds_mhz(uint32_t khz, uint32_t depth)
{
	return TMDS_STEP_MHZ * (uint32_t)ceil(khz * (double)depth / 8 / 1000 / TMDS_STEP_MHZ);
}

/* FRL sends 18 bits for each 16. */
double bandwidth_frl_gbit_s(uint32_t khz, uint32_t depth)
{
	return khz * 3e-6 * depth * 18 / 16;
}

/* FRL shortens the blanking, so that 3840x2160 at 120 Hz and 12 bits just fits 48 Gbit/s. */
uint32_t bandwidth_frl_khz(uint32_t gbit_s, uint32_t depth)
{
	return (uint32_t)(gbit_s / (0.995 * bandwidth_frl_gbit_s(1, depth)));
}

struct lanes bandwidth_frl_of_code(uint32_t code)
{
	return fixed_rates[code < COUNT_OF(fixed_rates) ? code : 0];
}

struct lanes bandwidth_frl_of_rate(uint32_t gbit_s)
{
	size_t code = COUNT_OF(fixed_rates) - 1;

	while (code && fixed_rates[code].count * fixed_rates[code].mbit_s != 1000 * gbit_s)
		code--;
	return fixed_rates[code];
}

uint64_t bandwidth_dp_kbit_s(struct lanes lanes)
{
	return (uint64_t)lanes.count * lanes.mbit_s * (lanes.mbit_s >= DP_128B_MBIT_S ? 967 : 800);
}

uint32_t bandwidth_dp_khz(struct lanes lanes, uint32_t bits)
{
	return (uint32_t)(bandwidth_dp_kbit_s(lanes) / bits);
}
