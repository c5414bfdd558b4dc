/* The one reader of EDID files. The form is told from the content. */
#pragma once

#include "edid/edid.h"
#include "edid/fields/doubts.h"
#include "forms/vote.h"
#include "forms/windows.h"

#define LOAD_LIMIT ((size_t)16 << 20)

/* Where in its file an EDID stands. */
struct place {
	uint32_t line, last_line; /* 0 in a binary file */
	size_t offset; /* among the bytes of a binary file, or of records */
	bool embedded; /* in an image that holds other things too */
};

struct load {
	/* What is wanted. */
	bool raw; /* all of the dump, not only the declared blocks */
	bool binary; /* the data is known not to be text */
	bool one_place; /* even identical copies of an EDID count as several, and need an @index */
	bool one_short; /* for a repair: accept a dump that lacks one byte, and pad it */
	bool votes; /* several bad reads of one monitor vote, for a repair */
	size_t index; /* which of several EDIDs, from 1; 0 if there must be only one */
	/* Called for each EDID if the user has to choose among several. May be NULL. */
	void (*offer)(void *context, size_t index, const struct place *place,
		      const struct edid *edid);
	void *context;

	/* What was found. The EDID need not be valid. */
	struct edid edid;
	/* The bytes of undeclared whole blocks after it in @edid.bytes, for repairing the count. */
	size_t spare;
	size_t dropped; /* trailing bytes that were neither padding nor a repeat */
	bool was_short; /* its last byte was not in the file, and is FFh */
	struct place place;
	struct vote vote;
	bool is_yaml;
	struct doubts doubts; /* about the values in a YAML file */
	size_t count; /* of the EDIDs in the file */
	char key[WINDOWS_KEY_SIZE]; /* the registry key that the EDID stands under, or "" */
};

enum status load_edid(struct load *load, const uint8_t *data, size_t size, struct error *err);
