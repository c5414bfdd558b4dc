/*
 * The clock that a mode needs, and what TMDS, HDMI's fixed rate link (FRL) and DisplayPort carry.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DVI_MAX_MHZ 165U /* on a single link */
#define DUAL_DVI_MAX_MHZ (2 * DVI_MAX_MHZ)
#define HDMI_1_MAX_MHZ 340U /* above this, TMDS needs scrambling and the HDMI Forum's block */
#define TMDS_MAX_MHZ 600U
#define TMDS_STEP_MHZ 5U /* an EDID states a TMDS clock in these steps */
#define FRL_MAX_GBIT_S 48U
#define VGA_MAX_MHZ 400U

/* From this rate of a lane on, DisplayPort codes 128 bits as 132, and no longer 8 as 10. */
#define DP_128B_MBIT_S 10000U

/* Bits per pixel: at 8 bits per colour, at 6, and with the strongest DSC that drivers use. */
#define BITS_PLAIN 24U
#define BITS_FEWER 18U
#define BITS_DSC 8U

struct lanes {
	uint32_t count;
	uint32_t mbit_s; /* per lane */
};

/* The clock on the link for a pixel clock of @khz. In YCbCr 4:2:0, each tick carries two pixels. */
static inline uint32_t bandwidth_needed_khz(uint32_t khz, bool in_420)
{
	return in_420 ? khz / 2 : khz;
}

/* The TMDS clock that an EDID must state for @khz at @depth bits per colour. */
uint32_t bandwidth_tmds_mhz(uint32_t khz, uint32_t depth);

/* The FRL rate that @khz needs at @depth bits per colour. */
double bandwidth_frl_gbit_s(uint32_t khz, uint32_t depth);

/* The fastest pixel clock that an FRL of @gbit_s carries at @depth bits per colour. */
uint32_t bandwidth_frl_khz(uint32_t gbit_s, uint32_t depth);

/*
 * The lanes of an FRL, by its code in an EDID or a register, or by its total rate. Zero lanes if
 * that is unknown.
 */
struct lanes bandwidth_frl_of_code(uint32_t code);
struct lanes bandwidth_frl_of_rate(uint32_t gbit_s);

/* The picture data that DisplayPort carries on @lanes. */
uint64_t bandwidth_dp_kbit_s(struct lanes lanes);

/* The fastest pixel clock that DisplayPort carries on @lanes at @bits per pixel. */
uint32_t bandwidth_dp_khz(struct lanes lanes, uint32_t bits);
