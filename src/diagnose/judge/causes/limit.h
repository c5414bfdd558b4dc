/* Names the part that keeps a mode out, and what would fit. */
#pragma once

#include "diagnose/judge/clock_limits.h"
#include "diagnose/judge/verdict.h"

/* Fills in the limit of @fault, and adds it to the message. */
void limit_explain(const struct connector_evidence *evidence, struct fault *fault,
		   const struct linux_mode *mode, struct refusal refusal);
