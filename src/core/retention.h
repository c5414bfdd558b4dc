/* Whether written bytes outlast the power. Many monitors answer from their scaler's RAM. */
#pragma once

#include "core/write.h"

/*
 * For a finished @job that may have written to RAM, where vcc is wired: keeps the supply on until
 * the monitor has had the time to save that. Some kernels let the rail fall when ddctool exits.
 */
void retention_wait(struct write_job *job);

/*
 * For a finished @job whose bytes may be unsaved, where vcc is wired: gives the monitor time to
 * save them, cycles the power and reads them again. Clears @job->maybe_unsaved if they are there
 * and the chip did lose its power. STATUS_DIFFERENT if the old bytes are back, and STATUS_MIXED if
 * it holds others or cannot be read. The caller sets @job->maybe_unsaved for bytes that an earlier
 * run left in doubt.
 */
enum status retention_check(struct write_job *job, struct error *err);
