#include "station/hook.h"

#include "base/text.h"
#include "transport/clock.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define POLL_NS (2 * MS)

/* In a process group of its own, so that Ctrl-C spares it and the deadline ends its children. */
static int spawn(const char *program, const char *event, int input, pid_t *child)
{
	char *const argv[] = { strdup(program), strdup(event), NULL };
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t all;

	sigfillset(&all);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
	posix_spawnattr_setsigdefault(&attributes, &all);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);

	const int ret = argv[0] && argv[1] ?
				posix_spawnp(child, program, &actions, &attributes, argv, environ) :
				ENOMEM;

	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	free(argv[0]);
	free(argv[1]);
	return ret;
}

static enum status cannot_run(const char *program, int number, struct error *err)
{
	error_set(err, STATUS_REFUSED, "cannot run the hook %s: %s", program, strerror(number));
	if (number == ENOENT && !access(program, F_OK))
		error_hint(err, "its #! line names no program; it may have Windows line ends");
	return err->status;
}

enum status hook_run(const char *program, const char *event, const char *input, uint32_t seconds,
		     struct error *err)
{
	const uint64_t deadline = clock_now(clock_host()) + seconds * SECOND;
	/* A write to a pipe could block if the hook does not read it, so this is a file. */
	const int fd = memfd_create("unit", MFD_CLOEXEC);
	pid_t child = 0, ended;
	int status = 0;
	const int ret = fd < 0 || pwrite(fd, input, strlen(input), 0) < 0 ?
				errno :
				spawn(program, event, fd, &child);

	if (fd >= 0)
		close(fd);
	if (ret)
		return cannot_run(program, ret, err);
	while (!(ended = waitpid(child, &status, WNOHANG)) && clock_now(clock_host()) < deadline)
		clock_sleep(clock_host(), POLL_NS);
	if (!ended) {
		kill(-child, SIGKILL);
		waitpid(child, &status, 0);
		return error_set(err, STATUS_REFUSED, "the hook '%s %s' did not end within %u s",
				 program, event, seconds);
	}
	if (ended > 0 && !status)
		return STATUS_OK;
	if (WIFSIGNALED(status))
		return error_set(err, STATUS_REFUSED, "the hook '%s %s' failed with signal %d",
				 program, event, WTERMSIG(status));
	return error_set(err, STATUS_REFUSED, "the hook '%s %s' failed with exit %d", program,
			 event, WEXITSTATUS(status));
}

/* 0, or the errno for a script whose #! line names no program. A CR counts as part of the name. */
static int try_interpreter(const char *path)
{
	FILE *file = fopen(path, "re");
	char line[256] = "", interpreter[256];

	if (!file)
		return 0;

	const bool is_script = fgets(line, sizeof(line), file) &&
			       sscanf(line, "#! %255[^ \t\n]", interpreter) == 1;

	fclose(file);
	return is_script && access(interpreter, X_OK) ? errno : 0;
}

static int try_file(const char *path)
{
	struct stat st;

	if (stat(path, &st) || access(path, X_OK))
		return errno;
	return S_ISREG(st.st_mode) ? try_interpreter(path) : EACCES;
}

enum status hook_check(const char *program, struct error *err)
{
	const char *folders =
		strchr(program, '/') ? NULL : text_or(getenv("PATH"), "/bin:/usr/bin");
	int ret = folders ? ENOENT : try_file(program);

	while (ret && folders) {
		const int length = (int)strcspn(folders, ":");
		char path[PATH_MAX];

		snprintf(path, sizeof(path), "%.*s%s%s", length, folders, length ? "/" : "",
			 program);
		ret = try_file(path);
		folders = folders[length] ? folders + length + 1 : NULL;
	}
	return ret ? cannot_run(program, ret, err) : STATUS_OK;
}
