/* The faults of one connector, each with its evidence and the command that fixes it. */
#pragma once

#include "diagnose/evidence.h"
#include "edid/modes/request.h"

#define VERDICT_MAX 16
#define REMEDY_MAX 16
#define LIMIT_MAX_WORKAROUNDS 5
#define VERDICT_TEXT 2048
#define VERDICT_FIX EVIDENCE_COMMAND
#define VERDICT_MAX_STEPS 3
#define STEP_TEXT 320

/* The rows of the table in causes.c. */
enum cause {
	CAUSE_OVERRIDE,
	CAUSE_FORCED_OFF,
	CAUSE_NO_ANSWER,
	CAUSE_NO_EDID,
	CAUSE_UNSTABLE,
	CAUSE_BLANK,
	CAUSE_CORRUPT,
	CAUSE_STAND_IN,
	CAUSE_NOT_PROBED,
	CAUSE_STALE,
	CAUSE_NO_MONITOR,
	CAUSE_LINK,
	CAUSE_FLAWED,
	CAUSE_NO_MODES,
	CAUSE_MODE_MISSING,
	CAUSE_MODE_REFUSED,
	CAUSE_HDR,
	CAUSE_VRR,
	CAUSE_AUDIO,
	CAUSES,
};

struct flaw;

/* The part that keeps a mode out. */
enum limit_part {
	LIMIT_UNKNOWN,
	LIMIT_EDID,
	LIMIT_LINK,
	LIMIT_ADAPTER,
	LIMIT_DRIVER,
};

struct limit {
	enum limit_part part; /* the slowest part, if there are several */
	uint32_t parts; /* a bit for each part that is too slow or refuses the mode */
	uint32_t rules; /* a bit for each enum rule that the mode breaks */
	uint32_t needed_khz; /* 0 if the fault is not about such a mode */
	/*
	 * The clock that gets through at 8 bits per colour. 0 if it is unknown, or not the cause.
	 */
	uint32_t available_khz;
	char would_fit[LIMIT_MAX_WORKAROUNDS][128];
	size_t workaround_count;
};

struct fault {
	struct limit limit;
	enum cause cause;
	const struct flaw *flaw; /* for CAUSE_FLAWED */
	bool certain; /* the evidence settles the cause */
	bool follows; /* it is an earlier fault seen from another side, and is not counted again */
	bool needs_new_link; /* for CAUSE_LINK: setting the link up again may cure it */
	bool must_offer_mode; /* a fix counts only if it gets the mode that was asked about */
	uint32_t cured; /* a bit for each cause that was absent after its fix */
	char message[VERDICT_TEXT]; /* its first sentence says plainly what is wrong */
	char fix[VERDICT_FIX]; /* "" if no command can help */
	char obstacle[VERDICT_TEXT]; /* why there is no fix */
	/* For a fix that is an override, the commands that make it last and take it back; or "". */
	char keep[VERDICT_TEXT], undo[STEP_TEXT];
};

struct next_step {
	const struct fault *fault; /* NULL for a screen that is dark with no fault found */
	bool is_fix;
	char text[STEP_TEXT];
};

/* Options of 'ddctool edit', or of 'ddctool create'. Start at zero. */
struct remedy {
	struct remedy_step {
		char name[24];
		char value[EVIDENCE_TEXT];
	} steps[REMEDY_MAX];
	size_t count;
	bool reseals; /* --repair */
	bool creates;
	const char *effect; /* a sentence for the message, if this becomes the fix; or NULL */
};

struct texts {
	char all[VERDICT_MAX][VERDICT_TEXT];
	size_t count;
};

struct verdict {
	const struct evidence *all;
	const struct connector_evidence *evidence;
	const struct request *mode; /* all->mode if this connector is to offer it, or else NULL */
	/*
	 * Judges the result of a fix. It is NULL within such a trial, which makes no fixes itself.
	 */
	void (*judge_again)(struct verdict *verdict);
	enum cause cause; /* the one that is being judged */

	struct fault faults[VERDICT_MAX]; /* the most important first */
	size_t count;
	struct remedy waiting; /* the edits of earlier fixes that take effect only at boot */
	struct texts notes, checked, unchecked;
	struct next_step steps[VERDICT_MAX_STEPS]; /* the cheapest first */
	size_t step_count;
};

/* Adds a certain fault of the cause that is being judged, with no fix, and returns it. */
struct fault *verdict_fault(struct verdict *verdict, const char *format, ...) PRINTF(2, 3);

/* Adds to the end of a fault's message. */
void fault_say(struct fault *fault, const char *format, ...) PRINTF(2, 3);

/* Drops the fix of @fault. Only the first reason is kept. Returns false. */
bool fault_no_fix(struct fault *fault, const char *format, ...) PRINTF(2, 3);

/* Gives @fault the fix of @earlier, from which it follows. */
void fault_share_fix(struct fault *fault, const struct fault *earlier);

/* Adds to a verdict's notes, or to what it has or has not checked. */
void texts_add(struct texts *texts, const char *format, ...) PRINTF(2, 3);

/* How many faults there are, without those that follow from another. */
size_t verdict_count(const struct verdict *verdict);

/* The first fault of @cause, or NULL. */
const struct fault *verdict_find(const struct verdict *verdict, enum cause cause);

/* steps.c: what the owner of the screen can try, chosen to suit the faults and the evidence. */

/* Fills in the verdict's steps, once its faults are judged. */
void steps_choose(struct verdict *verdict);
