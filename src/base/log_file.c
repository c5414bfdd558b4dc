#include "base/log_file.h"

#include "base/file.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#define FIRST_WORDS "log of ddctool "
#define WRITE_EVERY_MS 100
#define PIPE_PATIENCE_MS 1000

static const char *run_version = "";
static char **run_words;
static size_t run_count;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t closed = PTHREAD_COND_INITIALIZER;
static pthread_t writer;
static atomic_bool is_open;
static char *queue;
static size_t queued, room;
static int fd;
static atomic_int failure;

void log_file_note_run(const char *version, char *const *words, size_t count)
{
	run_version = version;
	run_words = calloc(count + 1, sizeof(*run_words));
	run_count = run_words ? count : 0;
	for (size_t n = 0; n < run_count; n++)
		run_words[n] = words[n];
}

void log_file_put_header(FILE *out)
{
	const time_t now = time(NULL);
	struct utsname system = { 0 };
	char date[32];

	uname(&system);
	strftime(date, sizeof(date), "%Y-%m-%d %H:%M:%S UTC", gmtime_r(&now, &(struct tm){ 0 }));
	fprintf(out, FIRST_WORDS "%s\ncommand: ddctool", run_version);
	for (size_t n = 0; n < run_count; n++) {
		char *word = strdup(run_words[n]);

		if (word)
			text_hide_password(word);
		fputc(' ', out);
		text_put_shell_word(out, text_or(word, "?"));
		free(word);
	}
	fprintf(out,
		"\nkernel: %s %s %s\ndate: %s\n"
		"This log holds the EDID's bytes, and so the monitor's serial number.\n"
		"A line has the target's number, and the milliseconds since it was opened.\n\n",
		system.sysname, system.release, system.machine, date);
}

static void write_out(const char *text, size_t size)
{
	while (size && !failure) {
		const ssize_t done = write(fd, text, size);

		if (done > 0) {
			text += done;
			size -= (size_t)done;
		} else if (errno != EAGAIN) {
			failure = -errno;
		} else if (poll(&(struct pollfd){ fd, POLLOUT, 0 }, 1, PIPE_PATIENCE_MS) < 1) {
			failure = -ETIMEDOUT;
		}
	}
}

/* The writer wakes on a timer, since waking it for each line would delay the transfers. */
static void *write_queue(void *started)
{
	/* A file table that is shared between threads makes each GPIO call 2 % slower. */
	unshare(CLONE_FILES);
	sem_post(started);
	for (bool goes_on = true; goes_on;) {
		struct timespec until;

		timespec_get(&until, TIME_UTC);

		const uint64_t ns = (uint64_t)until.tv_nsec + WRITE_EVERY_MS * MS;

		until.tv_sec += (time_t)(ns / SECOND);
		until.tv_nsec = (long)(ns % SECOND);
		pthread_mutex_lock(&lock);
		if (is_open)
			pthread_cond_timedwait(&closed, &lock, &until);

		char *text = queue;
		const size_t size = queued;

		goes_on = is_open;
		queue = NULL;
		queued = room = 0;
		pthread_mutex_unlock(&lock);
		write_out(text, size);
		free(text);
	}
	return NULL;
}

/*
 * Starts the writer with signals blocked, and waits for it, so that its start delays no transfer.
 */
static int start_writer(void)
{
	static sem_t started;
	sigset_t all, before;

	sem_init(&started, 0, 0);
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	is_open = true;

	const int ret = pthread_create(&writer, NULL, write_queue, &started);

	is_open = !ret;
	if (is_open)
		sem_wait(&started);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return -ret;
}

int log_file_open(const char *path)
{
	char *header = NULL;
	size_t size = 0;

	if (file_holds_other_data(path, FIRST_WORDS))
		return -EEXIST;
	fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, 0666);
	if (fd < 0)
		return -errno;

	/* Write the header at once, so that the file is not mistaken for a new ledger or chip. */
	FILE *out = open_memstream(&header, &size);

	if (out) {
		log_file_put_header(out);
		fclose(out);
		write_out(header, size);
	}
	free(header);
	return start_writer();
}

bool log_file_is_open(void)
{
	return is_open;
}

void log_file_add(const char *text, size_t size)
{
	if (!is_open)
		return;
	pthread_mutex_lock(&lock);
	if (queued + size > room) {
		char *larger = realloc(queue, 2 * (queued + size));

		if (larger) {
			queue = larger;
			room = 2 * (queued + size);
		}
	}
	if (queued + size > room) {
		failure = -ENOMEM;
	} else if (size) {
		memcpy(queue + queued, text, size);
		queued += size;
	}
	pthread_mutex_unlock(&lock);
}

void log_file_add_line(const char *label, const char *text)
{
	char *line = NULL;
	size_t size = 0;
	FILE *out = is_open ? open_memstream(&line, &size) : NULL;

	if (!out)
		return;
	fputs(label, out);
	text_put_safe(out, text);
	fputc('\n', out);
	if (!fclose(out)) {
		text_hide_password(line);
		line[size - 1] = '\n';
		log_file_add(line, size);
	}
	free(line);
}

int log_file_close(void)
{
	if (!is_open)
		return 0;
	pthread_mutex_lock(&lock);
	is_open = false;
	pthread_cond_signal(&closed);
	pthread_mutex_unlock(&lock);
	pthread_join(writer, NULL);
	if (close(fd) && !failure)
		failure = -errno;
	return failure;
}
