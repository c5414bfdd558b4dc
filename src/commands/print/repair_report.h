/* What a repair did and what it doubts: a screenful for a person, and every byte in JSON. */
#pragma once

#include "cli/command.h"
#include "forms/load.h"
#include "repair/mend.h"

struct repair {
	const struct load *load;
	const struct pool *pool;
	const struct mend *mend;
	bool delivers;
};

void repair_report(struct cli *cli, const struct repair *repair);
