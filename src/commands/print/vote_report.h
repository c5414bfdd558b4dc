/* What several bad reads in one file say about the link and the chip. */
#pragma once

#include "commands/input/source.h"

/* Shows nothing if there was no vote. STATUS_INVALID if a tie would pass for a sound block. */
enum status vote_report(struct cli *cli, const struct source *source);
