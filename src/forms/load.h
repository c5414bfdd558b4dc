/* The one reader of EDID files. The form is told from the content. */
#pragma once

#include "edid/edid.h"

#define LOAD_LIMIT ((size_t)16 << 20)

struct load {
	/* What is wanted. */
	bool raw; /* all of the dump, not only the declared blocks */
	bool binary; /* the data is known not to be text */
	size_t index; /* which of several EDIDs, from 1; 0 if there must be only one */
	/* Told of each EDID, where one has to be chosen. May be NULL. */
	void (*offer)(void *context, size_t index, uint32_t line, const struct edid *edid);
	void *context;

	/* What was found. The EDID need not be valid. */
	struct edid edid;
	size_t spare; /* whole blocks that follow it in @edid.bytes, for a repair of the count */
	size_t dropped; /* trailing bytes that were neither padding nor a repeat */
	uint32_t last_line; /* 0 in a binary file */
};

enum status load_edid(struct load *load, const uint8_t *data, size_t size, struct error *err);
