/* A mode as users write it: WxH[i][@HZ][,cvt|,rb|,rb2], vic:N, or an X modeline. */
#pragma once

#include "edid/modes/timing.h"

struct request {
	struct mode mode; /* only its size and interlacing, if @hz is 0 and it is not @exact */
	uint32_t vic; /* 0 unless it is a VIC's timing */
	bool by_vic; /* it was asked for by that code */
	bool exact; /* no other timing of that size and rate will do */
	double hz;
};

/* STATUS_USAGE for what is no mode. Only with @any_rate may the rate be left out. */
enum status request_parse(struct request *request, const char *text, bool any_rate,
			  struct error *err);

/* Whether @timing is what was asked for. */
bool request_matches(const struct request *request, const struct timing *timing);
