/* The EDID of sim:demo: a made-up 1920x1080 monitor with one CTA-861 block. */
#pragma once

#include <stdint.h>

extern const uint8_t sim_demo_edid[256];
