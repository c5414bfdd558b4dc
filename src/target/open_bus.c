#include "target/open_bus.h"

#include "base/file.h"
#include "base/text.h"
#include "core/eeprom.h"
#include "core/read.h"
#include "target/pairing_match.h"

#include <stdlib.h>
#include <string.h>

bool open_bus_is_number(const char *name, uint32_t *number)
{
	struct stat st;

	if (strchr(name, '/') && !stat(name, &st) && file_is_i2c_bus(&st)) {
		*number = minor(st.st_rdev);
		return true;
	}
	return text_to_u32(name + (text_starts_with(name, "/dev/i2c-") ? 9 : 0), INT32_MAX, number);
}

static enum status buses_of(const char *name, struct bus_list *buses, struct error *err)
{
	struct connector connector;

	if (connector_find(name, &connector, err))
		return err->status;
	*buses = connector.buses;
	return buses->count ? STATUS_OK : connector_refuse_unnamed_bus(name, err);
}

enum status open_bus_find(const char *name, struct bus_list *buses, struct error *err)
{
	buses->count = 1;
	if (open_bus_is_number(name, buses->numbers))
		return STATUS_OK;
	if (connector_is_name(name))
		return buses_of(name, buses, err);
	error_set(err, text_starts_with(name, "/dev/") ? STATUS_NO_DEVICE : STATUS_USAGE,
		  "not an I2C bus, a connector, or a gpio: or sim: target");
	if (connector_hint_nearest(name, err))
		return err->status;
	return error_hint(err, "a target looks like /dev/i2c-3, HDMI-A-1, "
			       "gpio:gpiochip0,scl=0,sda=1 or sim:demo; see 'ddctool list'");
}

static enum status open_bus(struct target *t, const char *name, uint32_t number,
			    const struct target_options *options, struct error *err)
{
	char path[32];

	sysfs_describe_bus(number, &t->info);
	if (t->device.log)
		log_note(t->device.log, "adapter: /dev/i2c-%u, '%s', driver %s, connector %s",
			 number, t->info.adapter, sysfs_bus_driver(number, (char[64]){ 0 }),
			 t->info.connector[0] ? t->info.connector : "none");
	if (t->info.role == BUS_FRAGILE && !options->force) {
		error_set(
			err, STATUS_REFUSED,
			"the adapter '%s' is never a monitor's bus, and traffic can hang the card",
			t->info.adapter);
		return error_hint(err,
				  "'ddctool list' shows the displays' buses; --force overrides");
	}
	snprintf(path, sizeof(path), "/dev/i2c-%u", number);
	if (i2cdev_open(&t->i2cdev, strchr(name, '/') ? name : path, &t->info, DEVICE_ADDRESS, err))
		return err->status;
	if (!t->wake.folder[0] && !card_wake(&t->wake, &t->info))
		t->device.asleep = t->wake.folder;
	i2cdev_log_to(&t->i2cdev, t->device.log);
	t->device.bus = log_watch_bus(t->device.log, &t->i2cdev.bus);
	t->device.adapter = t->info.adapter;
	t->device.foreign_adapter = t->info.role != BUS_ANY;
	return STATUS_OK;
}

/* Opens and reads one bus, and closes it again. The card stays awake. */
static void read_candidate(struct target *t, struct pairing_bus *bus,
			   const struct target_options *options)
{
	if (open_bus(t, "", bus->number, options, &bus->why))
		return;

	/* --chip is about one monitor, and this may be another. */
	struct device device = t->device;

	device.chip = NULL;
	device.progress = NULL;
	pairing_note_read(bus, &device, read_edid(&device, &bus->edid, &bus->why));
	i2cdev_close(&t->i2cdev);
}

static void read_card(struct target *t, uint32_t card, struct pairing *pairing,
		      const struct target_options *options)
{
	pairing_list(pairing, card, options->is_overridden);
	for (size_t i = 0; i < pairing->bus_count; i++)
		read_candidate(t, &pairing->buses[i], options);
}

