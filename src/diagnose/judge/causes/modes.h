/* Why a mode is missing, though the kernel has an EDID. */
#pragma once

#include "diagnose/judge/verdict.h"

void judge_no_modes(struct verdict *verdict);
void judge_missing_mode(struct verdict *verdict);
void judge_refused_mode(struct verdict *verdict);
