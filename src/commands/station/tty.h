/* Keeps a picture on the terminal, and holds back standard error until the terminal is restored. */
#pragma once

#include "commands/station/picture.h"

/* False, with nothing changed, if standard output cannot show @picture. */
bool tty_open(struct picture *picture);
void tty_close(void);

/* Change the picture only between these. Write nothing to standard error meanwhile. */
void tty_lock(void);
void tty_unlock(void);

/* A line for standard error that is not worth room on the screen. */
void tty_log(const char *format, ...) PRINTF(1, 2);
