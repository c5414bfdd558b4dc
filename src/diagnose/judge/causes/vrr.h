/* Why variable refresh is missing, though the EDID states it. */
#pragma once

#include "diagnose/judge/verdict.h"

void judge_vrr(struct verdict *verdict);
