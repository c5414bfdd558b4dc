/*
 * The file of --log, which all targets and threads of a run share. A thread of its own writes it,
 * so a slow or full disk holds up no transfer, and a run that hangs or is killed still leaves its
 * log.
 */
#pragma once

#include "base/util.h"

#include <stdbool.h>
#include <stdio.h>

/* Keeps what a log's header says of this run. Call it before the words are parsed. */
void log_file_note_run(const char *version, char *const *words, size_t count);

/* The first lines of every log. */
void log_file_put_header(FILE *out);

/*
 * 0 or a negative errno. It replaces an earlier log, and gives -EEXIST for any other file's data.
 */
int log_file_open(const char *path);

bool log_file_is_open(void);

/* Queues whole lines. Does nothing unless the file is open. */
void log_file_add(const char *text, size_t size);

/* Queues @text as one line behind @label, with control characters escaped and a password hidden. */
void log_file_add_line(const char *label, const char *text);

/* Writes what is queued. 0, or the negative errno of the first write that failed. */
int log_file_close(void);
