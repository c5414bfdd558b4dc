/* What a repair did and what it doubts: a screenful for a person, and every byte in JSON. */
#pragma once

#include "cli/command.h"
#include "commands/input/source.h"
#include "forms/load.h"
#include "repair/mend.h"

struct repair {
	const struct load *load;
	const struct pool *pool;
	const struct mend *mend;
	bool delivers;
};

void repair_report(struct cli *cli, const struct repair *repair);

/* vote_report.c: what several bad reads in one file say about the link and the chip. */

/* Shows nothing if there was no vote. STATUS_INVALID if a tie would pass for a sound block. */
enum status vote_report(struct cli *cli, const struct source *source);
