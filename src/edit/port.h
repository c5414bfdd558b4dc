/* The kind of input that an EDID describes. */
#pragma once

#include "edit/editor.h"
#include "video/port.h"

/* The @n-th word that --port takes, or NULL after the last. */
const char *port_word(size_t n);

/* The port that @word names, or PORT_OTHER. */
enum port port_of_word(const char *word);

/* The word for @port. NULL for PORT_OTHER. */
const char *port_name(enum port port);

/* Sets the base block's description of the input, and nothing else. */
void port_describe(struct edid *edid, enum port port);

/* Converts the EDID to that port, and drops what the port cannot carry. */
enum status edit_port(struct editor *editor, enum port port);

/*
 * Adds HDMI's vendor block to a digital EDID 1.3, which would otherwise mean DVI. Any other EDID is
 * unchanged.
 */
enum status port_prefer_hdmi(struct editor *editor);
