#include "edit/extension.h"

#include "edid/blocks/cta.h"
#include "edid/blocks/displayid.h"
#include "edid/blocks/identity.h"
#include "edid/fields/named.h"
#include "edid/modes/timing.h"

#include <math.h>
#include <string.h>

void extension_insert(struct edid *edid, size_t at, uint8_t tag)
{
	uint8_t *block = edid->bytes + at;

	memmove(block + EDID_BLOCK, block, edid->size - at);
	memset(block, 0, EDID_BLOCK);
	block[0] = tag;
	edid->size += EDID_BLOCK;
}

/* Adds an empty data block to the new block at @start. */
static struct item add_blank(struct edid *edid, size_t start, uint32_t tag)
{
	uint8_t bytes[EDID_BLOCK];
	struct item item = { .at = start };

	item_insert(edid, start, tag, bytes, named_blank(tag, bytes));
	item_find(edid, &item, tag);
	return item;
}

void extension_add_cta(struct edid *edid)
{
	const size_t first = edid_find_block(edid, EDID_TAG_CTA);
	/* HDMI sources expect the first CTA block right after the base block, or its block map. */
	const size_t at =
		first ? edid->size : EDID_BLOCK + edid_find_block(edid, EDID_TAG_BLOCK_MAP);

	extension_insert(edid, at, EDID_TAG_CTA);

	struct item block = named_block(edid, at);

	named_set(edid, &block, "revision", 3);
	edid->bytes[at + CTA_DESCRIPTORS] = CTA_FIRST;
	/* Every CTA block has the same flags. */
	if (first) {
		edid->bytes[at + CTA_FLAGS] = edid->bytes[first + CTA_FLAGS];
		return;
	}
	named_set(edid, &block, "underscan", 1);
	if (item_first(edid, CTA_CAPABILITY).at)
		return;

	struct item capability = add_blank(edid, at, CTA_CAPABILITY);

	named_set(edid, &capability, "rgb_range_selectable", 1);
	named_set_words(edid, &capability, "it_scan", "underscanned");
	named_set_words(edid, &capability, "ce_scan", "underscanned");
}

static void add_product(struct edid *edid, size_t start)
{
	struct item item = add_blank(edid, start, DISPLAYID_PRODUCT);
	struct identity id;

	identity_read(edid, &id);
	memcpy(edid->bytes + item.at + field_start(named_field(edid, &item, "maker")), id.maker, 3);
	named_set(edid, &item, "product", id.product);
	named_set(edid, &item, "serial", id.serial);
	named_set(edid, &item, "week", id.week);
	named_set(edid, &item, "year", fmax(id.year, 2000));
}

static void add_parameters(struct edid *edid, size_t start)
{
	const struct item base = named_block(edid, 0);
	const struct screen_size size = timing_screen_size(edid);
	struct item item = add_blank(edid, start, DISPLAYID_PARAMETERS);
	struct timing first;

	field_put(named_field(edid, &item, "gamma"), edid->bytes + item.at,
		  named_bits(edid, &base, "gamma"));
	named_set(edid, &item, "native_bits_per_colour", 8);
	named_set(edid, &item, "bits_per_colour", 8);
	if (!timing_preferred(edid, &first))
		return;

	const double width = first.mode.width, height = first.mode.height;

	named_set(edid, &item, "width_mm", size.width_mm);
	named_set(edid, &item, "height_mm", size.height_mm);
	named_set(edid, &item, "width", width);
	named_set(edid, &item, "height", height);
	named_set(edid, &item, "aspect", fmax(width, height) / fmin(width, height));
}

/* DisplayID's name for the port. */
static const char *port_of(const struct edid *edid)
{
	static const char *const same[] = { "hdmi-a", "hdmi-b", "mddi", "displayport" };
	const struct item base = named_block(edid, 0);

	if (!named_bits(edid, &base, "digital"))
		return "analog";
	if (item_first(edid, CTA_HDMI).at)
		return "hdmi-a";
	for (size_t i = 0; i < COUNT_OF(same); i++)
		if (named_is(edid, &base, "interface", same[i]))
			return same[i];
	return "dvi-d";
}

static void add_interface(struct edid *edid, size_t start)
{
	struct item item = add_blank(edid, start, DISPLAYID_INTERFACE);

	named_set_words(edid, &item, "type", port_of(edid));
	named_set(edid, &item, "links", !named_is(edid, &item, "type", "analog"));
	named_set_words(edid, &item, "rgb_bits", "8");
}

void extension_add_displayid(struct edid *edid)
{
	const size_t at = edid->size, start = edid_find_block(edid, EDID_TAG_DISPLAYID);

	extension_insert(edid, at, EDID_TAG_DISPLAYID);

	struct item block = named_block(edid, at), first = named_block(edid, start);

	named_set(edid, &block, "version", start ? named_bits(edid, &first, "version") : 1);
	named_set(edid, &block, "revision", start ? named_bits(edid, &first, "revision") : 3);
	if (start) {
		named_set(edid, &first, "further_sections",
			  named_bits(edid, &first, "further_sections") + 1);
		return;
	}
	/*
	 * The first DisplayID section must describe the display, so that is copied from the base
	 * block.
	 */
	named_set_words(edid, &block, "product_type", "monitor");
	add_product(edid, at);
	add_parameters(edid, at);
	add_interface(edid, at);
}
