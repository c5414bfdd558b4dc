/* Whether written bytes outlast the power. Many monitors answer from their scaler's RAM. */
#pragma once

#include "core/write.h"

/*
 * For a finished @job whose bytes may be unsaved, where vcc is wired: gives the monitor time to
 * save them, cycles the power and reads them again. Clears @job->maybe_unsaved if they are there
 * and the chip did lose its power. STATUS_DIFFERENT if the old bytes are back, and STATUS_MIXED if
 * it holds others or cannot be read.
 */
enum status retention_check(struct write_job *job, struct error *err);
