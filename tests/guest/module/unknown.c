/* A made-up driver that ddctool cannot know. It reads the EDID only at a plug. */
#include "card.h"

static void read_at_plug(struct card *card)
{
	card_keep(&card->edid, card_read(card));
}

static void interrupt(struct card *card)
{
	read_at_plug(card);
	drm_kms_helper_connector_hotplug_event(&card->connector);
}

static const struct port_model hdmi = {
	.buses = { { "unknown ddc", BUS_DDC_LINK } },
	.load = read_at_plug,
	.interrupt = interrupt,
	.detect = card_is_plugged,
	.get_modes = card_publish_modes,
};

const struct personality unknown_personality = {
	.name = "unknown",
	.polls = true,
	.ports = { [PORT_HDMI] = &hdmi },
};
