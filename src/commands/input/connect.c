#include "commands/input/connect.h"

#include "base/log_file.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "core/eeprom.h"
#include "override/override.h"
#include "stv0502/bus.h"
#include "target/target.h"

#include <stdlib.h>
#include <string.h>

#define SLOWEST_HZ 10

/* 400k, 400kHz, 400000 or 1M. A bare number up to 1000 is in kHz, as datasheets give it. */
static enum status parse_speed(const struct option *option, const char *text, struct error *err)
{
	const uint32_t max = option->max;
	char *unit;
	double value = strtod(text, &unit);

	if (*unit == 'k' || *unit == 'K' || *unit == 'M')
		value *= *unit++ == 'M' ? 1e6 : 1e3;
	else if (!*unit && value <= 1000)
		value *= 1e3;
	if ((*unit && strcasecmp(unit, "hz") != 0) || !(value >= SLOWEST_HZ && value <= max))
		return error_set(err, STATUS_USAGE,
				 "--speed takes a frequency from %dHz to %uk, not '%s'", SLOWEST_HZ,
				 max / 1000, text);
	*(uint32_t *)option->to = (uint32_t)value;
	return STATUS_OK;
}

static const char *chip_name(size_t n)
{
	return chips[n].name;
}

static struct chip_list named;

/* A station takes a chip for each input, separated by '+' or ','. A name may be left out. */
static enum status parse_chip(const struct option *option, const char *text, struct error *err)
{
	const bool several = strpbrk(text, "+,");
	char name[32];

	for (const char *at = text;; at += strlen(name) + 1) {
		snprintf(name, sizeof(name), "%.*s", (int)strcspn(at, "+,"), at);
		if (named.count == COUNT_OF(named.chips) ||
		    (!chip_find(name) && (*name || !several))) {
			error_set(err, STATUS_USAGE, "unknown chip '%s'", text);
			return error_hint(err,
					  "the nearest known part is %s; check that against yours. "
					  "'ddctool chips' lists them all",
					  chip_nearest(name)->name);
		}
		named.chips[named.count++] = chip_find(name);
		*(const struct chip **)option->to = named.chips[0];
		if (!at[strlen(name)])
			return STATUS_OK;
	}
}

static const char *usual_speed(size_t n)
{
	return (const char *const[]){ "100k", "400k", NULL }[n];
}

/* The command goes on without a log, since its work matters more. */
static enum status open_log(const struct option *option, const char *path, struct error *err)
{
	const int ret = log_file_open(path);

	(void)option, (void)err;
	if (ret)
		tell("warning: cannot write the log %s: %s", path,
		     ret == -EEXIST ? "it holds something other than a log" : strerror(-ret));
	return STATUS_OK;
}

const struct option log_group[] = {
	OPTION("log", 0, "FILE", "record each transfer and decision as text, for a bug report",
	       open_log, NULL, .path = OPTION_PATH_FILE),
	{ 0 },
};

static struct target_options given = { .interrupted = terminal_interrupted,
				       .progress = terminal_progress };

#define LINE_OPTIONS(max_hz)                                                              \
	OPTION("speed", 0, "HZ", "the clock on GPIO lines, as 100k or 400k", parse_speed, \
	       &given.speed_hz, .max = (max_hz), .choice = usual_speed),                  \
		OPTION_FILE("trace", 0, &given.trace,                                     \
			    "record the GPIO or simulated lines as a VCD file"),          \
		OPTION_GROUP(log_group)

const struct option stv0502_lines_group[] = { LINE_OPTIONS(STV0502_MAX_HZ), { 0 } };
const struct option target_group[] = {
	OPTION("chip", 'c', "CHIP", "the part; see 'ddctool chips'", parse_chip, &given.chip,
	       .choice = chip_name),
	OPTION_TEXT("pins", 0, "LINES", &given.pins,
		    "control lines beside i2c-dev, as gpiochip0,vclk=2,wp=3"),
	LINE_OPTIONS(BITBANG_MAX_HZ),
	OPTION_FLAG("force", 0, &given.force,
		    "go ahead even if the bus or the chip does not look like a monitor's"),
	{ 0 },
};

