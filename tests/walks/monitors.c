#include "walks/monitors.h"

#include "base/text.h"
#include "edid/blocks/item.h"
#include "walks/draw.h"

#include <string.h>

#define MOST_SAMPLES 16
#define MOST_OPERATIONS 3

/*
 * Many lie at a limit of the format or of a link, or just beyond it. Releases of libxcvt differ in
 * the full CVT blanking of some modes, such as 640x400@70, so those are left out.
 */
#define MODES                                                                                     \
	"640x480@60|640x480@75|720x400@70|720x480@60|800x600@60|1024x768@60|1152x870@75|"         \
	"1280x720@50|1280x720@60|1280x1024@75|1366x768@60|1600x1200@60|1680x1050@60|"             \
	"1920x1080@24|1920x1080@60|1920x1080i@60|1920x1080@75,rb|1920x1080@120|1920x1080@90,own|" \
	"1920x1080@360,rb2|1920x1200@60,rb|2560x1440@60,rb2|2560x1440@144,rb2|3840x2160@30|"      \
	"3840x2160@60|3840x2160@60,yuv420|3840x2160@120|3840x2160@144,rb2|5120x1440@100,rb2|"     \
	"7680x4320@60|7680x4320@120|1280x960@72,rb|vic:1|vic:4|vic:16|vic:31|vic:95|vic:96|"      \
	"vic:97|vic:102|vic:118"
#define RANGES "1-60|24-60|40-60|48-75|48-99|48-100|49-144|56-76|60-70|63-255|64-256|30-510|61-120"

static const struct {
	const char *name, *values;
} choices[] = {
	{ "add-mode", MODES },
	{ "add-mode", MODES },
	{ "add-mode", MODES },
	{ "prefer", MODES },
	{ "prefer", MODES },
	{ "remove-mode", MODES },
	{ "remove-mode", "640x480|800x600|1024x768|1280x720|1920x1080|2560x1440|3840x2160" },
	{ "port", "hdmi|hdmi|dp|dvi|vga|edp|lvds" },
	{ "max-clock", "25|74|75|148|149|165|166|297|300|340|341|594|600|601|1200" },
	{ "refresh-range", RANGES },
	{ "vrr", RANGES },
	{ "no-vrr", "" },
	{ "hdr", "50|400|1000,600,0.01|600,600|10000|from-displayid" },
	{ "no-hdr", "" },
	{ "rgb-only", "" },
	{ "depth", "6|8|10|12|16" },
	{ "audio", "none|stereo|5.1|7.1" },
	{ "audio-from", "" },
	{ "physical-address", "0.0.0.0|1.2.0.0" },
	{ "screen-size", "10x10|344x194|597x336|2554x1437" },
	{ "name", "A|Twelve chars|Thirteen char" },
	{ "serial-text", "1|AB12345678" },
	{ "text", "one|Thirteen char" },
	{ "week", "0|1|53|54|255" },
	{ "year", "1990|2006|2245" },
	{ "maker", "ABC|ZZZ" },
	{ "set", "19=3|19=4|24=0x0a|35=0|input.digital=false|timing.stereo=four-way|gamma=2.4|"
		 "cta.basic_audio=false|cta.hdmi.max_tmds_mhz=150|cta.hdmi_forum.scdc=false|"
		 "cta.video=[16, 4]|cta.hdr_static.nothing=1|name=Other" },
};

static struct edid samples[MOST_SAMPLES];
static size_t sample_count;

bool monitors_add_sample(const char *path)
{
	FILE *in = sample_count < MOST_SAMPLES ? fopen(path, "r") : NULL;
	char digits[3];

	if (!in)
		return false;

	struct edid *sample = &samples[sample_count++];

	while (sample->size < EDID_MAX_SIZE && fscanf(in, "%2s", digits) == 1)
		sample->size += text_from_hex(digits, sample->bytes + sample->size, 1);
	fclose(in);
	return sample->size;
}

