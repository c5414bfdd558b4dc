/* What kind of data some bytes are, however damaged. */
#pragma once

#include "edid/edid.h"

enum contents {
	CONTENTS_BLANK,
	CONTENTS_EDID, /* recognisable, and possibly damaged */
	CONTENTS_SPD,
	CONTENTS_FOREIGN,
};

/* The score of contents_likeness() from which a block counts as an EDID's base block. */
#define CONTENTS_LIKE_EDID 5
/* The threshold where a header alone proves little: it takes the header and two more traits. */
#define CONTENTS_SURELY_EDID 12

/* Points for each trait of a base block that @block has. Random bytes score 0 or 2. */
unsigned int contents_likeness(const uint8_t *block);

/* Whether enough is left of an EDID to tell it from another chip's registers. */
bool contents_has_remains(const uint8_t *bytes, size_t size);

/* @size is one block or more. */
enum contents contents_classify(const uint8_t *bytes, size_t size);

/* "blank", "edid", "spd" or "foreign". */
const char *contents_name(enum contents contents);
