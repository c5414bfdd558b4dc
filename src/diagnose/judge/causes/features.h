/* Why HDR or sound is missing, though the EDID states it. */
#pragma once

#include "diagnose/judge/verdict.h"

void judge_hdr(struct verdict *verdict);
void judge_audio(struct verdict *verdict);
