/* Why a mode, HDR or variable refresh is missing, though the kernel has an EDID. */
#pragma once

#include "diagnose/verdict.h"
#include "edid/modes/request.h"

/* Whether the driver offers the mode; without its rates, whether it offers the size. */
bool diagnose_offers(const struct connector_evidence *evidence, const struct request *request);

/* For the mode that the user wrote as @text; or with NULL, for the preferred one. */
void diagnose_mode(struct verdict *verdict, const struct request *request, const char *text);

void diagnose_hdr_and_vrr(struct verdict *verdict);
