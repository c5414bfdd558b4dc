/* The flaws of an EDID whose checksums are right. */
#pragma once

#include "diagnose/judge/verdict.h"

void judge_flaws(struct verdict *verdict);
