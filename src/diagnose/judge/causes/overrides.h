/* Entries of drm.edid_firmware that have no effect. */
#pragma once

#include "diagnose/judge/verdict.h"

void judge_overrides(struct verdict *verdict);
