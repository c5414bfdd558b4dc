/* A shell command that runs if this process dies, even of SIGKILL, before it is called off. */
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <sys/types.h>

struct undo {
	pid_t shell;
	int pipe;
	sigset_t mask; /* the signal mask to restore */
};

/* Also holds off Ctrl-Z, since a process that is stopped neither goes on nor dies. */
bool undo_arm(struct undo *undo, const char *command);

/* Calls the command off, or with @runs has it run now. */
void undo_end(struct undo *undo, bool runs);
