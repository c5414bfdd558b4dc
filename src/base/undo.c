#include "base/undo.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/*
 * The shell has a session of its own, and gets the command in its environment. So it survives a
 * kill of our process group, and of every process with our name in its command line.
 */
static bool start_shell(pid_t *shell, int input, const char *command)
{
	char name[] = "sh", option[] = "-c",
	     script[] = "trap '' HUP INT TERM; read -r done || eval \"$UNDO\"",
	     path[] = "PATH=/usr/bin:/bin:/run/current-system/sw/bin", *variable;
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;

	if (asprintf(&variable, "UNDO=%s", command) < 0)
		return false;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
	posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
	posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);

	const int ret = posix_spawn(shell, "/bin/sh", &actions, &attributes,
				    (char *[]){ name, option, script, NULL },
				    (char *[]){ variable, path, NULL });

	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&actions);
	free(variable);
	return !ret;
}

bool undo_arm(struct undo *undo, const char *command)
{
	sigset_t stops;
	int ends[2];

	if (pipe2(ends, O_CLOEXEC))
		return false;

	const bool started = start_shell(&undo->shell, ends[0], command);

	close(ends[0]);
	if (!started) {
		close(ends[1]);
		return false;
	}
	undo->pipe = ends[1];
	sigemptyset(&stops);
	sigaddset(&stops, SIGTSTP);
	sigprocmask(SIG_BLOCK, &stops, &undo->mask);
	return true;
}

void undo_end(struct undo *undo, bool runs)
{
	if (!runs)
		dprintf(undo->pipe, "\n");
	close(undo->pipe);
	while (waitpid(undo->shell, NULL, 0) < 0 && errno == EINTR)
		continue;
	sigprocmask(SIG_SETMASK, &undo->mask, NULL);
}
