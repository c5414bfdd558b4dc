/* Every EDID in a file, at a speed that suits a hundred thousand files. */
#pragma once

#include "edid/edid.h"

typedef void skim_visitor(void *context, const uint8_t *bytes, size_t size);

/* Visits each EDID that load_edid() would offer. A file that it would refuse has none. */
void skim_file(const uint8_t *data, size_t size, skim_visitor *visit, void *context);
