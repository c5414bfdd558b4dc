/* Proof that a programmed chip refuses a write. */
#pragma once

#include "core/write.h"

enum refusal {
	REFUSAL_UNCHECKED,
	REFUSAL_PROTECTED,
	REFUSAL_WRITABLE,
	REFUSAL_UNPROVEN,
};

/* As the ledger and the JSON have it. NULL for REFUSAL_UNCHECKED. */
const char *refusal_name(enum refusal refusal);

/*
 * For a @job that has succeeded: sends single bytes to WRITER_SCRATCH, with protection on.
 * STATUS_DIFFERENT if the chip is writable or gives no evidence; it then holds the job's bytes,
 * verified. STATUS_MIXED if it may hold others.
 */
enum status refusal_check(struct write_job *job, enum refusal *found, struct error *err);
