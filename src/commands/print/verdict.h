/* The report of diagnose, as text and as JSON. */
#pragma once

#include "cli/command.h"
#include "diagnose/judge/verdict.h"

/* Adds one connector to the report's list "connectors". */
void verdict_show(struct cli *cli, const struct verdict *verdict);

/* Prints the steps of a verdict that has no fault. */
void verdict_say_dark_screen(const struct cli *cli, const struct verdict *verdict);