static void take_connector(struct bus_info *info, const struct connector *c)
{
	memcpy(info->connector, c->full, sizeof(info->connector));
	info->connected = c->connected;
}

static enum status choose_bus(struct target *t, struct pairing *pairing, const struct connector *c,
			      const struct target_options *options, struct error *err)
{
	const char *full = c->full;
	size_t index = 0;

	if (device_check_interrupt(&t->device, err) ||
	    (options->writes && pairing_probe(pairing, full, options->dry_run, err)))
		return err->status;
	if (pairing->is_probed)
		log_note(t->device.log, "the card has several monitors, so they were probed");
	t->pairing_is_old =
		pairing_is_out_of_date(pairing) && (!options->writes || options->dry_run);
	/* Without root, not even the empty connectors were probed. */
	if (options->writes && c->driver->waits_for_probe && !connector_may_probe(c))
		t->pairing_is_old = true;
	if (pairing_match(pairing, full, options->writes, &index, err) != PAIRING_FOUND)
		return err->status;
	return open_bus(t, "", pairing->buses[index].number, options, err);
}

static enum status open_paired(struct target *t, const struct connector *c,
			       const struct target_options *options, struct error *err)
{
	struct pairing pairing;

	log_note(t->device.log, "%s names no bus, so the card's buses are read", c->full);
	read_card(t, c->card, &pairing, options);
	t->paired = !choose_bus(t, &pairing, c, options, err);
	pairing_free(&pairing);
	if (!t->paired)
		return err->status;
	take_connector(&t->info, c);
	return STATUS_OK;
}

/* Finds the connector that a read would pair with bus @number. */
static bool find_connector(struct target *t, uint32_t number, const struct target_options *options,
			   struct connector *found)
{
	struct pairing pairing = { 0 };
	size_t count, index = 0;
	struct connector *all = connector_list(&count);
	const struct connector *c = all;

	for (; c < all + count; c++) {
		if (!pairing_suits(c))
			continue;
		if (!pairing.socket_count || pairing.sockets->connector.card != c->card) {
			pairing_free(&pairing);
			read_card(t, c->card, &pairing, options);
		}
		if (pairing_match(&pairing, c->full, false, &index, &(struct error){ 0 }) ==
			    PAIRING_FOUND &&
		    pairing.buses[index].number == number)
			break;
	}

	const bool is_found = c < all + count;

	if (is_found)
		*found = *c;
	pairing_free(&pairing);
	free(all);
	return is_found;
}

static enum status open_with_connector(struct target *t, const char *name, uint32_t number,
				       const struct target_options *options, struct error *err)
{
	struct connector c;

	sysfs_describe_bus(number, &t->info);

	const bool is_found = !t->info.connector[0] && pairing_knows_adapter(t->info.adapter) &&
			      find_connector(t, number, options, &c);

	if (open_bus(t, name, number, options, err))
		return err->status;
	if (is_found)
		take_connector(&t->info, &c);
	return STATUS_OK;
}

/* Behind a passive DP++ adapter, the monitor is not on the connector's AUX bus but on its other. */
enum status open_bus_named(struct target *t, const char *name, const struct target_options *options,
			   struct error *err)
{
	struct connector connector;
	struct bus_list buses;

	if (options->is_overridden && connector_is_name(name) &&
	    !connector_find(name, &connector, err) && pairing_suits(&connector))
		return open_paired(t, &connector, options, err);
	if (options->needs_connector && open_bus_is_number(name, buses.numbers))
		return open_with_connector(t, name, buses.numbers[0], options, err);
	if (open_bus_find(name, &buses, err) || open_bus(t, name, buses.numbers[0], options, err))
		return err->status;
	if (buses.count == 1 ||
	    eeprom_read(&t->device, 0, &(uint8_t){ 0 }, 1, err) != STATUS_NO_DEVICE)
		return STATUS_OK;
	i2cdev_close(&t->i2cdev);
	log_note(t->device.log, "no answer over AUX, so falling back to the connector's other bus");
	return open_bus(t, name, buses.numbers[1], options, err);
}