/* One of the @values between bars. */
static void pick_value(const char *values, char text[MONITORS_VALUE_SIZE])
{
	size_t count = 1;

	for (const char *c = values; *c; c++)
		count += *c == '|';
	for (uint32_t skip = draw(count); skip; skip--)
		values += strcspn(values, "|") + 1;
	snprintf(text, MONITORS_VALUE_SIZE, "%.*s", (int)strcspn(values, "|"), values);
}

void monitors_draw_mode(char text[MONITORS_VALUE_SIZE])
{
	pick_value(MODES, text);
}

static void log_note(void *log, const char *text)
{
	fprintf(log, "note: %s\n", text);
}

static void log_result(FILE *log, const struct edid *edid, enum status status,
		       const struct error *err)
{
	if (status) {
		fprintf(log, "exit %d: %s; %s\n", status, err->cause, err->hint);
		return;
	}
	for (size_t at = 0; at < edid->size; at++)
		fprintf(log, "%02x%s", edid->bytes[at],
			at % EDID_BLOCK == EDID_CHECKSUM ? "\n" : "");
}

enum status monitors_edit(struct edid *edid, FILE *log)
{
	char texts[MOST_OPERATIONS][MONITORS_VALUE_SIZE];
	struct operation operations[MOST_OPERATIONS];
	struct edit_job job = { operations, .year = 2026, .note = log ? log_note : NULL,
				.context = log };
	struct error err = { .status = STATUS_OK };

	job.grow = !one_in(3);
	if (one_in(6))
		job.fit = EDID_BLOCK * (1 + draw(3));
	if (log)
		fprintf(log, "\ngrow %d, fit %zu\n", job.grow, job.fit);
	for (size_t n = one_in(2) ? 1 : 1 + draw(MOST_OPERATIONS); n; n--) {
		const size_t choice = draw(COUNT_OF(choices));
		struct operation *o = &operations[job.count];

		pick_value(choices[choice].values, texts[job.count]);
		if (log)
			fprintf(log, "--%s %s\n", choices[choice].name, texts[job.count]);
		if (operation_parse(o, choices[choice].name, texts[job.count], &err))
			continue;
		o->source = &samples[draw(sample_count)];
		job.count++;
	}

	const enum status status = edit_run(&job, edid, &err);

	if (log)
		log_result(log, edid, status, &err);
	return status;
}

static void create(struct edid *edid)
{
	static const char *const ports[] = { "hdmi", "hdmi", "dp", "dp", "dvi", "edp", "vga" };
	struct operation operations[2];
	char mode[MONITORS_VALUE_SIZE];
	struct error err;

	do {
		edid->size = 0;
		monitors_draw_mode(mode);
	} while (operation_parse(&operations[0], "port", PICK(ports), &err) ||
		 operation_parse(&operations[1], "add-mode", mode, &err) ||
		 edit_run(&(struct edit_job){ operations, 2, .grow = true, .year = 2026 }, edid,
			  &err));
}

/* Drops some items, and changes a byte in a few, as no editor would. */
static void roughen(struct edid *edid)
{
	const uint32_t rarely = 2 + draw(12);

	for (struct item item = { 0 }; item_next(edid, &item);) {
		if (one_in(rarely)) {
			item_remove(edid, &item);
			item = (struct item){ 0 };
			if (one_in(3))
				break;
		} else if (item.size > 3 && one_in(24)) {
			uint8_t *byte = &edid->bytes[item.at + 3 + draw(item.size - 3)];

			*byte = one_in(2) ? 0 : (uint8_t)(*byte ^ 1U << draw(8));
		}
	}
	if (one_in(4))
		edid->bytes[EDID_REVISION] = (uint8_t)(2 + draw(3));
	for (size_t start = 0; start < edid->size; start += EDID_BLOCK)
		edid_block_seal(edid->bytes + start);
}

void monitors_draw(struct edid *edid)
{
	if (one_in(4))
		create(edid);
	else
		edid_copy(edid, &samples[draw(sample_count)]);
	if (one_in(2))
		roughen(edid);
}
