#include "commands/station/scanner.h"

#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#define SCANNER_PAUSE_MS 100

static char pending[STATION_SCAN_SIZE];
static size_t length;

bool scanner_discard_typed(void)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	struct termios usual, raw;
	bool any = false;
	char c;

	if (tcgetattr(STDIN_FILENO, &usual))
		return false;
	raw = usual;
	raw.c_lflag &= ~(tcflag_t)ICANON;
	raw.c_cc[VMIN] = 1;
	raw.c_cc[VTIME] = 0;
	tcsetattr(STDIN_FILENO, TCSANOW, &raw);
	/* A scanner may be in the midst of a label. */
	while (poll(&input, 1, any ? SCANNER_PAUSE_MS : 0) > 0 && read(STDIN_FILENO, &c, 1) == 1)
		any |= c > ' ';
	tcsetattr(STDIN_FILENO, TCSANOW, &usual);
	return any;
}

bool scanner_is_gone(void)
{
	struct pollfd input = { .fd = STDIN_FILENO };
	struct stat file;

	return poll(&input, 1, 0) > 0 && !fstat(STDIN_FILENO, &file) && S_ISCHR(file.st_mode);
}

bool scanner_has_input(void)
{
	return poll(&(struct pollfd){ .fd = STDIN_FILENO, .events = POLLIN }, 1, 0) > 0;
}

static void add(char c)
{
	/* A NUL must spoil the serial, and not shorten it. */
	if (!c)
		c = '\x7f';
	if (length < STATION_SCAN_SIZE - 1 && (length || !strchr(" \t\r\n", c)))
		pending[length++] = c;
	/* A list of serials that was saved on Windows starts with a byte-order mark. */
	if (length == 3 && !memcmp(pending, "\xef\xbb\xbf", 3))
		length = 0;
}

/* Unbuffered, so that no line is taken that no unit needs. */
enum scan_result scanner_read(char line[STATION_SCAN_SIZE])
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	char c;

	/* A stream with no end of line must not keep the caller from seeing a signal. */
	for (size_t count = 0;; add(c)) {
		if (count++ == 4 * (size_t)STATION_SCAN_SIZE ||
		    poll(&input, 1, SCANNER_PAUSE_MS) <= 0)
			return SCAN_NOT_YET;
		if (read(STDIN_FILENO, &c, 1) != 1 || (length && (c == '\r' || c == '\n')))
			break;
	}
	/* Half a label is no serial. */
	if (scanner_is_gone())
		length = 0;
	while (length && (pending[length - 1] == ' ' || pending[length - 1] == '\t'))
		length--;
	memcpy(line, pending, length);
	line[length] = '\0';
	length = 0;
	return line[0] ? SCAN_LINE : SCAN_END;
}
