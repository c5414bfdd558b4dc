/* The process's root, its user, and the programs that it starts. */
#include "machine/machine.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <unistd.h>

#define CANNOT_ENTER 77
#define SOME_USER 1000

int real_main(int argc, char **argv) REAL(main);
int machine_main(int argc, char **argv) WRAPS(main);
uid_t machine_geteuid(void) WRAPS(geteuid);
int machine_uname(struct utsname *system) WRAPS(uname);
int machine_access(const char *path, int mode) WRAPS(access);
int machine_execl(const char *path, const char *name, ...) WRAPS(execl);

typedef int spawner(pid_t *child, const char *program, const posix_spawn_file_actions_t *actions,
		    const posix_spawnattr_t *attributes, char *const argv[], char *const envp[]);
spawner machine_spawn WRAPS(posix_spawn), machine_spawnp WRAPS(posix_spawnp);
int machine_adddup2(posix_spawn_file_actions_t *actions, int fd, int as)
	WRAPS(posix_spawn_file_actions_adddup2);

/* What the next child has for its standard input and output. */
static int child_streams[STDERR_FILENO + 1];

/* Without them, a file's mode counts even for root. */
static void use_capabilities(bool uses)
{
	struct __user_cap_header_struct header = { _LINUX_CAPABILITY_VERSION_3, 0 };
	struct __user_cap_data_struct sets[2] = { 0 };

	syscall(SYS_capget, &header, sets);
	for (size_t n = 0; n < 2; n++)
		sets[n].effective = uses ? sets[n].permitted : 0;
	syscall(SYS_capset, &header, sets);
}

/* A user who may not change the root may do so in a user namespace. */
static bool enter(const char *root)
{
	if (!root || chdir(root) || !machine_has("machine/log"))
		return false;
	return !chroot(".") || (!unshare(CLONE_NEWUSER) && !chroot("."));
}

/* "ddctool --plug CONNECTOR" stands for a hand that plugs a monitor in or out. */
int machine_main(int argc, char **argv)
{
	const int outside = open("/", O_PATH | O_CLOEXEC);
	int status = 0;

	if (outside < 0 || !enter(getenv("MACHINE"))) {
		fputs("cannot make the machine that MACHINE names the root folder\n", stderr);
		return CANNOT_ENTER;
	}
	use_capabilities(false);
	if (argc == 3 && !strcmp(argv[1], "--plug"))
		kernel_plug(argv[2]);
	else
		status = real_main(argc, argv);
	/* ddctool has ended. gcov and the sanitizers need the real files for their reports. */
	use_capabilities(true);
	return fchdir(outside) || chroot(".") ? CANNOT_ENTER : status;
}

uid_t machine_geteuid(void)
{
	return machine_has("/machine/user") ? SOME_USER : 0;
}

int machine_uname(struct utsname *system)
{
	*system = (struct utsname){ 0 };
	machine_load("/machine/release", system->release, sizeof(system->release) - 1);
	return 0;
}

/* A folder with a file ".read-only" is on such a file system. */
int machine_access(const char *path, int mode)
{
	if (mode != W_OK || faccessat(AT_FDCWD, PATH("%s/.read-only", path), F_OK, 0))
		return faccessat(AT_FDCWD, path, mode, AT_EACCESS);
	errno = EROFS;
	return -1;
}

/* The machine has no programs. The waiter runs ddctool again. */
int machine_execl(const char *path, const char *name, ...)
{
	machine_log("exec %s %s", path, name);
	return -1;
}

int machine_adddup2(posix_spawn_file_actions_t *actions, int fd, int as)
{
	(void)actions;
	child_streams[as] = fd;
	return 0;
}

/* The shell that stands by to undo: it logs its command, unless it is dismissed. */
int machine_spawn(pid_t *child, const char *program, const posix_spawn_file_actions_t *actions,
		  const posix_spawnattr_t *attributes, char *const argv[], char *const envp[])
{
	(void)program, (void)actions, (void)attributes, (void)argv;
	*child = (pid_t)syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0);
	if (*child)
		return *child < 0 ? errno : 0;
	dup2(child_streams[STDIN_FILENO], STDIN_FILENO);
	closefrom(STDERR_FILENO + 1);
	if (read(STDIN_FILENO, &(char){ 0 }, 1) != 1)
		machine_log("%s", envp[0]);
	_exit(0);
}

/* A lister of an initramfs. Here an image is its own listing. */
int machine_spawnp(pid_t *child, const char *program, const posix_spawn_file_actions_t *actions,
		   const posix_spawnattr_t *attributes, char *const argv[], char *const envp[])
{
	char listing[PATH_SIZE] = "";

	(void)actions, (void)attributes, (void)envp;
	if (!machine_has(PATH("/usr/bin/%s", program)))
		return ENOENT;
	machine_load(argv[1], listing, sizeof(listing) - 1);
	dprintf(child_streams[STDOUT_FILENO], "%s", listing);
	*child = (pid_t)syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0);
	if (!*child)
		_exit(0);
	return *child < 0 ? errno : 0;
}
