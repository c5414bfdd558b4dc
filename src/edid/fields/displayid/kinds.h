/*
 * The data blocks that have a layout. A new one is named here, and declared in a file of its own.
 */
#pragma once

#include "edid/blocks/displayid.h"
#include "edid/fields/families.h"

/* clang-format off */
#define EACH_DISPLAYID_KIND(X) \
	X(displayid_product) X(displayid_product2) X(displayid_serial) X(displayid_string) \
	X(displayid_container) X(displayid_parameters) X(displayid_parameters2) X(displayid_timings) \
	X(displayid_timings2) X(displayid_dmt_map) X(displayid_vic_map) X(displayid_range) \
	X(displayid_range2) X(displayid_adaptive_sync) X(displayid_interface) X(displayid_interface2) \
	X(displayid_tile) X(displayid_tile2)
/* clang-format on */

EACH_DISPLAYID_KIND(LAYOUT_DECLARE)

/* The revision field, which every DisplayID data block has. */
#define REVISION NUMBER("revision", BITS(1, 2, 0), )
