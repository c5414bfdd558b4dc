/*
 * The registers of a display link: DisplayPort's DPCD, HDMI's SCDC, and those of a passive DP++
 * adapter. They belong to the driver, so nothing here writes one.
 */
#pragma once

#include "transport/i2c_bus.h"

#define WINDOW_MAX 30

/* A run of registers that is read in one piece. */
enum window {
	DPCD_CAPS,
	DPCD_RATE_TABLE,
	DPCD_MST,
	DPCD_DSC,
	DPCD_PORT,
	DPCD_SETTINGS,
	DPCD_RATE_INDEX,
	DPCD_DSC_ON,
	DPCD_SELF_REFRESH,
	DPCD_PANEL_REPLAY,
	DPCD_LOCKS,
	DPCD_ERRORS,
	DPCD_AMD_REPLAY,
	DPCD_BRANCH,
	DPCD_POWER,
	DPCD_TRUE_CAPS,
	DPCD_FAST_RATES,
	SCDC_SCRAMBLING,
	SCDC_FIXED_RATE,
	SCDC_LOCKS,
	SCDC_ERRORS,
	DUAL_MODE,
	WINDOWS,
};

enum register_space {
	SPACE_DPCD,
	SPACE_SCDC,
	SPACE_DUAL_MODE,
};

extern const struct window_place {
	enum register_space space;
	uint32_t address;
	size_t size;
} window_places[WINDOWS];

struct link_registers {
	bool known[WINDOWS];
	uint8_t bytes[WINDOWS][WINDOW_MAX];
	bool is_passive; /* a DisplayPort connector's monitor answers on its other bus */
	char unread[160]; /* why there is no DPCD or SCDC, or "" */
};

/* NULL if it was not read. */
static inline const uint8_t *registers_get(const struct link_registers *r, enum window window)
{
	return r->known[window] ? r->bytes[window] : NULL;
}

/* 0 if it was not read. */
static inline uint8_t registers_byte(const struct link_registers *r, enum window window, size_t n)
{
	return r->known[window] ? r->bytes[window][n] : 0;
}

/* The receiver's capabilities, from the extended ones where those count. NULL if unread. */
const uint8_t *registers_caps(const struct link_registers *registers);

/* Where registers come from: the file of a DPCD, or a bus. */
struct register_source {
	int fd;
	struct i2c_bus *bus;
};

/* Returns whether it is now known. */
bool registers_read(struct link_registers *registers, const struct register_source *from,
		    enum window window);

/* Each reads the windows that apply, but not the error counts, which a read may clear. */
void registers_read_dpcd(struct link_registers *registers, const struct register_source *from,
			 bool is_panel);
void registers_read_scdc(struct link_registers *registers, const struct register_source *from);

/* @longest_read is the most bytes that the bus reads at once. */
void registers_read_dual_mode(struct link_registers *registers, const struct register_source *from,
			      size_t longest_read);

/* Opens the DPCD of the connector @full for reading. Gives -1, and the reason in @unread. */
int registers_open_dpcd(struct link_registers *registers, const char *full);
