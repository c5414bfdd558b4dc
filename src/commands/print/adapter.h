/* What a probe has shown of the adapter. */
#pragma once

#include "cli/command.h"
#include "core/probe.h"
#include "target/target.h"

/* Its transfers, its speed, and whether it reports a NACK: as text, and in the report. */
void adapter_show(struct cli *cli, const struct target *target, const struct probe *probe);
