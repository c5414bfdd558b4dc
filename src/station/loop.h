/* One fixture in --loop: a unit comes, is scanned and programmed, and leaves. */
#pragma once

#include "station/floor.h"

void loop_run(struct fixture *fixture);
