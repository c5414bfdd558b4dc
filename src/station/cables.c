#include "station/cables.h"

#include "core/eeprom.h"
#include "core/read.h"

#include <string.h>

void cables_note_unit(struct cables *c, const struct unit *unit)
{
	c->staying = c->all;
	c->known = c->was_absent = 0;
	for (size_t n = 0; n < unit->order->count; n++) {
		const struct edid *contents = slot_contents(&unit->slots[n]);

		if (contents->size < EDID_BLOCK)
			continue;
		memcpy(c->held[n], contents->bytes, EDID_BLOCK);
		c->known |= 1U << n;
	}
}

/* A cable can be moved between two polls. Only the chip's bytes then show the next monitor. */
static void compare(struct cables *c, size_t n, struct device *device)
{
	const uint32_t bit = 1U << n;
	struct edid now;

	edid_set(&now, c->held[n], EDID_BLOCK);
	if (read_unless_same(device, &now, &(struct error){ 0 }))
		return;
	if (c->known & bit && memcmp(now.bytes, c->held[n], EDID_BLOCK) != 0)
		c->staying &= ~bit;
	memcpy(c->held[n], now.bytes, EDID_BLOCK);
	c->known |= bit;
}

/* The target is opened anew each time, so that an adapter may come and go with its unit. */
static enum status poll_chip(struct cables *c, size_t n, struct slot *slot, struct error *err)
{
	struct target target;
	struct device *device = &target.device;

	if (slot_open(slot, TARGET_LOG_NEVER, &target, err))
		return err->status;
	c->switched |= pins_has(device->pins, PIN_VCC);

	/* A chip that was off is not busy, so waiting would only keep the socket live. */
	const bool present = pins_has(device->pins, PIN_VCC) ?
				     eeprom_answers_promptly(device) :
				     !eeprom_read(device, 0, &(uint8_t){ 0 }, 1, err);
	const bool blind = present && eeprom_hides_nack(device);

	if (present)
		c->present |= 1U << n;
	if (present && c->staying >> n & 1)
		compare(c, n, device);
	if (target_switch_off(&target, &slot->held, err))
		return err->status;
	return blind ? error_set(err, STATUS_NO_DEVICE,
				 "--loop cannot see units come and go: " EEPROM_HIDDEN_NACK) :
		       STATUS_OK;
}

enum status cables_poll(struct cables *c, struct unit *unit, struct error *err)
{
	enum status status = STATUS_OK;
	struct error later;

	c->all = (1U << unit->order->count) - 1;
	c->present = 0;
	for (size_t n = 0; n < unit->order->count; n++)
		if (poll_chip(c, n, &unit->slots[n], status ? &later : err) && !status)
			status = err->status;

	const uint32_t absent = c->all & ~c->present;

	/* A contact may bounce, so one miss is not enough. */
	c->staying &= ~(absent & c->was_absent);
	c->was_absent = absent;
	return status;
}
