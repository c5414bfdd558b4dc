/* The model of desktops, against their own parser. Real EDIDs are tried if DDCTOOL_EDIDS is set. */
#include "edid/linux/desktop.h"
#include "support/edits.h"
#include "unit/unit.h"

#include <errno.h>
#include <libdisplay-info/cta.h>
#include <libdisplay-info/edid.h>
#include <libdisplay-info/info.h>
#include <math.h>
#include <stdlib.h>

static struct edid edid;

/* As KWin and gamescope look for it. */
static bool first_cta_has_hdr(const struct di_info *info)
{
	const struct di_edid_ext *const *ext = di_edid_get_extensions(di_info_get_edid(info));
	const struct di_cta_hdr_static_metadata_block *hdr = NULL;
	const struct di_cta_colorimetry_block *colorimetry = NULL;

	while (*ext && !di_edid_ext_get_cta(*ext))
		ext++;
	if (!*ext)
		return false;
	for (const struct di_cta_data_block *const *block =
		     di_edid_cta_get_data_blocks(di_edid_ext_get_cta(*ext));
	     *block; block++) {
		if (!hdr)
			hdr = di_cta_data_block_get_hdr_static_metadata(*block);
		if (!colorimetry)
			colorimetry = di_cta_data_block_get_colorimetry(*block);
	}
	return hdr && hdr->eotfs->pq && colorimetry && colorimetry->bt2020_rgb;
}

/* The library writes what is not printable ASCII as \xNN. */
static bool has_serial(const struct di_info *info, const char *ours)
{
	char *theirs = di_info_get_serial(info), escaped[4 * DESCRIPTOR_TEXT_MAX + 1] = "";

	for (const uint8_t *c = (const uint8_t *)ours; *c; c++)
		snprintf(escaped + strlen(escaped), 5, *c < ' ' || *c > '~' ? "\\x%02x" : "%c", *c);

	const bool same = !strcmp(theirs ? theirs : "", escaped);

	free(theirs);
	return same;
}

static bool agrees(void)
{
	struct desktop_view view;

	/* The library judges some of its own failures by errno, without having set it. */
	errno = 0;

	struct di_info *info = di_info_parse_edid(edid.bytes, edid.size);

	desktop_view_read(&edid, &view);
	if (!info)
		return view.refusal;

	const struct di_hdr_static_metadata *hdr = di_info_get_hdr_static_metadata(info);
	const bool same_hdr = view.hdr == first_cta_has_hdr(info) && view.pq == hdr->pq &&
			      view.hlg == hdr->hlg &&
			      fabs(view.peak_nits - (double)hdr->desired_content_max_luminance) < 1;
	const bool same_colours =
		view.bt2020_rgb == di_info_get_supported_signal_colorimetry(info)->bt2020_rgb;
	const bool same =
		!view.refusal && same_hdr && same_colours && has_serial(info, view.serial);

	di_info_destroy(info);
	return same;
}

static bool offers_hdr(void)
{
	struct di_info *info = di_info_parse_edid(edid.bytes, edid.size);
	const bool offers = info && first_cta_has_hdr(info);

	if (info)
		di_info_destroy(info);
	return offers;
}

START_TEST(made_up_edids_read_alike_and_get_hdr)
{
	uint32_t choice = (uint32_t)_i;

	edid.size = 0;
	assert_status(edits_do(&edid, "add-mode", "1920x1080@60", &err), STATUS_OK);
	for (size_t step = 0; step < 12; step++) {
		choice = choice * 1664525U + 1013904223U;
		edits_try(&edid, choice >> 8, &err);
		ck_assert_msg(agrees(), "after step %zu", step);
	}
	if (!edits_do(&edid, "hdr", "600", &err))
		ck_assert(offers_hdr());
}
END_TEST

START_TEST(real_edids_read_alike_and_get_hdr)
{
	FILE *table = fopen(getenv("DDCTOOL_EDIDS"), "r");
	static char line[4096];
	uint32_t count = 0, alike = 0, edited = 0, offered = 0;

	ck_assert(table && fgets(line, sizeof(line), table));
	while (fgets(line, sizeof(line), table)) {
		struct desktop_view view;

		sample_from_hex(&edid, strrchr(line, '\t') + 1);
		count++;
		alike += agrees();
		desktop_view_read(&edid, &view);
		if (view.refusal || edits_do(&edid, "hdr", "600", &err))
			continue;
		edited++;
		offered += offers_hdr();
	}
	fclose(table);
	printf("# %u of %u read alike; %u of %u have HDR after --hdr\n", alike, count, offered,
	       edited);
	fflush(stdout);
	ck_assert(count && alike * 1000 >= count * 995);
	ck_assert_uint_gt(edited, 0);
	ck_assert_uint_eq(offered, edited);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, made_up_edids_read_alike_and_get_hdr, 0, 40);
	if (getenv("DDCTOOL_EDIDS"))
		tcase_add_test(tests, real_edids_read_alike_and_get_hdr);
}
