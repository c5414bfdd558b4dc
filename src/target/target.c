#include "target/target.h"

#include "base/log_file.h"
#include "base/text.h"
#include "core/power.h"
#include "core/protection.h"
#include "target/open_bus.h"

#include <stdlib.h>
#include <string.h>

bool target_is_named_by(const char *name)
{
	return text_starts_with(name, "sim:") || text_starts_with(name, "gpio:") ||
	       open_bus_is_number(name, &(uint32_t){ 0 }) || connector_is_name(name);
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

/* The master gets the plain @pins, not the logged ones, since the log records whole transfers. */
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
	if (open_bus_named(t, name, options, err))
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
