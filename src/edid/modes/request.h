/* A mode as users write it: WxH[i][@HZ][,SUFFIX], 1080p60, vic:N, or an X modeline. */
#pragma once

#include "edid/modes/timing.h"

struct request {
	struct mode mode; /* only its size and interlacing, if @hz is 0 and it is not @exact */
	/*
	 * The variant with full blanking, for an analog input, if @mode has reduced blanking by
	 * default.
	 */
	struct mode full;
	uint32_t vic; /* 0 unless it is a VIC's timing */
	bool by_vic; /* it was asked for by that code */
	bool exact; /* no other timing of that size and rate will do */
	bool own; /* its blanking is to come from the EDID, and @mode only stands in */
	bool only_420;
	bool is_legacy; /* one of IBM's and Apple's established timings, which DMT lacks */
	bool is_calculated; /* no standard lists it, and no formula was named */
	bool by_formula; /* a formula was named */
	bool has_unclear_comma; /* only from request_parse_stored(), which takes it as decimal */
	/*
	 * Lines left over from halving an interlaced modeline, which were added to the back porch.
	 */
	int32_t carried_lines;
	double hz;
};

/* Parses @text, or fails with STATUS_USAGE. The rate may be left out only with @any_rate. */
enum status request_parse(struct request *request, const char *text, bool any_rate,
			  struct error *err);

/*
 * Like request_parse(), but takes an ambiguous comma as decimal, because a user's stored file must
 * keep opening.
 */
enum status request_parse_stored(struct request *request, const char *text, bool any_rate,
				 struct error *err);

/* Whether @mode is more than 1 % off the rate @hz. */
bool request_misses_rate(const struct mode *mode, double hz);

/*
 * The timing that @request means in a YAML file: plain CVT with reduced blanking for any mode that
 * CTA-861 and DMT lack. The bytes that a file gives must never change between releases, since a
 * production line's revisions depend on them.
 */
struct mode request_in_yaml(const struct request *request);

/* STATUS_USAGE unless an EDID can hold the clock of @mode. */
enum status request_check_clock(const struct mode *mode, struct error *err);

/* Whether @timing is what was asked for. */
bool request_matches(const struct request *request, const struct timing *timing);
