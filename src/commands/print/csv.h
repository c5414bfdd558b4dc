/* CSV fields on standard output, fast enough for millions of rows. For one thread. */
#pragma once

/* Call before the first output. */
void csv_begin(void);

/* Quoted, and with a ' before what a spreadsheet would take for a formula. */
void csv_text(const char *text);

/* The integer that @text starts with. */
void csv_number(const char *text);
