/*
 * A graphics card that behaves as one real driver does, on the kernel's own DRM core. It has one
 * connector, with the board's chip behind it. card.c is the shared part, and card_control.c has
 * the files that a test uses.
 */
#pragma once

#include "ddctest.h"

#include <drm/display/drm_dp_helper.h>
#include <drm/drm_crtc.h>
#include <drm/drm_edid.h>
#include <drm/drm_encoder.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_property.h>

enum port {
	PORT_DP,
	PORT_HDMI,
	PORT_MST,
	PORT_EDP,
	PORT_COUNT
};

/* How sysfs ties an I2C adapter to the connector. */
enum bus_flags {
	BUS_DDC_LINK = BIT(0), /* the link "ddc" */
	BUS_NUMBER_LINK = BIT(1), /* a link "i2c-N" */
	BUS_AUX = BIT(2), /* the kernel's helper makes it, as the connector's child */
	BUS_EMPTY = BIT(3), /* nothing answers on it, except through a passive adapter */
	BUS_READ_ONLY = BIT(4), /* it passes on an offset, and no data */
	BUS_ORPHAN = BIT(
		5), /* an AUX bus with no parent, which newer kernels name after the connector */
};

enum output {
	OUTPUT_OFF,
	OUTPUT_ON,
	OUTPUT_DEAF,
	OUTPUT_ASLEEP
};

#define CARD_BUSES 3

struct card;

/* What a driver does on one kind of port. Only detect and get_modes are required. */
struct port_model {
	struct bus_model {
		const char *name;
		unsigned int flags;
	} buses[CARD_BUSES];
	bool vrr_property;
	bool interlace_allowed, ycbcr_420_allowed;
	void (*load)(struct card *card);
	/* The hotplug interrupt. Without this function it only sends an event. */
	void (*interrupt)(struct card *card);
	bool (*detect)(struct card *card);
	void (*force)(struct card *card);
	int (*get_modes)(struct card *card);
	enum drm_mode_status (*mode_valid)(struct card *card, const struct drm_display_mode *mode);
	void (*add_debugfs)(struct card *card, struct dentry *dir);
};

struct personality {
	const char *name; /* of the parent device's driver */
	bool polls;
	const struct port_model *ports[PORT_COUNT];
};

struct card {
	struct drm_connector connector;
	struct drm_connector neighbour; /* unused until neighbour_add() */
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_dp_aux aux; /* without a transfer function where the port has none */
	enum output output;
	enum port port;
	const struct port_model *model;
	const struct drm_edid *edid; /* the copy that the driver makes its modes from */
	const struct drm_edid *plug_edid; /* what it read when it last saw a plug */
	u32 link_sink, connector_sink, last_sink; /* amdgpu's sinks by number; 0 for none */
	bool emulated_sink; /* amdgpu has made one up for a forced connector */
	struct card_bus {
		struct i2c_adapter adapter;
		unsigned int flags;
	} buses[CARD_BUSES];
};

extern const struct personality amdgpu_personality, i915_personality, nvidia_personality,
	nouveau_personality, vc4_personality, unknown_personality;

struct card *card_add(const struct personality *personality, enum port port);
void card_remove(struct card *card);
/* The card that a test has loaded, or NULL. */
struct card *card_loaded(void);
/* Probes as a desktop does, which leaves a force as it is. */
void card_probe(struct card *card);
/* The level of the hotplug pin. */
bool card_is_plugged(struct card *card);

/* Reads as drm_get_edid() does, which also publishes the result if the chip answered. */
const struct drm_edid *card_read_legacy(struct card *card);
/* Reads with the interface of the kernel that it is built for, and publishes the result. */
const struct drm_edid *card_read(struct card *card);
/* Frees the EDID in the slot, and puts this one there. */
void card_keep(const struct drm_edid **slot, const struct drm_edid *edid);
/* Makes it the kernel's copy, which sysfs shows. */
void card_publish(struct card *card, const struct drm_edid *edid);
/* Adds the modes of card->edid, whatever the kernel's copy is. */
int card_add_kept_modes(struct card *card);
/* Publishes card->edid, and adds its modes. */
int card_publish_modes(struct card *card);

/* The monitor on a card's second connector. */
extern struct neighbour {
	u8 cells[2 * EDID_LENGTH];
	bool answers;
	u32 stray_transfers; /* on buses that are not for displays, and data sent to the lights */
} neighbour;

int output_add(struct card *card);
int neighbour_add(struct card *card, bool connected);
void neighbour_remove(struct card *card);

/* Brackets each write to status or trigger_hotplug, for injected faults. An error fails it. */
int card_before_write(bool turns_off);
void card_after_write(bool turns_off);
