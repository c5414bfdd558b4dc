#include "edid/linux/flaws.h"

#include "edid/blocks/cta.h"
#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/blocks/inspect.h"
#include "edid/fields/named.h"
#include "edid/linux/desktop.h"
#include "edid/linux/modes.h"

#include <stdio.h>

/* The limits of a plausible timing, well beyond any display that has been built. */
#define MIN_HZ 10
#define MAX_HZ 1200
#define MIN_PIXELS 64
#define TALLEST 6
#define WIDEST 24

#define CAPABILITY_SIZE 3 /* with its header; Linux ignores any other size */

struct check;

struct checker {
	const struct edid *edid;
	const struct inspector *to;
	const struct check *check; /* the one that is running */
	bool flaws_only;
	bool has_mode;
};

struct check {
	struct flaw flaw;
	void (*run)(struct checker *checker);
	enum finding_kind found_as; /* instead of @run, for a flaw that edid_inspect() finds */
};

static void pass_on(void *context, const struct finding *finding)
{
	const struct checker *c = context;
	struct finding flawed = *finding;

	flawed.flaw = &c->check->flaw;
	flawed.name = c->check->flaw.name;
	if (c->check->flaw.lacks_bits)
		snprintf(flawed.cure, sizeof(flawed.cure), "--set %zu=0x%02x", finding->offset,
			 c->edid->bytes[finding->offset] | c->check->flaw.lacks_bits);
	else if (c->check->flaw.cure)
		snprintf(flawed.cure, sizeof(flawed.cure), "%s", c->check->flaw.cure);
	c->to->found(c->to->context, &flawed);
}

#define REPORT(c, offset, ...) \
	finding_warn((&(struct inspector){ pass_on, c }), KIND_FLAW, offset, __VA_ARGS__)

static void check_analog_hdmi(struct checker *c)
{
	const struct item base = named_block(c->edid, 0);

	if (item_first(c->edid, CTA_HDMI).at && !named_bits(c->edid, &base, "digital"))
		REPORT(c, EDID_INPUT, "the input is marked analog, but there is an HDMI block");
}

static void check_old_revision(struct checker *c)
{
	if (item_first(c->edid, CTA_HDMI).at && c->edid->bytes[EDID_REVISION] < 3)
		REPORT(c, EDID_REVISION, "this is EDID 1.%u, but there is an HDMI block",
		       c->edid->bytes[EDID_REVISION]);
}

static void check_hdmi_length(struct checker *c)
{
	const struct item hdmi = item_first(c->edid, CTA_HDMI);

	if (hdmi.at && !named_field(c->edid, &hdmi, "physical_address"))
		REPORT(c, hdmi.at, "the HDMI block is too short for its address");
}

static void check_block_sizes(struct checker *c)
{
	for (struct item item = { 0 }; item_next(c->edid, &item);) {
		if (hdmi_is_forum(&item) && !named_field(c->edid, &item, "frl_gbit_s"))
			REPORT(c, item.at, "the HDMI 2 block is too short");
		if (item.tag == CTA_HDR_STATIC && !named_field(c->edid, &item, "metadata_type_1"))
			REPORT(c, item.at, "the HDR block is too short");
		if (item.tag == CTA_CAPABILITY && item.size != CAPABILITY_SIZE)
			REPORT(c, item.at, "the video capability block has %zu bytes, not %d",
			       item.size, CAPABILITY_SIZE);
	}
}

static bool has_data_blocks(const uint8_t *cta)
{
	const size_t end = cta[CTA_DESCRIPTORS];

	return end > CTA_FIRST && end < EDID_BLOCK && cta[CTA_FIRST];
}

static void check_cta_revision(struct checker *c)
{
	for (size_t start = EDID_BLOCK; start < c->edid->size; start += EDID_BLOCK) {
		const uint8_t *block = c->edid->bytes + start;

		if (block[0] == EDID_TAG_CTA && block[CTA_REVISION] < 3 && has_data_blocks(block))
			REPORT(c, start + CTA_REVISION,
			       "a CTA block of revision %u has data blocks", block[CTA_REVISION]);
	}
}

static void note_mode(void *context, const struct timing *t)
{
	struct checker *c = context;
	struct mode read;

	c->has_mode = c->has_mode || (linux_reads(c->edid, LINUX_6_12, &t->item) &&
				      linux_mode_of(c->edid, LINUX_6_12, t, &read));
}

