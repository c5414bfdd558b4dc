/* From a tree of fields to bytes. */
#pragma once

#include "edid/fields/doubts.h"
#include "edid/fields/layout.h"
#include "edid/fields/node.h"

#define BUILD_VERSION_KEY "edid_yaml"
#define BUILD_VERSION 1
/* Larger than a block, so that a field beyond the end of a short block can be accessed safely. */
#define BUILD_ROOM (3 * EDID_BLOCK)

struct built {
	uint8_t bytes[BUILD_ROOM];
	uint8_t known[BUILD_ROOM]; /* the bits that fields stand for */
	uint8_t defaults[BUILD_ROOM];
	size_t size;
};

/* Sets @built->bytes and @built->defaults to those of an empty block of that @kind. */
void build_defaults(const struct family *family, const struct layout *kind,
		    const struct layout_context *context, struct built *built);

/*
 * Builds one block or item of that @kind from @value. STATUS_USAGE for a wrong key or value, and
 * STATUS_REFUSED if it overflows.
 */
enum status build_item(const struct family *family, const struct layout *kind,
		       const struct node *value, const struct layout_context *context,
		       struct built *built, struct error *err);

/* Builds a whole EDID from @root, with the same errors as build_item(). */
enum status build_edid(const struct node *root, struct edid *edid, struct error *err);

/* Like build_edid(), and records misleading typed values in @doubts, which may be NULL. */
enum status build_typed_edid(const struct node *root, struct edid *edid, struct doubts *doubts,
			     struct error *err);
