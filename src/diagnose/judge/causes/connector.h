/* A connector on which the kernel finds no monitor. */
#pragma once

#include "diagnose/judge/verdict.h"

void judge_forced_off(struct verdict *verdict);
void judge_not_probed(struct verdict *verdict);
void judge_no_monitor(struct verdict *verdict);
