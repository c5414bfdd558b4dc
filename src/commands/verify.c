#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/connect.h"
#include "commands/input/source.h"
#include "core/read.h"
#include "target/target.h"

static enum status compare(struct cli *cli, const struct edid *chip, const struct edid *file)
{
	const size_t known = chip->out_of_reach ? chip->size : file->size;
	size_t first = 0, count = 0;

	for (size_t at = known; at--;) {
		if (at < chip->size && chip->bytes[at] == file->bytes[at])
			continue;
		first = at;
		count++;
	}
	report_set(cli->report, "match", json_boolean(!count && known == file->size));
	report_count(cli->report, "size", file->size);
	report_count(cli->report, "differing_bytes", count);
	report_count(cli->report, "unknown_bytes", file->size - known);
	if (!count && known < file->size)
		return error_reword(
			&cli->error, STATUS_NO_DEVICE,
			"the first %zu bytes match, and the other %zu are out of reach: %s", known,
			file->size - known, cli->error.cause);
	if (!count)
		return STATUS_OK;
	report_count(cli->report, "first_difference", first);
	if (first >= chip->size)
		return error_set(&cli->error, STATUS_DIFFERENT,
				 "the chip differs from the file: it ends after %zu of %zu bytes",
				 chip->size, file->size);
	error_set(&cli->error, STATUS_DIFFERENT,
		  "%zu %s from the file; the first, at 0x%02zx, is 0x%02x and not 0x%02x", count,
		  text_bytes_differ(count), first, chip->bytes[first], file->bytes[first]);
	return error_hint(&cli->error, "'ddctool diff' names the fields");
}

static enum status run(struct cli *cli)
{
	const char *name = cli->operands[0];
	static struct source source;
	const struct edid *file = &source.load.edid;
	struct target target;
	struct edid chip;

	if (source_file(cli, cli->operands[1], &source) ||
	    connect_open(cli, name, TARGET_I2C, &target))
		return cli->error.status;

	enum status status = read_like(&target.device, file, &chip, &cli->error);

	if (!status)
		status = compare(cli, &chip, file);
	status = connect_close(cli, name, &target, status);
	if (!status)
		say(cli, "%s: all %zu bytes match", name, file->size);
	return status;
}

const struct command command_verify = {
	.name = "verify",
	.operands = "TARGET FILE",
	.options = OPTIONS(OPTION_GROUP(raw_group), OPTION_GROUP(source_group)),
	.summary = "Check that a chip holds a file's bytes",
	.example = "verify /dev/i2c-3 edid.bin",
	.run = run,
};
