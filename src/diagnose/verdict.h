/* The faults of one connector, each with its evidence and the command that fixes it. */
#pragma once

#include "diagnose/evidence.h"

#define VERDICT_MOST 8
#define VERDICT_TEXT 2048

struct fault {
	const char *cause;
	bool certain; /* the evidence settles the cause */
	char message[VERDICT_TEXT];
	char fix[VERDICT_TEXT]; /* "" if no command can help */
};

struct verdict {
	const struct connector_evidence *evidence;
	/* For the commands: "sudo " or ""; and " --yes" where no question can be asked, or "". */
	const char *sudo, *yes;

	struct fault faults[VERDICT_MOST]; /* the most important first */
	char notes[VERDICT_MOST][VERDICT_TEXT], unchecked[VERDICT_MOST][VERDICT_TEXT];
	size_t count, note_count, unchecked_count;
	bool asked_donors, repairable;
};

/* Adds a certain fault with no fix, and returns it. */
struct fault *verdict_fault(struct verdict *verdict, const char *cause, const char *format, ...)
	PRINTF(3, 4);

/* What is worth knowing and no fault; and what could not be looked at. */
void verdict_note(struct verdict *verdict, const char *format, ...) PRINTF(2, 3);
void verdict_unchecked(struct verdict *verdict, const char *format, ...) PRINTF(2, 3);

/* Adds to the end of a fault's message or fix. */
void verdict_append(char text[VERDICT_TEXT], const char *format, ...) PRINTF(2, 3);
void verdict_append_word(char text[VERDICT_TEXT], const char *word);

/* Ends the fix with the command that puts @file in place of the EDID; for NULL, CONNECTOR.bin. */
void verdict_fix_override(const struct verdict *verdict, struct fault *fault, const char *file);

/* The fix edits the kernel's copy with @options, and overrides it. */
void verdict_fix_edit(const struct verdict *verdict, struct fault *fault, const char *options);

/* The fix has the kernel read the EDID again. */
void verdict_fix_probe(const struct verdict *verdict, struct fault *fault);
