/* How well the words on a monitor's label fit an EDID. */
#pragma once

#include "edid/edid.h"

#define LABEL_MAX_WORDS 16
#define LABEL_WORD_SIZE 256
#define LABEL_MAKERS 0x8000 /* three letters of five bits */

/* Start at zero. */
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
	FIT_LOOSE, /* all fit, but one only as a longer name, a brand or a size */
	FIT_EXACT, /* each is in the name, the maker and product code, or the maker's name */
};

struct label_score {
	enum label_fit fit;
	size_t points; /* the more, the more of the label the EDID accounts for */
};

enum status label_parse(struct label *label, const char *const *texts, size_t count,
			struct error *err);

struct label_score label_score(const struct label *label, const struct edid *edid);
