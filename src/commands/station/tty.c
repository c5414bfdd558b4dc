#include "commands/station/tty.h"

#include "base/text.h"
#include "cli/terminal.h"

#include <fcntl.h>
#include <locale.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#define TICK_MS 25
/* The alternate screen, no cursor and no wrapping. The Linux console has only the last two. */
#define ENTER "\033[?1049h\033[?25l\033[?7l"
#define LEAVE "\033[H\033[J\033[?7h\033[?25h\033[?1049l"

static struct picture *picture;
static pthread_t painter;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_bool changed, closing, suspending;
static bool entered, has_modes;
static struct termios usual_modes;
static struct sigaction usual_suspend;

/*
 * While standard error is captured: the pipe's read end, the real descriptor, and the text so far.
 */
static int captured = -1, real_error = -1;
static FILE *held;
static char *held_text;
static size_t held_size;
static char partial[8192];
static size_t partial_size;

void tty_lock(void)
{
	pthread_mutex_lock(&lock);
}

void tty_unlock(void)
{
	changed = true;
	pthread_mutex_unlock(&lock);
}

static void put_all(int fd, const char *bytes, size_t size)
{
	for (ssize_t n; size && (n = write(fd, bytes, size)) > 0; size -= (size_t)n)
		bytes += n;
}

/* Call with the lock held. */
static void hold(const char *line)
{
	text_put_safe(held, line);
	fputc('\n', held);
}

void tty_log(const char *format, ...)
{
	va_list args;
	char *line;

	va_start(args, format);

	const int size = vasprintf(&line, format, args);

	va_end(args);
	if (size < 0)
		return;
	tty_lock();

	const bool holds = held;

	if (holds)
		hold(line);
	tty_unlock();
	if (!holds)
		tell("%s", line);
	free(line);
}

static void end_line(void)
{
	const size_t size = sizeof(*picture->messages);

	partial[partial_size] = '\0';
	partial_size = 0;
	if (!partial[0])
		return;
	tty_lock();
	hold(partial);
	memmove(picture->messages, picture->messages + 1, (PICTURE_MESSAGES - 1) * size);
	snprintf(picture->messages[PICTURE_MESSAGES - 1], size, "%.*s", (int)size - 1, partial);
	tty_unlock();
}

/* One read empties the pipe. */
static void take_errors(void)
{
	char bytes[65536];
	const ssize_t size = captured < 0 ? 0 : read(captured, bytes, sizeof(bytes));

	for (ssize_t i = 0; i < size; i++) {
		if (bytes[i] != '\n' && bytes[i])
			partial[partial_size++] = bytes[i];
		if (bytes[i] == '\n' || partial_size == sizeof(partial) - 1)
			end_line();
	}
}

static void release_errors(void)
{
	tty_lock();
	if (held && !fflush(held)) {
		put_all(real_error, held_text, held_size);
		rewind(held);
	}
	tty_unlock();
}

/* Replaces standard error with a pipe, so that the output of hooks is captured too. */
static bool capture_errors(void)
{
	int ends[2];

	held = open_memstream(&held_text, &held_size);
	real_error = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
	if (!held || real_error < 0 || pipe2(ends, O_CLOEXEC))
		return false;
	captured = ends[0];
	fcntl(captured, F_SETFL, O_NONBLOCK);
	dup2(ends[1], STDERR_FILENO);
	close(ends[1]);
	return true;
}

static void restore_errors(void)
{
	if (captured >= 0) {
		dup2(real_error, STDERR_FILENO);
		take_errors();
		end_line();
		release_errors();
		close(captured);
	}
	if (real_error >= 0)
		close(real_error);
	tty_lock();
	if (held)
		fclose(held);
	free(held_text);
	held = NULL;
	tty_unlock();
}

