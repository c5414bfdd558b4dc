/* The blocks that make a sink HDMI, and the rate that they state for its link. */
#pragma once

#include "edit/editor.h"

/* Adds the block that makes a sink HDMI and not DVI, unless it is there. */
enum status hdmi_link_add_block(struct editor *editor);

/* Finds the HDMI Forum's block, or adds one behind HDMI's, which must be there. */
enum status hdmi_link_require_forum(struct editor *editor, struct item *forum);

/* Raises the TMDS clocks that are stated, and notes where they cannot reach @khz. */
void hdmi_link_admit(struct editor *editor, uint32_t khz);

/*
 * Lowers the TMDS clocks to @khz. They are rounded down, unless the fastest remaining mode, at
 * @fastest_khz, needs them rounded up.
 */
void hdmi_link_lower(struct editor *editor, uint32_t khz, uint32_t fastest_khz);

/* States the link that a pixel clock of @khz needs at @depth bits, with FRL and DSC if need be. */
enum status hdmi_link_state(struct editor *editor, uint32_t khz, uint32_t depth);
