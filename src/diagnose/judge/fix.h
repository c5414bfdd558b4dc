/*
 * The commands of a fix. A connector's names are plain words, since saved.c takes no others; all
 * other text from the evidence goes through fix_word(). Those that return false have dropped the
 * fix and given the reason.
 */
#pragma once

#include "base/text.h"
#include "diagnose/judge/verdict.h"

/* "sudo " or ""; and " --yes" where no question can be asked, or "". */
const char *fix_sudo(const struct verdict *verdict);
const char *fix_yes(const struct verdict *verdict);

/* Whether an override takes effect only at the next boot. */
bool fix_needs_boot(const struct verdict *verdict);

#define fix_add(fault, ...) text_append((fault)->fix, sizeof((fault)->fix), __VA_ARGS__)

/* Adds @word, quoted for a shell. */
void fix_word(struct fault *fault, const char *word);

/*
 * Ends the fix with the command that puts @path in place of the EDID; for NULL, CONNECTOR.bin. The
 * sentence @effect, unless NULL, then goes into the message.
 */
bool fix_override(const struct verdict *verdict, struct fault *fault, const char *path,
		  const char *effect);

/* Ends a command that writes the chip, with --reload if the driver can be made to read it again. */
void fix_end_write(const struct verdict *verdict, struct fault *fault);

/* Adds the commands that make the driver probe the connector, and restore the intended force. */
void fix_add_hotplug(const struct verdict *verdict, struct fault *fault);

/* Like fix_add_hotplug(), where the status will not change, so the desktop must be told too. */
void fix_add_reload(const struct verdict *verdict, struct fault *fault);

/* Ends the fix with the commands that have the kernel read the EDID again, and tell the desktop. */
bool fix_probe(const struct verdict *verdict, struct fault *fault);