static void check_modes(struct checker *c)
{
	timing_each(c->edid, note_mode, c);
	if (!c->has_mode)
		REPORT(c, EDID_DESCRIPTORS, "Linux finds no mode in this EDID");
}

const char *flaws_of_timing(const struct mode *m)
{
	const double hz = mode_refresh_hz(m);

	if (m->width < MIN_PIXELS || m->height < MIN_PIXELS)
		return "its picture is too small";
	if (m->height > TALLEST * m->width || m->width > WIDEST * m->height)
		return "no screen has that shape";
	if (!(hz >= MIN_HZ && hz <= MAX_HZ))
		return "no screen has that refresh rate";
	if (!m->h_sync || !m->v_sync)
		return "it has no sync pulse";
	if (m->h_back < 0 || m->v_back < 0)
		return "its sync pulse ends after its blanking";
	return NULL;
}

/* Some makers fill a descriptor that they do not use with one value. That is no timing. */
static bool is_filler(const uint8_t *descriptor)
{
	return edid_is_uniform(descriptor + 2, DESCRIPTOR_SIZE / 2);
}

static void check_timing(struct checker *c, size_t offset, const struct mode *mode)
{
	const char *why = flaws_of_timing(mode);

	if (why)
		REPORT(c, offset, "the timing %ux%u at %.4g Hz cannot be real: %s", mode->width,
		       mode->height, mode->width && mode->height ? mode_refresh_hz(mode) : 0, why);
}

static void check_displayid_timing(void *context, const struct timing *t)
{
	if (timing_has_flag(t))
		check_timing(context, t->offset, &t->mode);
}

static void check_timings(struct checker *c)
{
	for (struct item item = { 0 }; item_find(c->edid, &item, DESCRIPTOR_TIMING);) {
		struct mode mode;

		descriptor_get_mode(c->edid->bytes + item.at, &mode);
		if (item.at == EDID_DESCRIPTORS || !is_filler(c->edid->bytes + item.at))
			check_timing(c, item.at, &mode);
	}
	timing_each(c->edid, check_displayid_timing, c);
}

static void check_stereo(struct checker *c)
{
	const struct item first = item_first(c->edid, DESCRIPTOR_TIMING);

	if (first.at == EDID_DESCRIPTORS && named_bits(c->edid, &first, "stereo") & 2)
		REPORT(c, first.at + DESCRIPTOR_SIZE - 1, "the preferred timing is marked as 3D");
}

static void check_other_stereo(struct checker *c)
{
	for (struct item item = { 0 }; item_find(c->edid, &item, DESCRIPTOR_TIMING);)
		if (item.at != EDID_DESCRIPTORS && !is_filler(c->edid->bytes + item.at) &&
		    named_bits(c->edid, &item, "stereo") & 2)
			REPORT(c, item.at + DESCRIPTOR_SIZE - 1, "a timing is marked as 3D");
}

static void check_timing_lists(struct checker *c)
{
	for (struct item item = { 0 }; item_next(c->edid, &item);)
		if (timing_has_flag(&(struct timing){ .item = item }) &&
		    (item.size - DISPLAYID_HEAD) % DISPLAYID_TIMING)
			REPORT(c, item.at + 2,
			       "a list of DisplayID timings has %zu bytes, not %zu each",
			       item.size - DISPLAYID_HEAD, DISPLAYID_TIMING);
}

static void check_speakers(struct checker *c)
{
	for (struct item item = { 0 }; item_find(c->edid, &item, CTA_SPEAKERS);)
		if (named_field(c->edid, &item, "places") &&
		    !named_is(c->edid, &item, "places", "FL/FR"))
			REPORT(c, item.at + 1, "the speaker block lacks the front pair");
}

static void check_desktops(struct checker *c)
{
	struct desktop_view desktop;

	desktop_view_read(c->edid, &desktop);
	if (desktop.refusal && !edid_validate(c->edid, &(struct error){ 0 }))
		REPORT(c, EDID_BLOCK, "desktops cannot parse this EDID, since %s", desktop.refusal);
}

