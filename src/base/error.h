/* An error travels up as a value: an exit code, a cause and a hint. */
#pragma once

#include "base/util.h"

#include <stdbool.h>

/* The process's exit codes. Scripts depend on the numbers. */
enum status {
	STATUS_OK = 0,
	STATUS_FAILED = 1,
	STATUS_USAGE = 2,
	STATUS_INVALID = 3,
	STATUS_NO_DEVICE = 4,
	STATUS_PROTECTED = 5,
	STATUS_DIFFERENT = 6,
	STATUS_REFUSED = 7,
	STATUS_RESTORED = 8,
	STATUS_MIXED = 9,
	/* No exit code. A database driver gives it for a lost connection, a lock or a time-out. */
	STATUS_RETRY = 100,
};

/* The failures that a caller must tell apart, beyond their exit code. */
enum error_kind {
	ERROR_PLAIN,
	ERROR_LINE_STUCK,
	ERROR_ADAPTER_GONE,
	ERROR_NO_ANSWER,
	ERROR_NOISE,
	ERROR_NOT_STORED,
	ERROR_LOCKED, /* another session holds a lock on the ledger */
	ERROR_LOST, /* the ledger is damaged, or is not the one that this run began with */
};

struct error {
	enum status status;
	enum error_kind kind;
	bool says_unchanged; /* error_add_unchanged() has added to the cause */
	char cause[1024];
	char hint[1024];
	size_t command_length; /* of a command to paste, where the hint starts with one */
};

/* Sets the cause alone. The arguments may point into @err. */
void error_format(struct error *err, const char *format, ...) PRINTF(2, 3);

/* Adds what to do next, in one line or several, and returns the error's status. */
enum status error_hint(struct error *err, const char *format, ...) PRINTF(2, 3);

/* Like error_hint(), for a hint that starts with @command. @effect follows on a line of its own. */
enum status error_hint_command(struct error *err, const char *command, const char *effect);

/* Puts "@subject: " before the cause, and returns the error's status. */
enum status error_prefix(struct error *err, const char *subject);

/* Adds "; nothing changed" to the cause, and returns the error's status. */
enum status error_add_unchanged(struct error *err);

/* Takes those words out again, for a caller that has changed something else. */
void error_retract_unchanged(struct error *err);

/* Gives @err a new cause and @code, which it yields. The hint and the kind stay. */
#define error_reword(err, code, ...) (error_format(err, __VA_ARGS__), (err)->status = (code))

/* These start a new error, with no hint. They are macros so that analysers see the status. */
#define error_set_kind(err, of_kind, code, ...)                                         \
	((err)->hint[0] = '\0', (err)->kind = (of_kind), (err)->says_unchanged = false, \
	 error_reword(err, code, __VA_ARGS__))
#define error_set(err, code, ...) error_set_kind(err, ERROR_PLAIN, code, __VA_ARGS__)
#define error_set_unchanged(err, code, ...) \
	((void)error_set(err, code, __VA_ARGS__), error_add_unchanged(err), (err)->status = (code))

#define error_no_memory(err) error_set(err, STATUS_FAILED, "out of memory")
