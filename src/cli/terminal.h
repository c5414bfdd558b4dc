/* Messages, questions, progress and signals: all that concerns the person at the terminal. */
#pragma once

#include "cli/command.h"

extern const struct option terminal_options[];

/* Whether --yes was given. */
bool terminal_yes(void);

/* Flushes standard output. Returns the errno of its first failure, in whichever thread, or 0. */
int terminal_flush(void);

/* A line of data on standard output, unless the report is JSON. Control characters are escaped. */
void say(const struct cli *cli, const char *format, ...) PRINTF(2, 3);

/* A line on standard error, escaped likewise. */
void tell(const char *format, ...) PRINTF(1, 2);

void terminal_error(const struct error *err);

/* The hint alone, if there is one. It may have several lines. */
void terminal_hint(const struct error *err);

/*
 * Call this once standard input has been read as a file. Questions then use the terminal of
 * standard error.
 */
void terminal_input_is_used_up(void);

bool terminal_can_ask(void);

/* Asks. The answer is "" at the end of input or after a signal. */
void terminal_ask(const char *question, char *answer, size_t size);

/* Like terminal_ask(), but the answer is "" after @seconds. Signals must be caught. */
void terminal_ask_within(const char *question, uint32_t seconds, char *answer, size_t size);

bool terminal_agrees(const char *answer);

/* STATUS_REFUSED unless --yes was given or the person agrees. */
enum status terminal_confirm(struct cli *cli, const char *question);

/* Shows the progress on a terminal, once the work has taken a noticeable time. */
void terminal_progress(const char *step, size_t done, size_t total);

/* The same as a bar, for a @share from 0 to 1. */
void terminal_bar(const char *step, double share);

/* From now on, signals that would end the process only make terminal_interrupted() true. */
void terminal_catch_signals(void);
void terminal_release_signals(void);
bool terminal_interrupted(void);
