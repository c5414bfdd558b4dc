/*
 * nouveau, after nouveau_connector.c. It reads the EDID when it detects, so never on a forced
 * connector, and takes a monitor without an EDID for none.
 */
#include "card.h"

static bool detect(struct card *card)
{
	card_keep(&card->edid, card_read_legacy(card));
	card_publish(card, card->edid);
	return card->edid;
}

static const struct port_model port = {
	.buses = { { "nvkm-0000:01:00.0-bus-0001" } },
	.detect = detect,
	.get_modes = card_add_kept_modes,
};

const struct personality nouveau_personality = {
	.name = "nouveau",
	.polls = true,
	.ports = { [PORT_DP] = &port, [PORT_HDMI] = &port },
};
