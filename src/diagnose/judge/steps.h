/* What the owner of the screen can try, chosen to suit the faults and the evidence. */
#pragma once

#include "diagnose/judge/verdict.h"

/* Fills in the verdict's steps, once its faults are judged. */
void steps_choose(struct verdict *verdict);
