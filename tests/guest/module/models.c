/* The simulator's chips, built for the kernel. Their private names would clash in one file. */
// NOLINTBEGIN(bugprone-suspicious-include)
#include "sim/eeprom.c"
#include "sim/part.c"
#include "sim/timing.c"
#define scl_fell board_scl_fell
#include "sim/board.c"
#include "sim/stv0502.c"
// NOLINTEND(bugprone-suspicious-include)
