/*
 * A kernel module with the simulator's board behind I2C adapters and a GPIO chip. It is for a
 * throwaway guest with one processor: it takes no locks and cannot be unloaded.
 */
#pragma once

#include <drm/drm_connector.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/version.h>

#include "sim/board.h"

#define SINCE(major, minor) (LINUX_VERSION_CODE >= KERNEL_VERSION(major, minor, 0))

#if SINCE(6, 14)
#define DRIVER_NAMES .name = "ddctest", .desc = "ddctest"
#else
#define DRIVER_NAMES .name = "ddctest", .desc = "ddctest", .date = "0"
#endif

#if SINCE(6, 15)
#define MODE_TO_CHECK const struct drm_display_mode
#else
#define MODE_TO_CHECK struct drm_display_mode
#endif

#if SINCE(6, 7)
#define EDID_FOR_HELPERS(edid) (edid)
#else
#define EDID_FOR_HELPERS(edid) drm_edid_raw(edid)
#endif

struct ddctest {
	struct sim_board board;
	u64 first_edge, last_edge; /* of SCL, SDA or VCLK, as the host moved them */
	u32 gpio_calls;
	u32 unplug_after; /* write cycles; 0 for never */
	u32 signal_after, signal; /* write cycles, and what to send the writer then */
	u32 noise; /* bus 0 and AUX misread SDA once in about so many samples; 0 for never */
	u32 max_khz; /* the cards refuse faster modes; 0 for none */
	u32 linger_ms; /* the quirky adapters wait so long before each transfer */
	u32 max_at_once; /* transfers that waited at the same time */
	bool heeds_limit; /* the desktop card refuses modes above the clock that the EDID states */
	bool plugged; /* the connectors find a monitor even where no chip answers */
	bool latch; /* the GPIO chip has open drain, and reads an output's latch for the pin */
	bool was_writable;
};

extern struct ddctest ddctest;
extern u8 ddctest_cells[SIM_MAX_SIZE];

/* Puts a blank chip of that name on a fresh board. */
int ddctest_place(const char *name);
/* Bus 0. */
struct i2c_adapter *ddctest_wires(void);
void ddctest_drive(enum pin pin, enum drive drive);
bool ddctest_level(enum pin pin);
/* With the noise that a test has set. */
bool ddctest_sample_sda(void);
/* The module's parameter udelay. With 0, no wire takes time. */
int ddctest_half_bit_us(void);
/* Spends time on a wire that is not the board's, and counts it in first_edge and last_edge. */
void ddctest_occupy(unsigned long us);

/* A file that reads and sets a field as a number. */
void field(struct dentry *dir, const char *name, void *value, size_t size);
#define FIELD(dir, owner, name) field(dir, #name, &(owner).name, sizeof((owner).name))

int ddctest_add_adapters(void);
int ddctest_add_gpio(void);
int ddctest_add_connectors(void);
int ddctest_add_desktop(void);
int ddctest_add_card_controls(void);
int ddctest_add_sound(void);
int ddctest_add_output(void);
void ddctest_add_sink(struct dentry *top);
int ddctest_add_view(void);
int ddctest_add_parser(struct dentry *dir);

enum drm_connector_status ddctest_detect(struct drm_connector *connector, bool force);
int ddctest_get_modes(struct drm_connector *connector);
