#include "cli/options.h"

#include "base/text.h"

#include <string.h>

const struct option_info option_table[OPT_COUNT] = {
	[OPT_LEDGER] = { "ledger", 0, "LEDGER", "an SQLite file or a postgresql:// URL" },
	[OPT_SERIALS] = { "serials", 0, "FIRST-LAST", "the range that serial numbers come from" },
	[OPT_PATTERN] = { "serial-text", 0, "PATTERN",
			  "the serial text, as MN{year}{week}{serial:06}" },
	[OPT_SCAN] = { "scan", 0, NULL, "take each serial from a line on standard input" },
	[OPT_LOOP] = { "loop", 0, NULL,
		       "wait for a unit, program it, wait for its removal, and so on" },
	[OPT_UNITS] = { "count", 0, "N", "with --loop, stop after N units" },
	[OPT_NEW_SERIAL] = { "new-serial", 0, NULL,
			     "give a new serial even to a unit that has passed" },
	[OPT_DDC1] = { "ddc1", 0, NULL, "also inspect each unit over DDC1; needs vclk and vcc" },
	[OPT_STATION] = { "station", 0, "TEXT",
			  "this station's name in the ledger; the host's by default" },
	[OPT_TIMEOUT] = { "timeout", 0, "SECONDS",
			  "give a fixture up after this long; 60 by default" },
	[OPT_SERIAL_FILTER] = { "serial", 0, "SERIAL", "only this serial number or text" },
	[OPT_DATE] = { "date", 0, "DATE", "only this day, as YYYY-MM-DD in UTC" },
	[OPT_SINCE] = { "since", 0, "DATE", "only from this day on" },
	[OPT_UNTIL] = { "until", 0, "DATE", "only up to and including this day" },
	[OPT_RESULT] = { "result", 0, "RESULT", "only pass, known, fail or interrupted" },
	[OPT_TABLE_FORMAT] = { "format", 'f', "csv|json", "the format; csv by default" },
	[OPT_OUTPUT] = { "output", 'o', "FILE", "write to FILE, replacing it atomically" },
	[OPT_FORMAT] = { "format", 'f', "FORMAT", "bin, hex, c, ihex, srec, base64, inf or reg" },
	[OPT_REG_KEY] = { "reg-key", 0, "KEY",
			  "for reg, the monitor's device instance path or key" },
	[OPT_KEEP_IMAGE] = { "keep-image", 0, NULL,
			     "deliver the whole file, with only its EDID changed" },
	[OPT_REPLACE] = { "replace", 0, "FILE", "put this EDID, of the same size, in its place" },
	[OPT_RAW] = { "raw", 0, NULL, "take the bytes as they are, valid EDID or not" },
	[OPT_SIZE] = { "size", 0, "BYTES", "with --raw, how much to read: a multiple of 128" },
	[OPT_INDEX] = { "index", 0, "N", "which of several EDIDs in a file, from 1" },
	[OPT_SERIAL] = { "serial", 0, "N", "the 32-bit serial number" },
	[OPT_SERIAL_TEXT] = { "serial-text", 0, "TEXT", "the serial text, 13 characters at most" },
	[OPT_NAME] = { "name", 0, "TEXT", "the monitor's name, 13 characters at most" },
	[OPT_WEEK] = { "week", 0, "N", "the week, 1 to 54; 0 for none, 255 for a model year" },
	[OPT_YEAR] = { "year", 0, "N", "the year, 1990 to 2245" },
	[OPT_MAKER] = { "maker", 0, "ABC", "the maker's three letters" },
	[OPT_PRODUCT] = { "product", 0, "N", "the 16-bit product code, in decimal or with 0x" },
	[OPT_REPAIR] = { "repair", 0, NULL,
			 "mend the header, the extension count and the checksums" },
	[OPT_YES] = { "yes", 'y', NULL, "do not ask; needed where there is no terminal" },
	[OPT_DRY_RUN] = { "dry-run", 'n', NULL, "show the plan and write nothing" },
	[OPT_BACKUP] = { "backup", 0, "FILE", "save the old contents to this new file" },
	[OPT_SET_FUSE] = { "set-fuse", 0, NULL,
			   "write byte 7Fh last, which sets the fuse for good" },
	[OPT_KEEP_FUSE] = { "keep-fuse", 0, NULL, "leave byte 7Fh, and so the fuse, alone" },
	[OPT_FUSE_IF_CHANGED] = { "fuse-if-changed", 0, NULL,
				  "write byte 7Fh only if it differs, as a restore needs" },
	[OPT_CHIP] = { "chip", 'c', "CHIP", "the part; see 'ddctool chips'" },
	[OPT_SPEED] = { "speed", 0, "HZ", "the clock on GPIO lines, as 100k or 400k" },
	[OPT_PINS] = { "pins", 0, "LINES",
		       "control lines beside i2c-dev, as gpiochip0,vclk=2,wp=3" },
	[OPT_TRACE] = { "trace", 0, "FILE", "record the GPIO or simulated lines as a VCD file" },
	[OPT_EXPECT] = { "expect", 0, "FILE", "go on only if the chip holds this EDID" },
	[OPT_INVERT_RW] = { "invert-rw", 0, NULL, "read with R/W = 0 and write with R/W = 1" },
	[OPT_FORCE] = { "force", 0, NULL,
			"go ahead on a bus or contents that are not a monitor's" },
	[OPT_JSON] = { "json", 0, NULL, "report as JSON on standard output, failures too" },
	[OPT_HELP] = { "help", 'h', NULL, "show this help" },
};

