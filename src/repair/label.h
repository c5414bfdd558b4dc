/* How well the words on a monitor's label fit an EDID. */
#pragma once

#include "edid/edid.h"

#define LABEL_MAX_WORDS 16
#define LABEL_WORD_SIZE 256
#define LABEL_MAKERS 0x8000 /* three letters of five bits */

/* Zero-initialise before use. */
struct label {
	struct label_word {
		char text[LABEL_WORD_SIZE]; /* its letters and digits, in lower case */
		double inches; /* 0 unless it may be a screen's diagonal */
	} words[LABEL_MAX_WORDS];
	size_t count;
	uint16_t in_maker[LABEL_MAKERS]; /* a bit for each word that is in that maker's name */
};

/* From the worst to the best. */
enum label_fit {
	FIT_NONE,
	FIT_PARTIAL, /* some words fit, or part of one */
	FIT_LOOSE, /* all words fit, but some only as a longer name, a brand or a size */
	FIT_EXACT, /* each word is in the name, the product's code or the maker's name */
};

struct label_score {
	enum label_fit fit;
	size_t points; /* higher if the EDID accounts for more of the label */
};

enum status label_parse(struct label *label, const char *const *texts, size_t count,
			struct error *err);

struct label_score label_score(const struct label *label, const struct edid *edid);
