/* A connector's link in diagnose's report: its state, a mode's limit, and what a watch saw. */
#pragma once

#include "cli/command.h"
#include "diagnose/judge/verdict.h"

json_t *link_report(const struct connector_evidence *evidence);

/* Adds the fields of @limit to a @finding. */
void link_report_limit(json_t *finding, const struct limit *limit);

/* Prints the events too. Null if the connector was not watched. */
json_t *link_show_watch(const struct cli *cli, const struct watched *watched);
