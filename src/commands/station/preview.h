/* program --dry-run: checks the ledger and the fixtures, and shows what the next unit would get. */
#pragma once

#include "cli/command.h"
#include "station/station.h"

enum status preview_run(struct cli *cli, struct station *station);