static void check_hdr_place(struct checker *c)
{
	const struct item hdr = item_first(c->edid, CTA_HDR_STATIC);
	struct desktop_view desktop;

	desktop_view_read(c->edid, &desktop);
	if (hdr.parent && named_is(c->edid, &hdr, "transfer", "pq") && !desktop.refusal &&
	    !desktop.pq)
		REPORT(c, hdr.at, "HDR is stated only inside DisplayID");
}

static const struct check checks[] = {
	{ { "displayid-checksum", "Linux skips that block and its modes", .cure = "--repair",
	    .loss = LOSS_BLOCK_TIMINGS },
	  .found_as = KIND_DISPLAYID_CHECKSUM },
	{ { "displayid-length", "Linux skips the rest of that block", .cure = NULL },
	  .found_as = KIND_DISPLAYID_LENGTH },
	{ { "cta-offset", "Linux skips that block", .cure = NULL }, .found_as = KIND_CTA_OFFSET },
	{ { "cta-length", "Linux skips that data block", .cure = NULL },
	  .found_as = KIND_CTA_LENGTH },
	{ { "analog-hdmi", "Linux takes it for no HDMI input, and skips its TV modes",
	    .cure = "--set input.digital=true", .loss = LOSS_HDMI },
	  .run = check_analog_hdmi },
	{ { "old-revision", "Linux takes it for no HDMI input, and skips its TV modes",
	    .cure = "--set revision=3", .loss = LOSS_HDMI },
	  .run = check_old_revision },
	{ { "hdmi-length", "Linux takes it for no HDMI input", .cure = "--physical-address 1.0.0.0",
	    .loss = LOSS_HDMI },
	  .run = check_hdmi_length },
	{ { "cta-revision", "Linux skips them", .cure = "--set cta.revision=3" },
	  .run = check_cta_revision },
	{ { "cta-block-size", "Linux skips it", .cure = NULL }, .run = check_block_sizes },
	{ { "no-mode", NULL, .cure = "--prefer WIDTHxHEIGHT@HZ", .needs_value = true },
	  .run = check_modes },
	{ { "impossible-timing", NULL, .cure = NULL, .loss = LOSS_TIMING }, .run = check_timings },
	{ { "stereo-timing", "Linux skips it", .cure = "--set timing.stereo=none",
	    .loss = LOSS_TIMING },
	  .run = check_stereo },
	{ { "stereo-mode", "Linux skips it", .cure = NULL, .loss = LOSS_TIMING },
	  .run = check_other_stereo },
	{ { "displayid-timings", "Linux skips that list", .cure = NULL },
	  .run = check_timing_lists },
	{ { "no-front-speakers", "stereo may not play", .lacks_bits = 1, .loss = LOSS_STEREO },
	  .run = check_speakers },
	{ { "desktop-parser", "they show no name and offer no HDR", .cure = NULL },
	  .run = check_desktops },
	{ { "hdr-in-displayid",
	    "desktops offer it only after an update to libdisplay-info 0.4.0 or later",
	    .cure = "--hdr from-displayid --grow" },
	  .run = check_hdr_place },
};

static void sort_finding(void *context, const struct finding *finding)
{
	struct checker *c = context;

	for (c->check = checks; c->check < checks + COUNT_OF(checks); c->check++) {
		if (c->check->found_as == finding->kind) {
			pass_on(c, finding);
			return;
		}
	}
	if (!c->flaws_only)
		c->to->found(c->to->context, finding);
}

static void run_checks(struct checker *c)
{
	edid_inspect(c->edid, &(struct inspector){ sort_finding, c });
	if (edid_is_blank(c->edid->bytes, EDID_BLOCK))
		return;
	for (c->check = checks; c->check < checks + COUNT_OF(checks); c->check++)
		if (c->check->run)
			c->check->run(c);
}

void flaws_inspect(const struct edid *edid, const struct inspector *to)
{
	run_checks(&(struct checker){ .edid = edid, .to = to });
}

void flaws_each(const struct edid *edid, const struct inspector *to)
{
	run_checks(&(struct checker){ .edid = edid, .to = to, .flaws_only = true });
}

static void count_flaw(void *count, const struct finding *finding)
{
	(void)finding;
	++*(size_t *)count;
}

size_t flaws_count(const struct edid *edid)
{
	size_t count = 0;

	flaws_each(edid, &(struct inspector){ count_flaw, &count });
	return count;
}
