#include "station/reason.h"

const char *reason_name(enum reason reason)
{
	static const char *const names[REASON_COUNT] = {
		[REASON_FAILED] = "failed",
		[REASON_USAGE] = "usage",
		[REASON_INVALID] = "invalid-edid",
		[REASON_NO_CHIP] = "no-chip",
		[REASON_PROTECTED] = "protected",
		[REASON_DIFFERENT] = "different",
		[REASON_UNSAFE_CHIP] = "unsafe-chip",
		[REASON_WRITE_FAILED] = "write-failed",
		[REASON_MIXED] = "mixed",
		[REASON_HUNG] = "hung",
		[REASON_LEDGER] = "ledger",
		[REASON_BACKUP] = "backup",
		[REASON_HOOK] = "hook",
		[REASON_CLOCK] = "clock",
		[REASON_BAD_SCAN] = "bad-scan",
		[REASON_SERIAL_TAKEN] = "serial-taken",
		[REASON_LABEL_TAKEN] = "label-taken",
		[REASON_RANGE_EXHAUSTED] = "range-exhausted",
		[REASON_WRONG_LABEL] = "wrong-label",
		[REASON_OTHER_PRODUCT] = "other-product",
		[REASON_CABLES] = "cables",
		[REASON_CORRUPT_UNIT] = "corrupt-unit",
		[REASON_SHARED_CHIP] = "shared-chip",
		[REASON_NOT_SAVED] = "not-saved",
		[REASON_REVISION] = "revision",
		[REASON_DOWNGRADE] = "downgrade",
		[REASON_WRITABLE] = "writable",
		[REASON_UNPROVEN] = "protection-unproven",
	};

	return names[reason];
}

enum reason reason_of(enum status status)
{
	static const enum reason reasons[] = {
		[STATUS_OK] = REASON_NONE,
		[STATUS_FAILED] = REASON_FAILED,
		[STATUS_USAGE] = REASON_USAGE,
		[STATUS_INVALID] = REASON_INVALID,
		[STATUS_NO_DEVICE] = REASON_NO_CHIP,
		[STATUS_PROTECTED] = REASON_PROTECTED,
		[STATUS_DIFFERENT] = REASON_DIFFERENT,
		[STATUS_REFUSED] = REASON_UNSAFE_CHIP,
		[STATUS_RESTORED] = REASON_WRITE_FAILED,
		[STATUS_MIXED] = REASON_MIXED,
	};

	return status < COUNT_OF(reasons) ? reasons[status] : REASON_FAILED;
}
