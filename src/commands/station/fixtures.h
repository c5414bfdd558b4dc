/* The options and targets of a station, which program and audit share. */
#pragma once

#include "cli/command.h"
#include "commands/station/job.h"

extern const struct option fixture_group[];
option_parser fixtures_parse_label;

/* The options, for a command's own @station. */
#define FIXTURE_OPTIONS(of)                                                                      \
	OPTION_GROUP(job_group),                                                                 \
		OPTION("ledger", 0, "LEDGER", "an SQLite file or a postgresql:// URL",           \
		       option_text, &(of).order.ledger.place.where, .path = OPTION_PATH_LEDGER), \
		OPTION_FLAG("scan", 0, &(of).order.scan,                                         \
			    "take each unit's label from a line on standard input"),             \
		OPTION("label", 0, "REGEX",                                                      \
		       "what a scan must match; its first group is the serial",                  \
		       fixtures_parse_label, &(of).order.label, ),                               \
		OPTION_FLAG("loop", 0, &(of).loop,                                               \
			    "wait for a unit, take it, wait for its removal, and so on"),        \
		OPTION_TEXT("station", 0, "TEXT", &(of).order.station,                           \
			    "this station's name in the ledger; the host's by default"),         \
		OPTION_TEXT("operator", 0, "TEXT", &(of).order.operator_name,                    \
			    "who runs the station, for the ledger"),                             \
		OPTION_TEXT("order", 0, "TEXT", &(of).order.work_order,                          \
			    "the work order, for the ledger"),                                   \
		OPTION_GROUP(fixture_group)

/*
 * Checks those options, and takes the operands from @first on as targets, or else the job's
 * fixtures. The caller must have set the number of inputs.
 */
enum status fixtures_settle(struct cli *cli, struct station *station, size_t first);

/* Runs the station. Each unit has a report of its own. */
enum status fixtures_run(struct cli *cli, struct station *station);
