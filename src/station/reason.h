/* Why a unit failed. Scripts depend on the names, so they are only ever added to. */
#pragma once

#include "base/error.h"

enum reason {
	REASON_NONE,
	REASON_FAILED,
	REASON_USAGE,
	REASON_INVALID,
	REASON_NO_CHIP,
	REASON_PROTECTED,
	REASON_DIFFERENT,
	REASON_UNSAFE_CHIP,
	REASON_WRITE_FAILED,
	REASON_MIXED,
	REASON_HUNG,
	REASON_LEDGER,
	REASON_BACKUP,
	REASON_HOOK,
	REASON_CLOCK,
	REASON_BAD_SCAN,
	REASON_SERIAL_TAKEN,
	REASON_LABEL_TAKEN,
	REASON_RANGE_EXHAUSTED,
	REASON_WRONG_LABEL,
	REASON_OTHER_PRODUCT,
	REASON_CABLES,
	REASON_CORRUPT_UNIT,
	REASON_SHARED_CHIP,
	REASON_NOT_SAVED,
	REASON_REVISION,
	REASON_DOWNGRADE,
	REASON_WRITABLE,
	REASON_UNPROVEN,
	REASON_COUNT,
};

/* NULL for REASON_NONE. */
const char *reason_name(enum reason reason);

/* The reason that goes with @status where nothing more is known. */
enum reason reason_of(enum status status);
