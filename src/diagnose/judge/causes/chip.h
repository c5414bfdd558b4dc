/* The faults of a monitor's chip and cable, and of the kernel's copy of the EDID. */
#pragma once

#include "diagnose/judge/verdict.h"

void judge_no_answer(struct verdict *verdict);
void judge_no_edid(struct verdict *verdict);
void judge_unstable(struct verdict *verdict);
void judge_blank(struct verdict *verdict);
void judge_corrupt(struct verdict *verdict);
void judge_stand_in(struct verdict *verdict);
void judge_stale(struct verdict *verdict);
