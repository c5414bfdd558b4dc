/* A link in words. Each function returns @text. */
#pragma once

#include "diagnose/evidence.h"

#define WORDING_SIZE 400

/* As "2 lanes at 2.7 Gbit/s". */
const char *wording_lanes(struct lanes lanes, char text[WORDING_SIZE]);

/* As "an HDMI converter limited to 300 MHz". */
const char *wording_adapter(const struct link_adapter *adapter, char text[WORDING_SIZE]);

/* The whole line of the report. */
const char *wording_link(const struct connector_evidence *evidence, char text[WORDING_SIZE]);
