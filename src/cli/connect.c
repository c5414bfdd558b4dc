#include "cli/connect.h"

#include "cli/report.h"
#include "cli/terminal.h"
#include "core/eeprom.h"
#include "core/stv0502.h"

#include <stdlib.h>
#include <strings.h>
#include <sys/prctl.h>

#define SLOWEST_HZ 10

/* 400k, 400kHz, 400000 or 1M. A bare number up to 1000 is in kHz, as datasheets give it. */
static enum status parse_speed(struct cli *cli, uint32_t most, uint32_t *hz)
{
	const char *text = cli->args.option[OPT_SPEED];
	char *unit;

	if (!text)
		return STATUS_OK;

	double value = strtod(text, &unit);

	if (*unit == 'k' || *unit == 'K' || *unit == 'M')
		value *= *unit++ == 'M' ? 1e6 : 1e3;
	else if (!*unit && value <= 1000)
		value *= 1e3;
	if ((*unit && strcasecmp(unit, "hz") != 0) || !(value >= SLOWEST_HZ && value <= most))
		return error_set(&cli->error, STATUS_USAGE,
				 "--speed takes a frequency from %dHz to %uk, not '%s'", SLOWEST_HZ,
				 most / 1000, text);
	*hz = (uint32_t)value;
	return STATUS_OK;
}

enum status connect_options(struct cli *cli, enum target_use use, struct target_options *options)
{
	const char *const *option = cli->args.option;

	*options = (struct target_options){
		.use = use,
		.chip = option[OPT_CHIP] ? chip_find(option[OPT_CHIP]) : NULL,
		.pins = option[OPT_PINS],
		.trace = option[OPT_TRACE],
		.force = option[OPT_FORCE],
		.interrupted = terminal_interrupted,
		.progress = terminal_progress,
	};
	if (option[OPT_CHIP] && !options->chip) {
		error_set(&cli->error, STATUS_USAGE, "unknown chip '%s'", option[OPT_CHIP]);
		return error_hint(&cli->error, "'ddctool chips' lists them");
	}
	/* By default the kernel may add 50 us to each sleep, and so to each page. */
	prctl(PR_SET_TIMERSLACK, 1UL);
	return parse_speed(cli, use == TARGET_STV0502 ? STV0502_MAX_HZ : BITBANG_MAX_HZ,
			   &options->speed_hz);
}

enum status connect_open(struct cli *cli, const char *name, enum target_use use,
			 struct target *target)
{
	struct target_options options;

	report_set(cli->report, "target", report_text(name));
	if (connect_options(cli, use, &options))
		return cli->error.status;
	terminal_catch_signals();
	if (target_open(target, name, &options, &cli->error))
		return error_prefix(&cli->error, name);
	return STATUS_OK;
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
	struct error closing;

	if ((!status || status == STATUS_INVALID) && device->answered && !device->saw_data &&
	    !cli->args.option[OPT_DRY_RUN] && eeprom_hides_nack(device))
		status = error_set(&cli->error, STATUS_NO_DEVICE,
				   "every byte reads 0xff, and " EEPROM_HIDDEN_NACK);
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
