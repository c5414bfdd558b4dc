/* A picture that is sent and does not arrive, now or while it was watched. */
#pragma once

#include "diagnose/judge/verdict.h"

void judge_link(struct verdict *verdict);

/* Adds a fault if the monitor or its EDID came and went. */
void judge_drop_outs(struct verdict *verdict);
