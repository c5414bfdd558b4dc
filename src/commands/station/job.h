/* Job files, which ddctool-job(5) describes. They stand for options and operands. */
#pragma once

#include "cli/command.h"
#include "station/station.h"

#define JOB_MAX_TARGETS 256
#define JOB_MAX_REPLACED 256

/* What job files say besides options. Everything lasts until the process ends. */
struct job {
	const char *product, *revision; /* each may be NULL */
	const char *replaces[JOB_MAX_REPLACED + 1]; /* up to a NULL */
	bool checks_protection; /* an audit then requires a recorded check */
	struct job_input {
		const char *name, *template;
		const struct chip *chip; /* may be NULL */
	} inputs[ORDER_MAX_INPUTS];
	size_t input_count;
	/* Each fixture has a target for each input in turn, and perhaps control lines for it. */
	const char *fixtures[JOB_MAX_TARGETS];
	char *targets[JOB_MAX_TARGETS];
	const char *pins[JOB_MAX_TARGETS];
	size_t target_count;
};

extern const struct option job_group[];
extern const struct command command_program, command_audit;

/* Whether --job was given. */
bool job_is_given(void);

/*
 * Reads each --job, and sets the options of @command that the command line has not. Keys that only
 * the other of program and audit has are passed over. Without --job, the job is empty.
 */
enum status job_load(struct cli *cli, const struct command *command);

const struct job *job_get(void);
