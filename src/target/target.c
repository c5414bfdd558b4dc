#include "target/target.h"

#include "base/file.h"
#include "base/log_file.h"
#include "base/text.h"
#include "core/eeprom.h"
#include "core/power.h"
#include "core/protection.h"
#include "core/read.h"

#include <stdlib.h>
#include <string.h>

/* A bus by number, by device file, or by a link to one. */
static bool is_bus(const char *name, uint32_t *number)
{
	struct stat st;

	if (strchr(name, '/') && !stat(name, &st) && file_is_i2c_bus(&st)) {
		*number = minor(st.st_rdev);
		return true;
	}
	return text_to_u32(name + (text_starts_with(name, "/dev/i2c-") ? 9 : 0), INT32_MAX, number);
}

bool target_is_named_by(const char *name)
{
	return text_starts_with(name, "sim:") || text_starts_with(name, "gpio:") ||
	       is_bus(name, &(uint32_t){ 0 }) || connector_is_name(name);
}

static enum status buses_of(const char *name, struct bus_list *buses, struct error *err)
{
	struct connector connector;

	if (connector_find(name, &connector, err))
		return err->status;
	*buses = connector.buses;
	if (buses->count)
		return STATUS_OK;
	error_set(err, STATUS_NO_DEVICE, "the driver does not say which bus this connector has");
	return error_hint(err,
			  "pick a bus from 'ddctool list'. "
			  "'ddctool convert %s' gives the kernel's copy, and 'ddctool override set "
			  "%s FILE' replaces it",
			  name, name);
}

enum status target_find_buses(const char *name, struct bus_list *buses, struct error *err)
{
	buses->count = 1;
	if (is_bus(name, buses->numbers))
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

static enum status open_paired(struct target *t, const struct connector *c,
			       const struct target_options *options, struct error *err)
{
	struct pairing pairing;
	size_t index = 0;

	log_note(t->device.log, "%s names no bus, so the card's buses are read", c->full);
	pairing_list(&pairing, c->card, options->is_overridden);
	for (size_t i = 0; i < pairing.bus_count; i++)
		read_candidate(t, &pairing.buses[i], options);
	t->paired =
		!device_check_interrupt(&t->device, err) &&
		pairing_match(&pairing, c->full, options->writes, &index, err) == PAIRING_FOUND &&
		!open_bus(t, "", pairing.buses[index].number, options, err);
	pairing_free(&pairing);
	if (!t->paired)
		return err->status;
	memcpy(t->info.connector, c->full, sizeof(t->info.connector));
	t->info.connected = c->connected;
	return STATUS_OK;
}

/* Behind a passive DP++ adapter, the monitor is not on the connector's AUX bus but on its other. */
static enum status open_i2cdev(struct target *t, const char *name,
			       const struct target_options *options, struct error *err)
{
	struct connector connector;
	struct bus_list buses;

	if (options->is_overridden && connector_is_name(name) &&
	    !connector_find(name, &connector, err) && pairing_suits(&connector))
		return open_paired(t, &connector, options, err);
	if (target_find_buses(name, &buses, err) ||
	    open_bus(t, name, buses.numbers[0], options, err))
		return err->status;
	if (buses.count == 1 ||
	    eeprom_read(&t->device, 0, &(uint8_t){ 0 }, 1, err) != STATUS_NO_DEVICE)
		return STATUS_OK;
	i2cdev_close(&t->i2cdev);
	log_note(t->device.log, "no answer over AUX, so falling back to the connector's other bus");
	return open_bus(t, name, buses.numbers[1], options, err);
}

static enum status open_sim(struct target *t, const char *spec,
			    const struct target_options *options, struct error *err)
{
	t->sim = malloc(sizeof(*t->sim));
	if (!t->sim)
		return error_no_memory(err);
	if (sim_open(t->sim, spec, options->speed_hz > BITBANG_DEFAULT_HZ, err)) {
		free(t->sim);
		t->sim = NULL;
		return err->status;
	}
	t->device.pins = &t->sim->pins;
	t->device.clock = &t->sim->clock;
	log_set_clock(t->device.log, t->device.clock);
	return STATUS_OK;
}

static enum status open_gpio(struct target *t, const char *spec, struct error *err)
{
	const uint32_t control = 1U << PIN_VCLK | 1U << PIN_WP | 1U << PIN_VCC;

	if (gpio_find(&t->gpio, spec, err))
		return err->status;
	if (t->device.bus && (t->gpio.pins.wired & ~control))
		return error_set(err, STATUS_USAGE, "--pins takes only vclk, wp and vcc");
	if (gpio_request(&t->gpio, err))
		return err->status;
	t->device.pins = &t->gpio.pins;
	return STATUS_OK;
}

/* It gets @pins and not the device's, since the log has whole transfers and no single edges. */
static void attach_master(struct target *t, struct pins *pins)
{
	struct device *device = &t->device;

	if (!pins_has(device->pins, PIN_SCL) || !pins_has(device->pins, PIN_SDA))
		return;
	bitbang_init(&t->master, pins, device->clock,
		     device->speed_hz ? device->speed_hz : BITBANG_DEFAULT_HZ);
	device->bus = &t->master.bus;
	if (t->sim) {
		sim_adapter_attach(&t->sim->adapter, device->bus, device->clock);
		if (t->sim->adapter.kind)
			device->adapter = sim_adapter_names[t->sim->adapter.kind];
		sim_fault_attach(&t->sim->fault, &t->sim->adapter.bus, &t->sim->board);
		device->bus = &t->sim->fault.bus;
	}
	device->bus = log_watch_bus(device->log, device->bus);
}

static enum status check_wiring(const struct device *device, enum target_use use, struct error *err)
{
	static const enum pin needs[][2] = {
		[TARGET_I2C] = { PIN_SCL, PIN_SDA },
		[TARGET_DDC1] = { PIN_VCLK, PIN_SDA },
		[TARGET_STV0502] = { PIN_SCLK, PIN_SDATA },
	};