enum option_id options_find(const char *word, uint64_t allowed)
{
	enum option_id id;

	if (word[0] != '-' || !word[1])
		return OPT_COUNT;
	for (id = 0; id < OPT_COUNT; id++) {
		const struct option_info *option = &option_table[id];
		const size_t length = strcspn(word + 2, "=");
		const bool named = word[1] == '-' && strlen(option->name) == length &&
				   !strncmp(word + 2, option->name, length);

		if ((allowed >> id & 1) && (named || word[1] == option->letter))
			break;
	}
	return id;
}

const char *options_value_in(const char *word)
{
	const char *equals = strchr(word, '=');

	if (word[1] == '-')
		return equals ? equals + 1 : NULL;
	return word[2] ? word + 2 : NULL;
}

enum status options_parse(char **words, size_t count, uint64_t allowed, struct arguments *args,
			  struct error *err)
{
	bool ended = false;

	args->operands = words;
	for (size_t i = 0; i < count; i++) {
		char *word = words[i];

		if (ended || word[0] != '-' || !word[1]) {
			words[args->count++] = word;
			continue;
		}
		if (!strcmp(word, "--")) {
			ended = true;
			continue;
		}

		const enum option_id id = options_find(word, allowed);
		const char *value = options_value_in(word);

		if (id == OPT_COUNT)
			return error_set(err, STATUS_USAGE, "unknown option '%s'", word);
		if (!option_table[id].value && value)
			return error_set(err, STATUS_USAGE, "--%s takes no value",
					 option_table[id].name);
		if (option_table[id].value && !value && ++i == count)
			return error_set(err, STATUS_USAGE, "%s needs a value", word);
		if (!value)
			value = option_table[id].value ? words[i] : "";
		args->option[id] = value;
	}
	return STATUS_OK;
}

enum status options_number(const struct arguments *args, enum option_id id, uint32_t least,
			   uint32_t most, uint32_t *value, struct error *err)
{
	const char *text = args->option[id];

	if (!text || (text_to_u32(text, most, value) && *value >= least))
		return STATUS_OK;
	return error_set(err, STATUS_USAGE, "--%s takes a number from %u to %u, not '%s'",
			 option_table[id].name, least, most, text);
}
