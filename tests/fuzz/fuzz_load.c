/* libFuzzer's entry: the readers, and all that parses or changes what they deliver. */
#include "edid/blocks/byte_name.h"
#include "edid/blocks/contents.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"
#include "edid/blocks/reseal.h"
#include "edid/blocks/traits.h"
#include "edid/fields/build.h"
#include "edid/fields/explain.h"
#include "edid/linux/view.h"
#include "edit/identity.h"
#include "forms/rewrite.h"
#include "forms/skim.h"
#include "repair/mend.h"
#include "support/edits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
	if (!holds)
		abort();
}

/* JSON has no infinity. */
static void check_timing(void *context, const struct timing *timing)
{
	(void)context;
	require(isfinite(mode_line_hz(&timing->mode)) && isfinite(mode_refresh_hz(&timing->mode)));
}

static void check_edit(struct edid *edid)
{
	const struct identity_edit edit = { .serial = &(uint32_t){ 7 },
					    .year = &(uint32_t){ 2030 },
					    .maker = "ABC",
					    .name = "Thirteen long",
					    .serial_text = "S" };
	static struct edid before;
	struct identity identity;
	struct error err;

	edid_set(&before, edid->bytes, edid->size);
	if (edit_identity_alone(edid, &edit, &err))
		return;
	identity_read(edid, &identity);
	require(identity.serial == 7);
	for (size_t at = 0; at < edid->size; at += EDID_BLOCK)
		require(edid_block_sums(edid->bytes + at) == edid_block_sums(before.bytes + at));
	for (struct byte_run change = { 0 }; byte_next_run(&before, edid, &change);)
		require(change.size > 0);
}

/* A valid EDID stays valid through any run of edits. */
static void check_editor(const struct edid *from, uint64_t seed)
{
	static struct edid edid;
	struct error err;

	edid_copy(&edid, from);
	for (size_t at = 0; at < edid.size; at += EDID_BLOCK)
		edid_block_seal(edid.bytes + at);

	const bool valid = !edid_validate(&edid, &err);

	for (int i = 0; i < 4 && edid.size <= 8 * EDID_BLOCK; i++) {
		edits_try(&edid, random_next(&seed), &err);
		require(!valid || !edid_validate(&edid, &err));
	}
	traits_read(&edid, &(struct traits){ 0 });
}

/* Any bytes come back from their fields. */
static void check_fields(const struct edid *edid)
{
	static struct linux_view view;
	static struct edid built;
	struct node *root = explain_edid(edid, false);

	require(root && !build_edid(root, &built, &(struct error){ 0 }) &&
		built.size == edid->size && !memcmp(built.bytes, edid->bytes, edid->size));
	node_free(root);
	linux_view_read(edid, edid->bytes[EDID_SERIAL] % 2 ? LINUX_6_1 : LINUX_6_12, &view);
}

/* The file is its own donor. What is called proven is valid. */
static void check_mend(const struct load *load)
{
	static struct edid damaged;
	static struct mend mend;
	struct pool pool = { .damaged = &damaged };
	struct error err;

	edid_set(&damaged, load->edid.bytes, load->edid.size + load->spare);
	damaged.size = load->edid.size;
	damaged.bytes[damaged.bytes[EDID_SERIAL]] ^= damaged.bytes[EDID_SERIAL + 1];
	require(pool_add(&pool, load->edid.bytes, load->edid.size, "", &(uint32_t){ 0 }));
	if (!mend_edid(&mend, &pool, &damaged, load->spare, &err) && mend.proven)
		require(!edid_validate(&mend.edid, &err));
	pool_free(&pool);
}

static void check_skimmed(void *context, const uint8_t *bytes, size_t size)
{
	(void)context;
	require(bytes && size && size % EDID_BLOCK == 0);
}

static void check_rewrite(const uint8_t *data, size_t size, const struct load *load)
{
	struct file_data source = { malloc(size), size }, result;
	static struct edid edited;
	struct error err;

	require(source.bytes);
	memcpy(source.bytes, data, size);
	edid_copy(&edited, &load->edid);
	edited.bytes[EDID_SERIAL]++;
	edited.bytes[EDID_CHECKSUM]--;
	if (!rewrite_file(&source, load, &edited, &result, &err) && !load->place.line)
		require(result.size == size &&
			!memcmp(result.bytes + load->place.offset, edited.bytes, edited.size));
	free(source.bytes);
	free(result.bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct load load;
	struct error err;

	memset(&load, 0, sizeof(load));
	load.raw = size % 5 == 0;
	load.one_place = size % 7 < 4;
	load.index = size % 3;
	load.one_short = size % 2;
	if (size % 8 == 0)
		skim_file(data, size, check_skimmed, NULL);
	if (load_edid(&load, data, size, &err))
		return 0;
	require(load.edid.size && load.edid.size % EDID_BLOCK == 0);
	timing_each(&load.edid, check_timing, NULL);
	timing_range_limits(&load.edid, &(struct range_limits){ 0 });
	edid_validate(&load.edid, &err);
	if (!load.raw && load.one_place)
		check_rewrite(data, size, &load);
	/* It is slow, so it gets a share of the inputs. */
	if (size % 16 == 0 && load.edid.bytes[EDID_WEEK] % 4 == 0 &&
	    load.edid.size <= 4 * EDID_BLOCK)
		check_mend(&load);
	if (size % 4 == 1 && load.edid.size <= 8 * EDID_BLOCK)
		check_fields(&load.edid);
	check_editor(&load.edid, size + load.edid.bytes[EDID_SERIAL]);
	check_edit(&load.edid);
	if (!reseal_edid(&load.edid, load.spare, true, &err))
		require(edid_has_header(load.edid.bytes) && edid_block_sums(load.edid.bytes));
	return 0;
}