	if (use == TARGET_ANY || (use == TARGET_I2C && device->bus))
		return STATUS_OK;
	for (size_t i = 0; i < 2; i++) {
		if (pins_has(device->pins, needs[use][i]))
			continue;
		error_set(err, STATUS_USAGE, "the line %s is missing from this target",
			  pin_name(needs[use][i]));
		return error_hint(err,
				  "this command needs a target such as gpio:gpiochip0,%s=0,%s=1",
				  pin_name(needs[use][0]), pin_name(needs[use][1]));
	}
	return STATUS_OK;
}

static enum status open_wires(struct target *t, const char *name,
			      const struct target_options *options, struct error *err)
{
	const bool sim = text_starts_with(name, "sim:");

	if (sim || text_starts_with(name, "gpio:")) {
		if (options->pins)
			return error_set(
				err, STATUS_USAGE,
				"--pins goes with an i2c-dev bus; name the lines in this target");
		return sim ? open_sim(t, name + 4, options, err) : open_gpio(t, name + 5, err);
	}
	if (options->speed_hz || options->trace)
		return error_set(err, STATUS_USAGE,
				 "--speed and --trace need a gpio: or sim: target; the kernel "
				 "clocks this bus");
	if (open_i2cdev(t, name, options, err))
		return err->status;
	return options->pins ? open_gpio(t, options->pins, err) : STATUS_OK;
}

static void log_lines(const struct target *t)
{
	const struct device *device = &t->device;
	char levels[128] = "";

	for (enum pin pin = 0; device->log && pin < PIN_COUNT; pin++)
		if (pins_has(device->pins, pin))
			text_append(levels, sizeof(levels), " %s=%d", pin_name(pin),
				    device->pins->get(device->pins, pin));
	if (t->i2cdev.fd < 0)
		log_note(device->log,
			 "adapter: %s, driver: ddctool's own; abilities: plain I2C at %u Hz, given "
			 "scl and sda",
			 t->sim ? "the simulator" : "GPIO lines by libgpiod",
			 device->speed_hz ? device->speed_hz : BITBANG_DEFAULT_HZ);
	if (levels[0])
		log_note(device->log, "lines as found:%s", levels);
}

static enum status open_parts(struct target *t, const char *name,
			      const struct target_options *options, struct error *err)
{
	if (open_wires(t, name, options, err))
		return err->status;
	if (options->trace) {
		if (trace_open(&t->trace, options->trace, t->device.pins, t->device.clock, err))
			return err->status;
		t->device.pins = &t->trace.pins;
	}

	struct pins *pins = t->device.pins;

	log_lines(t);
	t->device.pins = log_watch_pins(t->device.log, pins);
	if (power_up(&t->device, err))
		return err->status;
	attach_master(t, pins);
	return check_wiring(&t->device, options->use, err);
}

enum status target_open(struct target *target, const char *name,
			const struct target_options *options, struct error *err)
{
	*target = (struct target){
		.device = { .clock = clock_host(),
			    .chip = options->chip,
			    .speed_hz = options->speed_hz,
			    .interrupted = options->interrupted,
			    .progress = options->progress },
		.i2cdev.fd = -1,
	};
	if (options->log == TARGET_LOG_ALWAYS ||
	    (options->log == TARGET_LOG_IF_ASKED && log_file_is_open()))
		target->device.log = log_new(target->device.clock);
	log_note(target->device.log, "target: %s, chip: %s", name,
		 options->chip ? options->chip->name : "not named");

	const enum status status = open_parts(target, name, options, err);

	if (!status)
		return STATUS_OK;
	log_note(target->device.log, "cannot open it: %s", err->cause);
	target_close(target, &(struct error){ 0 });
	return status;
}

/* With @held, switches the socket off and moves the GPIO lines there. */
static enum status shut(struct target *target, struct gpio *held, struct error *err)
{
	enum status status = protection_set_lines(&target->device, false, err);

	if (held && power_down(&target->device, err))
		status = err->status;
	if (!held && target->master.pins)
		bitbang_release(&target->master);
	log_free(target->device.log);
	target->device.log = NULL;
	if (target->trace.text && trace_close(&target->trace, err))
		status = err->status;
	if (held)
		*held = target->gpio;
	else
		gpio_close(&target->gpio);
	if (target->sim)
		sim_close(target->sim);
	free(target->sim);
	if (target->i2cdev.fd >= 0)
		i2cdev_close(&target->i2cdev);
	card_let_sleep(&target->wake);
	return status;
}

enum status target_close(struct target *target, struct error *err)
{
	return shut(target, NULL, err);
}

enum status target_switch_off(struct target *target, struct gpio *held, struct error *err)
{
	return shut(target, pins_has(target->device.pins, PIN_VCC) ? held : NULL, err);
}
