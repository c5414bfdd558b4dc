#include "core/probe.h"
#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/connect.h"
#include "commands/print/adapter.h"
#include "commands/print/describe.h"
#include "edid/blocks/contents.h"
#include "stv0502/bus.h"
#include "target/wiring.h"

#include <string.h>

static void show_lines(struct cli *cli, const struct pins *pins, const struct probe *probe)
{
	json_t *levels = json_object();
	char line[80] = "";

	for (enum pin pin = 0; pin < PIN_COUNT; pin++) {
		if (!pins_has(pins, pin))
			continue;
		report_count(levels, pin_name(pin), probe->levels >> pin & 1);
		snprintf(strchr(line, 0), 16, " %s=%s", pin_name(pin),
			 probe->levels >> pin & 1 ? "high" : "low");
	}
	report_set(cli->report, "levels", levels);
	if (pins)
		say(cli, "lines:   %s", line);
}

/* Eight addresses may be one chip or eight. */
static const char *explain_answers(const struct probe *probe)
{
	const struct edid *contents = &probe->contents;

	if (probe->hides_nack)
		return " (the adapter reports no NACK, so other addresses cannot be checked)";
	if (probe->answers < 2 || !contents->size)
		return "";
	if (contents_classify(contents->bytes, contents->size) == CONTENTS_SPD)
		return " (a memory module at each)";
	if (probe->answers == 0xff && probe->apparent_size == EDID_BLOCK)
		return " (one chip that ignores the low bits, as ST's do)";
	return " (one chip such as a 24C04 to 24C16, or several)";
}

static const char *other_protocol(const struct probe *probe, bool stv0502)
{
	if (stv0502)
		return "stv0502";
	return probe->ddc1 ? "ddc1" : NULL;
}

static void show_answers(struct cli *cli, const struct probe *probe, bool stv0502)
{
	const char *other = other_protocol(probe, stv0502);
	json_t *addresses = json_array();
	char line[48] = "";

	for (int n = 0; n < 8; n++) {
		if (!(probe->answers >> n & 1))
			continue;
		json_array_append_new(addresses, json_integer(DEVICE_ADDRESS + n));
		snprintf(strchr(line, 0), 6, " 0x%02x", DEVICE_ADDRESS + n);
	}
	report_set(cli->report, "addresses", addresses);
	report_set(cli->report, "protocol", report_text(probe->answers ? "i2c" : other));
	if (!probe->answers)
		snprintf(line, sizeof(line), " %s", text_or(other, "nothing"));
	say(cli, "answers: %s%s", line, explain_answers(probe));
}

static void show_contents(struct cli *cli, const struct probe *probe)
{
	const struct edid *contents = &probe->contents;
	char line[160];

	report_set(cli->report, "apparent_size",
		   probe->apparent_size ? json_integer((json_int_t)probe->apparent_size) :
					  json_null());
	report_set(cli->report, "contents",
		   json_string(contents_name(contents_classify(contents->bytes, contents->size))));
	report_set(cli->report, "identity", report_identity(contents));
	report_count(cli->report, "reads", probe->reads);
	report_count(cli->report, "unstable_bytes", probe->unstable_bytes);
	if (probe->apparent_size)
		say(cli, "size:     %zu bytes, estimated from the contents", probe->apparent_size);
	else
		say(cli, "size:     unknown");
	say(cli, "contents: %s", report_describe(contents, line, sizeof(line)));
	say(cli, "reads:    %u %s", probe->reads, probe->unstable_bytes ? "disagree" : "agree");
}

/* @err holds why no EEPROM was found. That stays the error if the target has an EEPROM's lines. */
static enum status probe_stv0502(const struct device *d, struct error *err)
{
	struct stv0502 chip = {
		.pins = d->pins, .clock = d->clock, .log = d->log, .speed_hz = d->speed_hz
	};
	uint8_t registers[STV0502_REGISTERS];
	struct error second;

	if (!pins_has(d->pins, PIN_SDA))
		return stv0502_read(&chip, false, registers, err);
	if (!stv0502_read(&chip, false, registers, &second))
		return STATUS_OK;
	return error_reword(err, err->status, "%s. On sclk and sdata: %s", err->cause,
			    second.cause);
}

static enum status run(struct cli *cli)
{
	const char *name = cli->operands[0];
	struct target target;
	struct probe probe;

	if (connect_open(cli, name, TARGET_ANY, &target))
		return cli->error.status;

	const struct device *d = &target.device;
	enum status status = probe_run(&target.device, &probe, &cli->error);
	const enum wiring wiring = wiring_check(&target, &cli->error);
	bool stv0502 = false;

	if (status && !d->bus && pins_has(d->pins, PIN_SCLK) && pins_has(d->pins, PIN_SDATA)) {
		status = probe_stv0502(d, &cli->error);
		stv0502 = !status;
	}
	report_set(cli->report, "adapter", report_text(target.info.adapter));
	if (target.info.adapter[0])
		say(cli, "adapter:  %s%s", target.info.adapter,
		    target.device.foreign_adapter ? " (not for displays)" : "");
	if (d->bus)
		adapter_show(cli, &target, &probe);
	show_lines(cli, target.device.pins, &probe);
	report_set(cli->report, "wiring", report_text(wiring_name(wiring)));
	if (target.master.pins)
		say(cli, "wiring:   %s", text_or(wiring_name(wiring), "unknown"));
	show_answers(cli, &probe, stv0502);
	if (probe.contents.size)
		show_contents(cli, &probe);
	return connect_close(cli, name, &target, status);
}

const struct command command_probe = {
	.name = "probe",
	.operands = "TARGET",
	.options = target_group,
	.summary = "Show which chip answers and how good the wiring is; writes no EEPROM",
	.example = "probe gpio:gpiochip0,scl=0,sda=1",
	.run = run,
};
