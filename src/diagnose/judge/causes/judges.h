/* The functions that the table in causes.c calls. Each adds its faults or notes to the verdict. */
#pragma once

#include "diagnose/judge/verdict.h"

/* connector.c: a connector on which the kernel finds no monitor. */

void judge_forced_off(struct verdict *verdict);
void judge_not_probed(struct verdict *verdict);
void judge_no_monitor(struct verdict *verdict);

/* chip.c: the faults of a monitor's chip and cable, and of the kernel's copy of the EDID. */

void judge_no_answer(struct verdict *verdict);
void judge_no_edid(struct verdict *verdict);
void judge_unstable(struct verdict *verdict);
void judge_blank(struct verdict *verdict);
void judge_corrupt(struct verdict *verdict);
void judge_copy_checksum(struct verdict *verdict);
void judge_stand_in(struct verdict *verdict);
void judge_stale(struct verdict *verdict);

/* overrides.c: entries of drm.edid_firmware that have no effect. */

void judge_overrides(struct verdict *verdict);

/* flawed.c: the flaws of an EDID whose checksums are right. */

void judge_flaws(struct verdict *verdict);

/* modes.c: why a mode is missing, though the kernel has an EDID. */

void judge_no_modes(struct verdict *verdict);
void judge_missing_mode(struct verdict *verdict);
void judge_refused_mode(struct verdict *verdict);

/* link_faults.c: a picture that is sent and does not arrive, now or while it was watched. */

void judge_link(struct verdict *verdict);

/* Adds a fault if the monitor or its EDID came and went. */
void judge_drop_outs(struct verdict *verdict);

/* features.c: why HDR or sound is missing, though the EDID states it. */

void judge_hdr(struct verdict *verdict);
void judge_audio(struct verdict *verdict);

/* vrr.c: why variable refresh is missing, though the EDID states it. */

void judge_vrr(struct verdict *verdict);