static enum status open_named(struct cli *cli, const char *name, struct target_options options,
			      struct target *target)
{
	/* A search by I2C would end a chip's DDC1 mode. */
	if (options.use == TARGET_I2C || options.use == TARGET_ANY)
		options.is_overridden = override_hides;
	report_set(cli->report, "target", report_text(name));
	if (named.count > 1)
		return error_set(&cli->error, STATUS_USAGE, "--chip takes one part here");
	terminal_catch_signals();
	if (target_open(target, name, &options, &cli->error))
		return error_prefix(&cli->error, name);
	if (target->paired)
		report_count(cli->report, "paired_bus", target->info.number);
	if (target->pairing_is_old)
		tell("note: %s was on /dev/i2c-%u at the driver's last probe. If cables have "
		     "changed places since, that is another monitor; as root, a real write probes "
		     "first",
		     name, target->info.number);
	return STATUS_OK;
}

enum status connect_open(struct cli *cli, const char *name, enum target_use use,
			 struct target *target)
{
	given.use = use;
	return open_named(cli, name, given, target);
}

enum status connect_open_to_write(struct cli *cli, const char *name, bool needs_connector,
				  struct target *target)
{
	given.use = TARGET_I2C;

	struct target_options options = given;

	options.writes = true;
	options.needs_connector = needs_connector;
	options.log = TARGET_LOG_ALWAYS;
	return open_named(cli, name, options, target);
}

static json_t *simulator_counts(const struct sim *sim)
{
	const struct sim_board *board = &sim->board;
	json_t *counts = json_object();

	report_count(counts, "transfers", sim->fault.transfers);
	report_count(counts, "write_cycles", board->eeprom.write_cycles);
	report_count(counts, "page_rollovers", board->eeprom.page_rollovers);
	report_count(counts, "segment_accesses", board->eeprom.segment_accesses);
	report_count(counts, "timing_violations", board->timing.violations);
	report_count(counts, "contentions", board->contentions);
	report_count(counts, "scl_pulses", board->scl_pulses);
	report_count(counts, "time_us", sim->now / US);
	report_set(counts, "writable", json_boolean(sim_eeprom_writable(&board->eeprom)));
	report_set(counts, "fuse", json_boolean(board->eeprom.fuse));
	return counts;
}

enum status connect_close(struct cli *cli, const char *name, struct target *target,
			  enum status status)
{
	struct device *device = &target->device;
	const bool has_read = !status || status == STATUS_INVALID;
	const bool read_only_ff = has_read && device->answered && !device->saw_data;
	struct error closing;

	if (read_only_ff && !given.dry_run && eeprom_hides_nack(device))
		status = error_set(&cli->error, STATUS_NO_DEVICE,
				   "every byte reads 0xff, and " EEPROM_HIDDEN_NACK);
	if (device->fades)
		tell("note: %s: long reads turn to FF where short ones do not. That is the cable "
		     "or the adapter, and not the chip",
		     name);
	if (target->sim && cli->json)
		report_set(cli->report, "simulator", simulator_counts(target->sim));
	if (target_close(target, &closing)) {
		if (status)
			tell("ddctool: %s: %s", name, closing.cause);
		else
			status = error_set(&cli->error, closing.status, "%s", closing.cause);
	}
	return status ? error_prefix(&cli->error, name) : STATUS_OK;
}

const struct option dry_run_group[] = {
	OPTION_FLAG("dry-run", 'n', &given.dry_run, "show the plan and write nothing"),
	{ 0 },
};

const struct target_options *connect_options(void)
{
	return &given;
}

const struct chip_list *connect_chips(void)
{
	return &named;
}
