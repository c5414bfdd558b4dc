/* How an attempt or an audit ended, and the word that a ledger stores for that. */
#pragma once

enum result {
	RESULT_PASS,
	RESULT_KNOWN, /* passed before, and kept its serial */
	RESULT_FAIL,
	RESULT_INTERRUPTED, /* cut off, or still running */
	RESULT_REISSUE, /* passed with a serial that was given before */
	RESULT_AUDIT_PASS,
	RESULT_AUDIT_FAIL,
	RESULT_COUNT,
};

extern const char *const result_names[RESULT_COUNT];

/* RESULT_COUNT for a word that this release does not know. */
enum result result_from_name(const char *name);
