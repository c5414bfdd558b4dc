/* The Raspberry Pi's vc4, after vc4_hdmi.c. It trusts the hotplug pin, and reads at each probe. */
#include "card.h"

static int get_modes(struct card *card)
{
	card_keep(&card->edid, card_read(card));
	return card_publish_modes(card);
}

static const struct port_model hdmi = {
	.buses = { { "fef04500.i2c", BUS_DDC_LINK } },
	.detect = card_is_plugged,
	.get_modes = get_modes,
};

const struct personality vc4_personality = {
	.name = "vc4-drm",
	.polls = true,
	.ports = { [PORT_HDMI] = &hdmi },
};
