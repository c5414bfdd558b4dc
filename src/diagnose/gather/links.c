#include "diagnose/gather/buses.h"

#include "edid/blocks/hdmi.h"
#include "edid/blocks/inspect.h"
#include "edid/fields/named.h"

#include <string.h>
#include <unistd.h>

/* Goes by the chip's EDID and never by an override, since 0x54 may be a page of a 24C16. */
static bool offers_scdc(const struct evidence_of_chip *chip)
{
	if (chip->state != CHIP_READ || !chip->edid.size || edid_is_damaged(&chip->edid))
		return false;
	for (struct item item = { 0 }; item_next(&chip->edid, &item);)
		if (hdmi_is_forum(&item) && named_bits(&chip->edid, &item, "scdc"))
			return true;
	return false;
}

static void count_errors(struct connector_evidence *e, const struct register_source *from,
			 enum window window)
{
	struct link_registers r = e->registers;
	struct link link;

	link_decode(&r, &link);
	if (!e->errors.wanted || !link.in_use.count || !registers_read(&r, from, window))
		return;
	e->errors.valid = link_errors(&r, &link, e->errors.first);
	registers_read(&r, from, window);
	e->errors.valid &= link_errors(&r, &link, e->errors.second);
}

/* On DisplayPort, TMDS is on the bus that sysfs links as "ddc", if that is not the AUX bus too. */
static bool is_passive(const struct connector_evidence *e, const struct target *target)
{
	const struct bus_list *buses = &e->connector.buses;

	return e->connector.port == PORT_DP && buses->count == 2 &&
	       target->info.number == buses->numbers[1];
}

void links_read_bus(struct connector_evidence *e, struct target *target)
{
	const struct register_source from = { -1, target->device.bus };
	const enum port port = e->connector.port;

	if (!e->connector.connected || e->chip.state == CHIP_UNSEEN || e->chip.read_only)
		return;
	e->registers.is_passive = is_passive(e, target) && e->chip.state != CHIP_SILENT;
	if (port != PORT_HDMI && port != PORT_DVI && !e->registers.is_passive)
		return;
	registers_read_dual_mode(&e->registers, &from, i2cdev_longest_read(&target->i2cdev));
	if (!offers_scdc(&e->chip))
		return;
	registers_read_scdc(&e->registers, &from);
	count_errors(e, &from, SCDC_ERRORS);
}

void links_read_dpcd(struct connector_evidence *e)
{
	const struct connector *c = &e->connector;
	struct bus_info card = { .number = UINT32_MAX };
	struct card_wake wake = { 0 };

	if (!c->connected || !connector_is_displayport(c) || e->registers.is_passive)
		return;

	const struct register_source from = { registers_open_dpcd(&e->registers, c->full), NULL };

	if (from.fd < 0)
		return;
	memcpy(card.connector, c->full, sizeof(card.connector));
	card_wake(&wake, &card);
	registers_read_dpcd(&e->registers, &from, c->port == PORT_PANEL);
	count_errors(e, &from, DPCD_ERRORS);
	card_let_sleep(&wake);
	close(from.fd);
}