/* A job in the background leaves the terminal to the shell. */
static void enter(void)
{
	const pid_t owner = tcgetpgrp(STDOUT_FILENO);

	if (entered || (owner > 0 && owner != getpgrp()))
		return;
	has_modes = !tcgetattr(STDIN_FILENO, &usual_modes);

	struct termios quiet = usual_modes;

	quiet.c_lflag &= ~(tcflag_t)(ECHO | ECHONL);
	if (has_modes)
		tcsetattr(STDIN_FILENO, TCSANOW, &quiet);
	put_all(STDOUT_FILENO, ENTER, strlen(ENTER));
	entered = true;
	changed = true;
}

static void leave(void)
{
	if (!entered)
		return;
	put_all(STDOUT_FILENO, LEAVE, strlen(LEAVE));
	/* A label that no unit took must not reach the shell as a command. */
	if (has_modes)
		tcsetattr(STDIN_FILENO, TCSAFLUSH, &usual_modes);
	entered = false;
}

static void note_suspend(int number)
{
	(void)number;
	suspending = true;
}

static void catch_suspend(void)
{
	const struct sigaction action = { .sa_handler = note_suspend, .sa_flags = SA_RESTART };

	sigaction(SIGTSTP, &action, &usual_suspend);
}

static void suspend(void)
{
	leave();
	release_errors();
	tty_lock();
	dprintf(STDOUT_FILENO, "==== %s ====\n", picture->tally);
	tty_unlock();
	sigaction(SIGTSTP, &usual_suspend, NULL);
	raise(SIGTSTP);
	suspending = false;
	catch_suspend();
}

static void draw(const struct winsize *size)
{
	char *frame = NULL;
	size_t length = 0;
	FILE *out = open_memstream(&frame, &length);

	if (!out)
		return;
	pthread_mutex_lock(&lock);
	changed = false;
	/* A serial terminal does not tell its size. */
	picture_draw(picture, size->ws_col ? size->ws_col : 80, size->ws_row ? size->ws_row : 24,
		     out);
	pthread_mutex_unlock(&lock);
	fclose(out);
	put_all(STDOUT_FILENO, frame, length);
	free(frame);
}

static void *paint(void *unused)
{
	const locale_t locale = newlocale(LC_CTYPE_MASK, "", (locale_t)0);
	struct winsize drawn = { 0 }, size = { 0 };

	if (locale)
		uselocale(locale);
	while (!closing) {
		if (suspending)
			suspend();
		enter();
		ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
		if (entered &&
		    (changed || size.ws_col != drawn.ws_col || size.ws_row != drawn.ws_row))
			draw(&size);
		drawn = size;
		poll(&(struct pollfd){ .fd = captured, .events = POLLIN }, 1, TICK_MS);
		take_errors();
	}
	leave();
	uselocale(LC_GLOBAL_LOCALE);
	if (locale)
		freelocale(locale);
	return unused;
}

static bool start_painter(void)
{
	sigset_t max, usual;

	/* Other threads take the signals, so that none cuts a frame short. */
	sigfillset(&max);
	sigdelset(&max, SIGTSTP);
	pthread_sigmask(SIG_BLOCK, &max, &usual);

	const bool started = !pthread_create(&painter, NULL, paint, NULL);

	pthread_sigmask(SIG_SETMASK, &usual, NULL);
	return started;
}

bool tty_open(struct picture *shown)
{
	const char *term = getenv("TERM"), *no_colour = getenv("NO_COLOR");

	if (!isatty(STDOUT_FILENO) || !term || !term[0] || !strcmp(term, "dumb"))
		return false;
	picture = shown;
	picture->coloured = !no_colour || !no_colour[0];
	terminal_flush();
	catch_suspend();
	if ((!isatty(STDERR_FILENO) || capture_errors()) && start_painter())
		return true;
	sigaction(SIGTSTP, &usual_suspend, NULL);
	restore_errors();
	return false;
}

void tty_close(void)
{
	closing = true;
	pthread_join(painter, NULL);
	sigaction(SIGTSTP, &usual_suspend, NULL);
	restore_errors();
}
