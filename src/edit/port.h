/* The kind of input that an EDID describes. */
#pragma once

#include "edit/editor.h"

enum input_port {
	INPUT_HDMI,
	INPUT_DP,
	INPUT_DVI,
	INPUT_VGA,
	INPUT_EDP,
	INPUT_LVDS,
	INPUT_ANY, /* for a new EDID: HDMI and DisplayPort alike */
};

/* The word for the @n-th port, or NULL from INPUT_ANY on. */
const char *port_name(size_t n);

/* Whether it carries more than RGB pixels: audio, HDR, YCbCr and variable refresh. */
bool port_has_extras(enum input_port port);

/* Sets the base block's description of the input, and nothing else. */
void port_describe(struct edid *edid, enum input_port port);

/* Converts the EDID to that port, and drops what the port cannot carry. */
enum status edit_port(struct editor *editor, enum input_port port);

/* Makes HDMI of a digital EDID 1.3, which is DVI's otherwise. Any other EDID stays. */
enum status port_prefer_hdmi(struct editor *editor);
