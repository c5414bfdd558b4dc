/* Made-up chip contents for the tests. */
#pragma once

#include "edid/edid.h"

/* A valid EDID whose blocks all differ. The same arguments give the same bytes. */
void sample_edid(struct edid *edid, size_t blocks, uint32_t serial);

/* An EDID of @blocks, 3 or more, that counts them in an HF-EEODB. */
void sample_overridden(struct edid *edid, size_t blocks);

/* 256 bytes of a memory module of DDR generation @ddr, 2 to 5. */
void sample_spd(struct edid *image, unsigned int ddr);

void sample_noise(struct edid *image, size_t size, uint64_t seed);

/* Decodes hex digits up to the first character that is none. */
void sample_from_hex(struct edid *image, const char *hex);
